package dev.sluice.internal.standard.json;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import dev.sluice.api.Json;
import dev.sluice.api.ModuleException;
import dev.sluice.internal.json.Jackson;
import dev.sluice.internal.standard.support.Digests;
import java.io.IOException;
import java.util.HexFormat;
import java.util.Map;
import java.util.StringJoiner;
import java.util.TreeMap;

/**
 * The canonical form of RFC 8785, of text that {@code JSON.stringify} wrote. The RFC spells numbers as that does, so
 * they are kept as they stand, which also keeps apart large integers that it would round together.
 */
final class Canonical {

    private Canonical() {}

    static String sha256(Json json) {
        return HexFormat.of().formatHex(Digests.hash("SHA-256", of(json).getBytes(UTF_8)));
    }

    static String of(Json json) {
        try (JsonParser parser = Jackson.plain().createParser(json.toString())) {
            parser.nextToken();
            return value(parser);
        } catch (IOException e) {
            throw new ModuleException("RangeError", "the value has a number or a name that is too large");
        }
    }

    private static String value(JsonParser parser) throws IOException {
        if (parser.currentToken() == JsonToken.START_ARRAY) {
            StringJoiner items = new StringJoiner(",", "[", "]");
            while (parser.nextToken() != JsonToken.END_ARRAY) {
                items.add(value(parser));
            }
            return items.toString();
        } else if (parser.currentToken() == JsonToken.START_OBJECT) {
            // Java orders strings by UTF-16 code units, as the RFC asks.
            Map<String, String> sorted = new TreeMap<>();
            for (String name = parser.nextFieldName(); name != null; name = parser.nextFieldName()) {
                parser.nextToken();
                sorted.put(name, value(parser));
            }
            StringJoiner members = new StringJoiner(",", "{", "}");
            sorted.forEach((name, value) -> members.add(quoted(name) + ":" + value));
            return members.toString();
        }
        return parser.currentToken() == JsonToken.VALUE_STRING ? quoted(parser.getText()) : parser.getText();
    }

    private static String quoted(String text) {
        StringBuilder quoted = new StringBuilder("\"");
        text.codePoints().forEach(c -> {
            int named = "\"\\\b\f\n\r\t".indexOf(c);
            if (named >= 0) {
                quoted.append('\\').append("\"\\bfnrt".charAt(named));
            } else if (c < ' ' || Character.getType(c) == Character.SURROGATE) {
                quoted.append("\\u%04x".formatted(c));
            } else {
                quoted.appendCodePoint(c);
            }
        });
        return quoted.append('"').toString();
    }
}
