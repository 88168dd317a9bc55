package dev.sluice.internal.standard.jwt;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.sluice.api.Argument;
import dev.sluice.api.Json;
import dev.sluice.api.JsonSyntaxException;
import dev.sluice.api.ModuleException;
import dev.sluice.internal.json.Jackson;
import dev.sluice.internal.standard.support.ByteEncoding;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A token taken apart, and not yet trusted.
 *
 * @param payload JSON, or a JSON string if the payload is other text
 */
record Jwt(JsonNode header, Json payload, String signedPart, String signature) {
    static final ObjectMapper JSON = Jackson.plain();

    private static final Pattern FORM = Pattern.compile("([\\w-]++)\\.([\\w-]++)\\.([\\w-]*+)");

    static Optional<Jwt> parse(String text) {
        Matcher parts = FORM.matcher(text);
        if (!parts.matches()) {
            return Optional.empty();
        }
        try {
            JsonNode header = JSON.readTree(ByteEncoding.BASE64URL.toBytes(parts.group(1)));
            Json payload = payloadOf(ByteEncoding.BASE64URL.toBytes(parts.group(2)));
            return header.isObject()
                    ? Optional.of(new Jwt(header, payload, text.substring(0, parts.end(2)), parts.group(3)))
                    : Optional.empty();
        } catch (IOException notJson) {
            return Optional.empty();
        }
    }

    private static Json payloadOf(byte[] bytes) throws IOException {
        String text = new String(bytes, UTF_8);
        try {
            if (text.stripLeading().startsWith("{") || text.stripLeading().startsWith("[")) {
                return Json.parse(bytes);
            }
        } catch (JsonSyntaxException e) {
            // It is text, then.
        }
        return Json.trusted(JSON.writeValueAsBytes(text));
    }

    static JsonNode tree(Json json) {
        try {
            return JSON.readTree(json.bytes());
        } catch (IOException e) {
            throw new ModuleException("RangeError", "the payload has a number or a name that is too large");
        }
    }

    /** What the script is given. */
    Object result(Argument options) {
        if (options.member("complete").isMissing()
                || !options.member("complete").asBoolean()) {
            return payload;
        }
        Map<String, Object> whole = new LinkedHashMap<>();
        whole.put("header", Json.trusted(header.toString()));
        whole.put("payload", payload);
        whole.put("signature", signature);
        return whole;
    }
}
