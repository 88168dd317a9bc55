package dev.sluice.internal.schema;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.networknt.schema.ExecutionContext;
import com.networknt.schema.Schema;
import com.networknt.schema.SchemaLocation;
import com.networknt.schema.keyword.KeywordValidator;
import com.networknt.schema.keyword.RefValidator;
import com.networknt.schema.path.NodePath;
import java.util.Set;
import java.util.function.ToLongFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** One keyword of a schema, which pays for its work from the budget of the {@link SchemaRun} that it is part of. */
final class MeteredKeyword implements KeywordValidator {
    /** Shown to the validator's {@code uniqueItems} to have it word the fault. */
    private static final JsonNode TWINS =
            JsonNodeFactory.instance.arrayNode().add(0).add(0);

    private enum KeywordRole {
        PLAIN,
        REFERENCE,
        DYNAMIC_REFERENCE,
        UNIQUE_ITEMS,
        ONE_OF_VALUES,
        PROPERTY_NAMES,
        UNEVALUATED
    }

    private final KeywordValidator validator;
    private final Schema owner;

    /** The arrays and objects that a {@code const} or an {@code enum} allows. The validator compares the rest rightly. */
    private final Set<String> containers;

    private final KeywordRole role;
    private final ToLongFunction<JsonNode> cost;
    private final long costOfFailing;
    private final String resource;
    private final boolean watchesObjects;
    private final boolean watchesArrays;

    MeteredKeyword(KeywordValidator validator, JsonNode argument, Schema owner) {
        String keyword = validator.getKeyword();
        this.validator = validator;
        this.owner = owner;
        this.containers = containersIn(keyword, argument);
        this.role = switch (keyword) {
            case "$ref" -> validator instanceof RefValidator ? KeywordRole.REFERENCE : KeywordRole.PLAIN;
            case "$dynamicRef", "$recursiveRef" -> KeywordRole.DYNAMIC_REFERENCE;
            case "uniqueItems" -> argument.booleanValue() ? KeywordRole.UNIQUE_ITEMS : KeywordRole.PLAIN;
            case "const", "enum" -> containers.isEmpty() ? KeywordRole.PLAIN : KeywordRole.ONE_OF_VALUES;
            case "propertyNames" -> KeywordRole.PROPERTY_NAMES;
            case "unevaluatedProperties", "unevaluatedItems" -> KeywordRole.UNEVALUATED;
            default -> KeywordRole.PLAIN;
        };
        this.cost = KeywordCosts.of(keyword, argument);
        this.costOfFailing = KeywordCosts.ofFailing(keyword, argument);
        this.resource =
                String.valueOf(owner.getSchemaLocation().getAbsoluteIri()).intern();
        this.watchesObjects = owner.hasKeyword("unevaluatedProperties");
        this.watchesArrays = owner.hasKeyword("unevaluatedItems");
    }

    private static Set<String> containersIn(String keyword, JsonNode argument) {
        Stream<JsonNode> allowed = switch (keyword) {
            case "const" -> Stream.of(argument);
            case "enum" -> argument.valueStream();
            default -> Stream.empty();
        };
        return allowed.filter(JsonNode::isContainerNode)
                .map(value -> Equality.keyOf(value, new StepBudget(Long.MAX_VALUE)))
                .collect(Collectors.toSet());
    }

    /** It is on the stack once for each level of the schema, so it calls the validator with nothing in between. */
    @Override
    public void validate(ExecutionContext context, JsonNode value, JsonNode root, NodePath at) {
        SchemaRun run = (SchemaRun) context;
        run.budget.charge(cost.applyAsLong(value));
        int errorsBefore = run.getErrors().size();
        Surroundings outer = run.surroundings;
        boolean watched = (watchesObjects && value.isObject()) || (watchesArrays && value.isArray());
        run.surroundings = outer.within(resource, watched ? value : null);
        switch (role) {
            case PLAIN -> validator.validate(run, value, root, at);
            case REFERENCE ->
                run.references()
                        .follow(
                                validator,
                                ((RefValidator) validator).getSchemaRef().getSchema(),
                                value,
                                root,
                                at);
            case DYNAMIC_REFERENCE -> {
                run.references().chargeForDynamicTarget();
                run.references().follow(validator, validator, value, root, at);
            }
            case UNIQUE_ITEMS -> {
                if (Equality.hasDuplicates(value, run.budget)) {
                    validator.validate(run, TWINS, root, at);
                }
            }
            case ONE_OF_VALUES -> {
                if (!value.isContainerNode() || !containers.contains(Equality.keyOf(value, run.budget))) {
                    validator.validate(run, value, root, at);
                }
            }
            case PROPERTY_NAMES -> {
                run.wordsErrorsAtOnce = true;
                validator.validate(run, value, root, at);
                run.wordsErrorsAtOnce = false;
            }
            case UNEVALUATED -> {
                run.chargeForReadingAnnotations(at);
                validator.validate(run, value, root, at);
            }
        }
        run.surroundings = outer;
        int added = run.getErrors().size() - errorsBefore;
        // A full list hides whether it failed.
        if (added > 0 || errorsBefore >= SchemaRun.MAX_ERRORS) {
            run.budget.charge(costOfFailing + added / 8);
            run.chargeForReadingAnnotations(at);
            run.dropSurplusErrors();
        }
    }

    @Override
    public void preloadSchema() {
        validator.preloadSchema();
        if (ReferenceLoops.CURRENT.isBound()) {
            ReferenceLoops.CURRENT.get().note(owner, validator);
        }
    }

    @Override
    public String getKeyword() {
        return validator.getKeyword();
    }

    @Override
    public SchemaLocation getSchemaLocation() {
        return validator.getSchemaLocation();
    }
}
