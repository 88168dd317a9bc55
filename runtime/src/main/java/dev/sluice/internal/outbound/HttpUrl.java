package dev.sluice.internal.outbound;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.api.ModuleException;
import dev.sluice.internal.names.Host;
import dev.sluice.internal.names.InvalidNameException;
import java.util.ArrayDeque;
import java.util.Base64;
import java.util.Deque;
import java.util.HexFormat;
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
    private static final Pattern PARTS =
            Pattern.compile("(?is)(?<scheme>https?)://(?<authority>[^/\\\\?#]*+)(?<path>[^?#]*+)(?<query>[^#]*+).*+");
    private static final Pattern HOST_AND_PORT = Pattern.compile("(?<host>\\[[^]]*+]|[^:]*+)(?::(?<port>\\d{0,5}))?");
    private static final Pattern HAS_SCHEME = Pattern.compile("[a-zA-Z][a-zA-Z0-9+.-]*+:");
    private static final Pattern ESCAPE = Pattern.compile("%(\\p{XDigit}{2})");
    private static final Pattern TO_ESCAPE = Pattern.compile("[^!-~]++|[\"<>\\\\^`{|}]|%(?!\\p{XDigit}{2})");
    private static final HexFormat PERCENT = HexFormat.of().withPrefix("%").withUpperCase();

    /** Throws a {@code TypeError} for a text that is not such a URL. */
    static HttpUrl parse(String text) {
        if (text.length() > MAX_LENGTH) {
            throw invalid("it is longer than 64 KiB");
        }
        Matcher parts = PARTS.matcher(text.strip());
        if (!parts.matches()) {
            throw invalid("it must begin with http:// or https://");
        }
        boolean secure = parts.group("scheme").equalsIgnoreCase("https");
        String authority = parts.group("authority");
        int at = authority.lastIndexOf('@');
        Matcher place = HOST_AND_PORT.matcher(authority.substring(at + 1));
        int port = place.matches() ? port(place.group("port"), secure) : 0;
        if (port < 1 || port > 65_535) {
            throw invalid("the port must be from 1 to 65535");
        }
        try {
            return new HttpUrl(
                    secure,
                    Host.parse(place.group("host")),
                    port,
                    escape(withoutDotSegments(parts.group("path").replace('\\', '/'))),
                    escape(parts.group("query")),
                    at > 0 ? basic(authority.substring(0, at)) : null);
        } catch (InvalidNameException e) {
            throw invalid(String.valueOf(e.getMessage()));
        }
    }

    /** Where a {@code Location} header leads from here. */
    HttpUrl resolve(String location) {
        String reference = location.strip();
        if (HAS_SCHEME.matcher(reference).lookingAt()) {
            return parse(reference);
        } else if (reference.startsWith("//")) {
            return parse(scheme() + ":" + reference);
        }
        String base = switch (reference.isEmpty() ? '#' : reference.charAt(0)) {
            case '/' -> "";
            case '?' -> path;
            case '#' -> path + query;
            default -> path.substring(0, path.lastIndexOf('/') + 1);
        };
        return parse(origin() + base + reference);
    }

    String origin() {
        return scheme() + "://" + (port == defaultPort(secure) ? host.toString() : hostAndPort());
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

    private static int port(@Nullable String digits, boolean secure) {
        return digits == null || digits.isEmpty() ? defaultPort(secure) : Integer.parseInt(digits);
    }

    private static int defaultPort(boolean secure) {
        return secure ? 443 : 80;
    }

    private static String withoutDotSegments(String path) {
        Deque<String> kept = new ArrayDeque<>();
        String[] segments = path.split("/", -1);
        for (int i = 1; i < segments.length; i++) {
            if (segments[i].equals("..")) {
                kept.pollLast();
            }
            if (!segments[i].equals(".") && !segments[i].equals("..")) {
                kept.addLast(segments[i]);
            } else if (i == segments.length - 1) {
                kept.addLast("");
            }
        }
        return "/" + String.join("/", kept);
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
