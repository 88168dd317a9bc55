package dev.sluice.internal.schema;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * All that the schemas around a subschema can change about its result.
 *
 * @param resources those that have been entered, each once and the outermost first. Dynamic references search them
 * @param watched the innermost value for which an {@code unevaluated*} keyword is waiting
 */
record Surroundings(List<String> resources, @Nullable JsonNode watched) {
    static final Surroundings NONE = new Surroundings(List.of(), null);

    Surroundings within(String resource, @Nullable JsonNode nowWatched) {
        if (resources.contains(resource)) {
            return nowWatched == null ? this : new Surroundings(resources, nowWatched);
        }
        List<String> more = new ArrayList<>(resources);
        more.add(resource);
        return new Surroundings(more, nowWatched == null ? watched : nowWatched);
    }

    @SuppressWarnings("ReferenceEquality") // It is the place in the message that counts.
    boolean watches(JsonNode value) {
        return watched == value;
    }
}
