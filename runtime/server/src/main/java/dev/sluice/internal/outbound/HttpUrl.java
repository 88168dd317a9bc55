package dev.sluice.internal.outbound;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.api.ModuleException;
import dev.sluice.internal.names.Host;
import dev.sluice.internal.names.InvalidNameException;
import dev.sluice.internal.url.UrlParts;
import java.util.Base64;
import java.util.HexFormat;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * An HTTP URL, read as leniently as a browser reads one, since functions paste raw text into theirs. Errors never quote
 * it, because it may hold a key.
 *
 * @param query from its question mark on, or empty
 * @param authorization the header's value that stands for the URL's {@code user:password@}
 */
record HttpUrl(
        boolean secure,
        Host host,
        int port,
        String path,
        String query,
        @Nullable String authorization) {
    private static final int MAX_LENGTH = 64 * 1024;
    private static final String NOT_HTTP = "it must begin with http:// or https://";
    private static final Pattern ESCAPE = Pattern.compile("%(\\p{XDigit}{2})");
    private static final Pattern TO_ESCAPE = Pattern.compile("[^!-~]++|[\"<>\\\\^`{|}]|%(?!\\p{XDigit}{2})");
    private static final HexFormat PERCENT = HexFormat.of().withPrefix("%").withUpperCase();

    /** Throws a {@code TypeError} for a text that is not such a URL. */
    static HttpUrl parse(String text) {
        if (!text.strip().matches("(?is)https?://.*")) {
            throw invalid(NOT_HTTP);
        }
        return parse(text, null);
    }

    /** Where a {@code Location} header leads from here. */
    HttpUrl resolve(String location) {
        return parse(location, UrlParts.parseLiterally(toString(), null));
    }

    private static HttpUrl parse(String text, @Nullable UrlParts base) {
        if (text.length() > MAX_LENGTH) {
            throw invalid("it is longer than 64 KiB");
        }
        UrlParts parts = UrlParts.parseLiterally(text.strip(), base);
        if (parts == null) {
            throw invalid(text.contains("//") ? "the host is neither a name nor an address" : NOT_HTTP);
        } else if (!parts.scheme().matches("https?")) {
            throw invalid(NOT_HTTP);
        } else if (parts.portNumber().orElse(0) == 0) {
            throw invalid("the port must be from 1 to 65535");
        }
        try {
            return new HttpUrl(
                    parts.scheme().equals("https"),
                    Host.parse(Objects.requireNonNull(parts.host())),
                    parts.portNumber().orElseThrow(),
                    escape(parts.path()),
                    parts.query() == null ? "" : "?" + escape(parts.query()),
                    parts.userInfo().isEmpty() ? null : basic(parts.userInfo()));
        } catch (InvalidNameException e) {
            throw invalid(String.valueOf(e.getMessage()));
        }
    }

    String origin() {
        return scheme() + "://" + authority();
    }

    /** Without the port if that is the scheme's own. */
    String authority() {
        return port == (secure ? 443 : 80) ? host.toString() : hostAndPort();
    }

    String hostAndPort() {
        return host + ":" + port;
    }

    /** Without the credentials. */
    @Override
    public String toString() {
        return origin() + path + query;
    }

    private String scheme() {
        return secure ? "https" : "http";
    }

    /** Escapes what cannot be sent as it is, and leaves alone what is escaped already. */
    private static String escape(String text) {
        return TO_ESCAPE
                .matcher(text)
                .replaceAll(raw -> PERCENT.formatHex(raw.group().getBytes(UTF_8)));
    }

    private static String basic(String userInfo) {
        String pair = escape(userInfo.contains(":") ? userInfo : userInfo + ":");
        String octets = ESCAPE.matcher(pair)
                .replaceAll(hex -> Matcher.quoteReplacement(Character.toString(HexFormat.fromHexDigits(hex.group(1)))));
        return "Basic " + Base64.getEncoder().encodeToString(octets.getBytes(ISO_8859_1));
    }

    private static ModuleException invalid(String problem) {
        return new ModuleException("TypeError", "url is not valid: " + problem);
    }
}
