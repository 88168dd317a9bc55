package dev.sluice.internal.schema;

import com.fasterxml.jackson.databind.JsonNode;
import com.networknt.schema.Error;
import com.networknt.schema.SchemaException;
import com.networknt.schema.annotation.Annotation;
import com.networknt.schema.keyword.KeywordValidator;
import com.networknt.schema.path.NodePath;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Follows references during one validation, and remembers what each target made of each array and object. Only a
 * reference can bring a subschema to the same value twice, so this keeps a recursive schema from taking exponential time.
 */
final class References {
    /** In schemas, one inside another: sixteen for each level of the deepest message. Each takes up to 2 kB of stack. */
    private static final int MAX_DEPTH = 4096;

    /** Going deeper costs more than an event loop is given, which moves the work to a thread with a large stack. */
    private static final int SHALLOW = 256;

    private static final int STEPS_TO_GO_DEEP = 10_000;

    /** Cheaper results are worked out again, which keeps small messages free of this bookkeeping. */
    private static final int STEPS_WORTH_REMEMBERING = 64;

    private static final int STEPS_TO_REMEMBER = 8;
    private static final int STEPS_TO_FIND_A_DYNAMIC_TARGET = 16;

    /** Results, errors and annotations together. Beyond it all are forgotten: recursion needs only the latest. */
    private static final int MAX_HELD = 50_000;

    private final SchemaRun run;
    private final Map<ReferenceVisit, ReferenceResult> known = new HashMap<>();
    private int held;
    private boolean wentDeep;

    /** Goes up whenever something depends on the resources around it. */
    private long dynamicUses;

    References(SchemaRun run) {
        this.run = run;
    }

    void chargeForDynamicTarget() {
        dynamicUses++;
        run.budget.charge(STEPS_TO_FIND_A_DYNAMIC_TARGET + run.depth());
    }

    /** {@code target} is what the reference leads to or, if that varies, the reference itself. */
    @SuppressWarnings("ReferenceEquality")
    void follow(KeywordValidator reference, Object target, JsonNode value, JsonNode root, NodePath at) {
        chargeForDepth();
        // Equal scalars may be one object, so theirs does not say where in the message they are.
        if (!value.isContainerNode()) {
            reference.validate(run, value, root, at);
            return;
        }
        if (replay(target, value, at)) {
            return;
        }
        long stepsBefore = run.budget.spent();
        long dynamicUsesBefore = dynamicUses;
        int annotationsBefore =
                run.surroundings.watches(value) ? run.annotationsAt(at).size() : 0;
        List<Error> outer = run.getErrors();
        run.setErrors(new ArrayList<>());
        reference.validate(run, value, root, at);
        List<Error> errors = distinct(run.getErrors());
        run.setErrors(outer);
        run.addErrors(errors);
        if (run.budget.spent() - stepsBefore >= STEPS_WORTH_REMEMBERING) {
            remember(
                    visit(target, value, target == reference || dynamicUses > dynamicUsesBefore),
                    new ReferenceResult(errors, annotationsSince(annotationsBefore, value, at)));
        }
    }

    private void chargeForDepth() {
        if (run.depth() > MAX_DEPTH) {
            throw new SchemaException("references nest too deeply");
        } else if (run.depth() > SHALLOW && !wentDeep) {
            wentDeep = true;
            run.budget.charge(STEPS_TO_GO_DEEP);
        }
    }

    private boolean replay(Object target, JsonNode value, NodePath at) {
        if (known.isEmpty()) {
            return false;
        }
        run.budget.charge(2);
        ReferenceResult result = known.get(visit(target, value, false));
        if (result == null && dynamicUses > 0) {
            result = known.get(visit(target, value, true));
            dynamicUses += result == null ? 0 : 1;
        }
        if (result == null) {
            return false;
        }
        run.addErrors(result.errors());
        for (Annotation annotation : result.annotations()) {
            // An unevaluated* keyword counts only those whose path leads through its own schema.
            run.getAnnotations()
                    .put(Annotation.builder()
                            .instanceLocation(at)
                            .evaluationPath(run.getEvaluationPath())
                            .schemaLocation(annotation.getSchemaLocation())
                            .keyword(annotation.getKeyword())
                            .value(annotation.getValue())
                            .build());
        }
        return true;
    }

    private void remember(ReferenceVisit visit, ReferenceResult result) {
        run.budget.charge(STEPS_TO_REMEMBER);
        if (held > MAX_HELD) {
            known.clear();
            held = 0;
        }
        known.put(visit, result);
        held += 1 + result.errors().size() + result.annotations().size();
    }

    private List<Annotation> annotationsSince(int count, JsonNode value, NodePath at) {
        return run.surroundings.watches(value)
                ? run.annotationsAt(at).stream()
                        .skip(count)
                        .filter(Annotation::isValid)
                        .toList()
                : List.of();
    }

    /** Each branch that reaches a remembered result repeats its errors, which would double them at every level. */
    private List<Error> distinct(List<Error> errors) {
        if (errors.size() < 2) {
            return errors;
        }
        run.budget.charge(errors.size() / 2);
        Set<Error> seen = Collections.newSetFromMap(new IdentityHashMap<>(errors.size()));
        errors.removeIf(error -> !seen.add(error));
        return errors;
    }

    private ReferenceVisit visit(Object target, JsonNode value, boolean dynamic) {
        Surroundings around = run.surroundings;
        return new ReferenceVisit(target, value, around.watches(value), dynamic ? around.resources() : null);
    }

    /** {@code resources} is null if the result holds whatever they are. */
    private record ReferenceVisit(
            Object target,
            JsonNode value,
            boolean watched,
            @Nullable List<String> resources) {
        @Override
        @SuppressWarnings("ReferenceEquality") // An equal value elsewhere has its errors elsewhere.
        public boolean equals(Object other) {
            return other instanceof ReferenceVisit that
                    && target == that.target
                    && value == that.value
                    && watched == that.watched
                    && Objects.equals(resources, that.resources);
        }

        @Override
        public int hashCode() {
            return 31 * (31 * System.identityHashCode(target) + System.identityHashCode(value))
                    + Objects.hashCode(resources);
        }
    }

    private record ReferenceResult(List<Error> errors, List<Annotation> annotations) {}
}
