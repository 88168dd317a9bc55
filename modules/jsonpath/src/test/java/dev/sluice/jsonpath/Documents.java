package dev.sluice.jsonpath;

import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;

/** JSON for tests. */
final class Documents {
    static final ObjectMapper JSON = new ObjectMapper();
    static final ObjectMapper EXACT = new ObjectMapper().enable(DeserializationFeature.USE_BIG_DECIMAL_FOR_FLOATS);

    private Documents() {}

    static JsonNode json(String text) {
        try {
            return EXACT.readTree(text);
        } catch (IOException malformed) {
            throw new UncheckedIOException(malformed);
        }
    }

    static JsonNode array(List<?> items) {
        return JSON.valueToTree(items);
    }

    static JsonNode conformance(String name) throws IOException {
        Path file = Path.of(System.getProperty("sluice.root"))
                .resolve(System.getenv().getOrDefault("SLUICE_CONFORMANCE_DIR", "../shared/conformance"))
                .resolve(name);
        assumeTrue(Files.exists(file), file + " is absent: set SLUICE_CONFORMANCE_DIR");
        return JSON.readTree(file.toFile());
    }

    /** Small documents whose few names recur, so that generated paths often match. */
    static Arbitrary<JsonNode> any() {
        return Arbitraries.randomValue(random -> JSON.valueToTree(container(random, 3)));
    }

    private static Object container(Random random, int depth) {
        List<String> names = List.of("a", "b", "c", "0", "", "it's", "\\", "\n\1", "é😀", "a/b~", "*", "a,b", "x.y");
        List<Object> scalars = Arrays.asList(null, true, false, 0, 1, 2, 1.5, "", "a", "b");
        Map<String, Object> members = new LinkedHashMap<>();
        for (int i = random.nextInt(5); i > 0; i--) {
            members.put(
                    names.get(random.nextInt(random.nextBoolean() ? 3 : names.size())),
                    depth > 0 && random.nextBoolean()
                            ? container(random, depth - 1)
                            : scalars.get(random.nextInt(scalars.size())));
        }
        return random.nextInt(3) == 0 ? new ArrayList<>(members.values()) : members;
    }
}
