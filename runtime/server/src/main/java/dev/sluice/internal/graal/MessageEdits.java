package dev.sluice.internal.graal;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import dev.sluice.api.Json;
import dev.sluice.internal.json.Jackson;
import dev.sluice.internal.text.ByteSearch;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * Tells whether a function changed a message, or only read it. A trip through JavaScript alters the text by itself:
 * spacing, escapes and the spelling of numbers go, repeated names merge, and names like "7" move to the front.
 */
final class MessageEdits {

    private record Members(Map<String, Object> indexed, List<Map.Entry<String, Object>> named) {}

    private MessageEdits() {}

    static boolean isUnchanged(Json original, Json rewritten) {
        if (original.equals(rewritten)) {
            return true;
        }
        // The usual edit adds a member, which shows without parsing: the trip adds a colon only by unescaping one.
        if (ByteSearch.count(rewritten.bytes(), ':')
                > ByteSearch.count(original.bytes(), ':') + ByteSearch.count(original.bytes(), '\\')) {
            return false;
        }
        return asScriptSeesIt(original).equals(asScriptSeesIt(rewritten));
    }

    private static Object asScriptSeesIt(Json json) {
        try (JsonParser parser = Jackson.TOKENS.createParser(json.toString())) {
            parser.nextToken();
            return value(parser);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static Object value(JsonParser parser) throws IOException {
        return switch (parser.currentToken()) {
            case START_OBJECT -> members(parser);
            case START_ARRAY -> {
                List<Object> items = new ArrayList<>();
                while (parser.nextToken() != JsonToken.END_ARRAY) {
                    items.add(value(parser));
                }
                yield items;
            }
            case VALUE_STRING -> parser.getText();
            case VALUE_NUMBER_INT, VALUE_NUMBER_FLOAT -> number(parser.getText());
            default -> parser.currentToken();
        };
    }

    private static Members members(JsonParser parser) throws IOException {
        Map<String, Object> indexed = new TreeMap<>();
        Map<String, Object> named = new LinkedHashMap<>();
        while (parser.nextToken() != JsonToken.END_OBJECT) {
            String name = parser.currentName();
            parser.nextToken();
            boolean isIndex = !name.isEmpty() && name.chars().allMatch(c -> c >= '0' && c <= '9');
            (isIndex ? indexed : named).put(name, value(parser));
        }
        return new Members(indexed, List.copyOf(named.entrySet()));
    }

    private static Object number(String text) {
        double value = Double.parseDouble(text);
        // JavaScript writes -0 as 0, and an infinity as null.
        return Double.isInfinite(value) ? JsonToken.VALUE_NULL : (Object) (value + 0.0);
    }
}
