package dev.sluice.internal.cases;

import com.fasterxml.jackson.databind.JsonNode;
import dev.sluice.internal.manifest.YamlValue;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;

/** The headers, with names in lower case, and the body of a request or reply that a case spells out. */
record Content(Map<String, String> headers, String body) {
    static final Content NONE = new Content(Map.of(), "");

    /** A body that is text is sent as it is, and any other value as JSON. */
    static Content read(YamlValue owner) {
        Map<String, String> headers = new LinkedHashMap<>();
        Fields.map(owner, "headers", YamlValue::text)
                .forEach((name, value) -> headers.put(name.toLowerCase(Locale.ROOT), value));
        YamlValue body = owner.get("body").orElse(null);
        if (body == null) {
            return new Content(headers, "");
        }
        JsonNode value = Fields.tree(body);
        if (value.isTextual()) {
            return new Content(headers, value.textValue());
        }
        headers.putIfAbsent("content-type", "application/json");
        return new Content(headers, body.json().toString());
    }
}
