package dev.sluice.internal.cases;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import dev.sluice.internal.manifest.YamlValue;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;

/** The headers, with names in lower case, and the body of a request or reply that a case spells out. */
@SuppressWarnings("ArrayRecordComponent") // A body is handed over, never compared.
record Content(Map<String, String> headers, byte[] body) {
    static final Content NONE = new Content(Map.of(), new byte[0]);

    /** A body that is text is sent as it is, and any other value as JSON. */
    static Content read(YamlValue owner) {
        Map<String, String> headers = new LinkedHashMap<>();
        Fields.map(owner, "headers", YamlValue::text)
                .forEach((name, value) -> headers.put(name.toLowerCase(Locale.ROOT), value));
        YamlValue body = owner.get("body").orElse(null);
        YamlValue bytes = owner.get("base64").orElse(null);
        if (body == null) {
            return new Content(headers, bytes == null ? new byte[0] : Fields.bytes(bytes));
        } else if (bytes != null) {
            throw bytes.error("'base64' takes the place of 'body'; give only one");
        }
        JsonNode value = Fields.tree(body);
        if (value.isTextual()) {
            return new Content(headers, value.textValue().getBytes(UTF_8));
        }
        headers.putIfAbsent("content-type", "application/json");
        return new Content(headers, body.json().bytes());
    }
}
