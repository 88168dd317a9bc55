package dev.sluice.internal.schema;

import com.fasterxml.jackson.databind.JsonNode;
import com.networknt.schema.Schema;
import com.networknt.schema.SchemaLocation;
import com.networknt.schema.keyword.KeywordValidator;
import com.networknt.schema.keyword.RefValidator;
import java.util.ArrayList;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Finds references that lead back to themselves without going into a member or an item of the value. Checking against
 * such a schema never ends.
 */
final class ReferenceLoops {
    /** Bound while a schema is loaded, during which the validator visits each keyword that it could come to apply. */
    static final ScopedValue<ReferenceLoops> CURRENT = ScopedValue.newInstance();

    private final List<Map.Entry<Schema, KeywordValidator>> keywords = new ArrayList<>();
    private final List<JsonNode> referrers = new ArrayList<>();

    /** For each schema, those that it applies to the same value. */
    private final IdentityHashMap<JsonNode, List<Step>> steps = new IdentityHashMap<>();

    private final Set<JsonNode> entered = Collections.newSetFromMap(new IdentityHashMap<>());
    private final Set<JsonNode> cleared = Collections.newSetFromMap(new IdentityHashMap<>());

    /** {@code reference} is null for a subschema that is written in place. */
    private record Step(JsonNode target, @Nullable SchemaLocation reference) {}

    private ReferenceLoops() {}

    /** Loads a schema and all that it refers to, and throws an {@link InvalidSchemaException} if that has a loop. */
    static Schema checked(Supplier<Schema> loader) {
        ReferenceLoops loops = new ReferenceLoops();
        Schema root = ScopedValue.where(CURRENT, loops).call(() -> {
            Schema loaded = loader.get();
            loaded.initializeValidators();
            return loaded;
        });
        loops.keywords.forEach(each -> loops.addSteps(root, each.getKey(), each.getValue()));
        loops.referrers.forEach(referrer -> loops.visit(referrer, null));
        return root;
    }

    void note(Schema owner, KeywordValidator keyword) {
        keywords.add(Map.entry(owner, keyword));
    }

    private void addSteps(Schema root, Schema owner, KeywordValidator keyword) {
        JsonNode schema = owner.getSchemaNode();
        JsonNode argument = schema.path(keyword.getKeyword());
        switch (keyword.getKeyword()) {
            case "allOf", "anyOf", "oneOf", "dependentSchemas", "dependencies" ->
                argument.forEach(part -> add(schema, new Step(part, null)));
            case "not" -> add(schema, new Step(argument, null));
            case "if" -> List.of("if", "then", "else").forEach(part -> add(schema, new Step(schema.path(part), null)));
            case "$ref", "$dynamicRef", "$recursiveRef" -> {
                Schema target = keyword instanceof RefValidator reference
                        ? reference.getSchemaRef().getSchema()
                        : dynamicTarget(root, owner, argument.asText());
                if (target != null) {
                    referrers.add(schema);
                    add(schema, new Step(target.getSchemaNode(), keyword.getSchemaLocation()));
                }
            }
            default -> {}
        }
    }

    /** Null unless it is in the outermost resource: elsewhere it depends on the way there. */
    private static @Nullable Schema dynamicTarget(Schema root, Schema owner, String reference) {
        SchemaLocation place = owner.getSchemaLocation();
        if (!reference.startsWith("#")
                || !Objects.equals(
                        place.getAbsoluteIri(), root.getSchemaLocation().getAbsoluteIri())) {
            return null;
        }
        return reference.equals("#")
                ? root
                : owner.getSchemaContext().getDynamicAnchors().get(SchemaLocation.resolve(place, reference));
    }

    private void add(JsonNode schema, Step step) {
        if (step.target().isObject()) {
            steps.computeIfAbsent(schema, _ -> new ArrayList<>()).add(step);
        }
    }

    private void visit(JsonNode schema, @Nullable SchemaLocation lastReference) {
        if (cleared.contains(schema)) {
            return;
        } else if (!entered.add(schema)) {
            throw new InvalidSchemaException(String.valueOf(lastReference).replace(JsonSchema.LOCAL, "")
                    + " leads back to itself without going into a member or an item, so checking would never end");
        }
        for (Step step : steps.getOrDefault(schema, List.of())) {
            visit(step.target(), step.reference() == null ? lastReference : step.reference());
        }
        cleared.add(schema);
    }
}
