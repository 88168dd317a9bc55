package dev.sluice.internal.webhook;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.api.port.OutboundHttp;
import dev.sluice.internal.connector.ConnectorSettings;
import dev.sluice.internal.names.Host;
import dev.sluice.internal.names.InvalidNameException;
import dev.sluice.internal.url.UrlParts;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.stream.Stream;
import javax.crypto.spec.SecretKeySpec;

/**
 * A webhook's entry in the manifest. What is withheld is left empty.
 *
 * @param batch 0 for one message in each request, which is then not in an array
 */
record WebhookSettings(
        String url, List<OutboundHttp.Header> headers, List<SecretKeySpec> keys, int batch, Duration timeout) {
    static final String ALGORITHM = "HmacSHA256";

    private static final String KEY_PREFIX = "whsec_";
    private static final int MAX_BATCH = 1000;
    private static final Duration DEFAULT_TIMEOUT = Duration.ofSeconds(15);
    private static final Duration MAX_TIMEOUT = Duration.ofMinutes(1);

    static WebhookSettings read(ConnectorSettings settings) {
        String encode = settings.text("encode").orElse("json");
        if (settings.has("batch") && !encode.equals("json")) {
            throw settings.error(
                    "batch", "a batch is a JSON array, so 'batch' does not go with 'encode: " + encode + "'");
        }
        Duration timeout = settings.duration("timeout").orElse(DEFAULT_TIMEOUT);
        if (timeout.compareTo(MAX_TIMEOUT) > 0) {
            throw settings.error("timeout", "'timeout' must be at most 1m");
        }
        return new WebhookSettings(
                settings.text("url").map(url -> checked(url, settings)).orElse(""),
                headers(settings, encode),
                settings.text("secret").map(secret -> keys(secret, settings)).orElse(List.of()),
                settings.count("batch", 1, MAX_BATCH).orElse(0),
                timeout);
    }

    private static String checked(String url, ConnectorSettings settings) {
        UrlParts parts = UrlParts.parseLiterally(url.strip(), null);
        if (parts == null || parts.host() == null) {
            throw settings.error("url", "'url' needs a host, as in https://example.com/hook");
        } else if (parts.portNumber().orElse(0) == 0) {
            throw settings.error("url", "the port of 'url' must be from 1 to 65535");
        } else if (url.contains("{channel}")) {
            throw settings.error(
                    "url", "{channel} is not filled in in 'url'; each request has the header Sluice-Channel");
        }
        try {
            var _ = Host.parse(parts.host());
        } catch (InvalidNameException e) {
            throw settings.error("url", "the host of 'url' is neither a name nor an address");
        }
        return url;
    }

    private static List<OutboundHttp.Header> headers(ConnectorSettings settings, String encode) {
        List<OutboundHttp.Header> headers = new ArrayList<>();
        settings.section("headers").ifPresent(given -> {
            for (String name : given.keys()) {
                String value = given.text(name).orElse("").strip();
                if (!name.matches("[\\w!#$%&'*+.^`|~-]+") || !value.matches("[\\t -~]*")) {
                    throw given.error(name, "the header '" + name + "' has a character that HTTP does not allow");
                } else if (name.matches("(?i)webhook-(id|timestamp|signature)")) {
                    throw given.error(name, "the header '" + name + "' is set for each request; remove it");
                }
                headers.add(new OutboundHttp.Header(name, value));
            }
        });
        if (headers.stream().noneMatch(header -> header.name().equalsIgnoreCase("content-type"))) {
            headers.add(new OutboundHttp.Header(
                    "Content-Type",
                    switch (encode) {
                        case "text" -> "text/plain; charset=utf-8";
                        case "base64" -> "application/octet-stream";
                        case "cbor" -> "application/cbor";
                        default -> "application/json";
                    }));
        }
        return List.copyOf(headers);
    }

    /** Several keys in the standard's form may be given, so that a receiver can change over from one to the next. */
    private static List<SecretKeySpec> keys(String secret, ConnectorSettings settings) {
        try {
            return secret.startsWith(KEY_PREFIX)
                    ? Stream.of(secret.strip().split("\\s+"))
                            .map(key -> new SecretKeySpec(
                                    Base64.getDecoder().decode(key.replace(KEY_PREFIX, "")), ALGORITHM))
                            .toList()
                    : List.of(new SecretKeySpec(secret.getBytes(UTF_8), ALGORITHM));
        } catch (IllegalArgumentException e) {
            throw settings.error("secret", "a signing key must not be empty, and must be Base64 after " + KEY_PREFIX);
        }
    }
}
