package dev.sluice.bench;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ArrayNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** The message that is measured. */
final class Orders {
    static final Path FILE = Path.of("functions-examples/samples/order.json");
    static final ObjectMapper JSON = new ObjectMapper();

    private Orders() {}

    static String small() throws IOException {
        return Files.readString(FILE).strip();
    }

    /** The order with its items repeated until it is so many times as long. */
    static String larger(int times) throws IOException {
        String small = small();
        JsonNode order = JSON.readTree(small);
        ArrayNode items = (ArrayNode) order.get("items");
        ArrayNode original = items.deepCopy();
        while (order.toString().length() < times * small.length() && times > 1) {
            items.addAll(original);
        }
        return order.toString();
    }

    /** Fails unless the two are the same JSON, taking 120 and 120.0 for the same. */
    static void requireEqual(String what, JsonNode first, JsonNode second) {
        boolean same = first.equals(
                (a, b) -> a.equals(b) || (a.isNumber() && b.isNumber() && a.doubleValue() == b.doubleValue()) ? 0 : 1,
                second);
        if (!same) {
            throw new IllegalStateException("The answers differ for " + what + ":\n" + first + "\n" + second);
        }
    }
}
