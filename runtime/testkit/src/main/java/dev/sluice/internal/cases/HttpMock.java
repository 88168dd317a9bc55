package dev.sluice.internal.cases;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.internal.manifest.YamlValue;
import dev.sluice.internal.pipeline.SimulatedHosts;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.zip.DeflaterOutputStream;
import java.util.zip.GZIPOutputStream;
import org.jspecify.annotations.Nullable;

/**
 * One entry of {@code given.http}.
 *
 * @param method null for any
 * @param headers with names in lower case
 * @param body as it goes on the wire
 */
@SuppressWarnings("ArrayRecordComponent") // A body is handed over, never compared.
record HttpMock(
        @Nullable String method,
        UrlPattern url,
        @Nullable Trouble trouble,
        Duration delay,
        int status,
        Map<String, String> headers,
        byte[] body) {
    private static final Pattern HEADER = Pattern.compile("[\\w!#$%&'*+.^`|~-]++:[^\\x00-\\x08\\x0a-\\x1f\\x7f]*+");

    enum Trouble {
        TIMEOUT,
        REFUSED;

        @Override
        public String toString() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    static HttpMock read(YamlValue mock) {
        mock.allowOnly(List.of("method", "url", "reply", "error", "delay"));
        Optional<YamlValue> reply = mock.get("reply");
        reply.ifPresent(given -> given.allowOnly(List.of("status", "headers", "body", "base64")));
        Trouble trouble = mock.get("error")
                .map(error -> error.oneOf(List.of(Trouble.values())))
                .orElse(null);
        if (trouble != null && reply.isPresent()) {
            throw reply.get()
                    .error("a mock has a 'reply' or an 'error', not both; list two mocks to have one follow the other");
        } else if (trouble == Trouble.TIMEOUT && mock.get("delay").isPresent()) {
            throw Fields.required(mock, "delay").error("a timeout takes as long as the call allows; remove 'delay'");
        }
        Content content = reply.map(Content::read).orElse(Content.NONE);
        reply.flatMap(given -> given.get("headers")).ifPresent(HttpMock::checkHeaders);
        boolean isRaw = reply.flatMap(given -> given.get("base64")).isPresent();
        return new HttpMock(
                Fields.method(mock).orElse(null),
                UrlPattern.of(Fields.required(mock, "url").text()),
                trouble,
                mock.get("delay").map(YamlValue::duration).orElse(Duration.ZERO),
                reply.flatMap(given -> given.get("status"))
                        .map(HttpMock::readStatus)
                        .orElse(200),
                content.headers(),
                isRaw ? content.body() : compressed(content));
    }

    private static int readStatus(YamlValue status) {
        if (status.count() < 200 || status.count() > 599) {
            throw status.error("'status' must be from 200 to 599");
        }
        return status.count();
    }

    private static void checkHeaders(YamlValue headers) {
        for (YamlValue.Member header : headers.members()) {
            if (!HEADER.matcher(
                            header.key().text() + ":" + header.value().text().strip())
                    .matches()) {
                throw header.key().error("this header has a character that HTTP does not allow");
            }
        }
    }

    /** A body is written as the function should see it, so it is made to agree with its {@code Content-Encoding}. */
    private static byte[] compressed(Content content) {
        String coding = content.headers().getOrDefault("content-encoding", "").toLowerCase(Locale.ROOT);
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (OutputStream out = switch (coding) {
            case "gzip", "x-gzip" -> new GZIPOutputStream(bytes);
            case "deflate" -> new DeflaterOutputStream(bytes);
            default -> bytes;
        }) {
            out.write(content.body());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return bytes.toByteArray();
    }

    boolean matches(SimulatedHosts.Asked request) {
        return (method == null || method.equals(request.method())) && url.matches(request);
    }

    SimulatedHosts.Answer answer(SimulatedHosts.Asked request) {
        return switch (trouble) {
            case TIMEOUT -> new SimulatedHosts.Answer.Silence();
            case REFUSED -> new SimulatedHosts.Answer.Refused(delay);
            case null ->
                new SimulatedHosts.Answer.Bytes(onTheWire(request.method().equals("HEAD")), delay);
        };
    }

    /** The end of the bytes ends the body, so the reply needs no header that the mock does not give. */
    private byte[] onTheWire(boolean answersHead) {
        ByteArrayOutputStream wire = new ByteArrayOutputStream();
        wire.writeBytes(("HTTP/1.1 " + status + " \r\n").getBytes(UTF_8));
        headers.forEach((name, given) -> {
            String value = name.equals("content-length") && !answersHead ? String.valueOf(body.length) : given.strip();
            boolean isLatin =
                    !name.equals("location") && ISO_8859_1.newEncoder().canEncode(value);
            if (!name.equals("transfer-encoding")) {
                wire.writeBytes((name + ": " + value + "\r\n").getBytes(isLatin ? ISO_8859_1 : UTF_8));
            }
        });
        wire.writeBytes("\r\n".getBytes(UTF_8));
        wire.writeBytes(answersHead ? new byte[0] : body);
        return wire.toByteArray();
    }
}
