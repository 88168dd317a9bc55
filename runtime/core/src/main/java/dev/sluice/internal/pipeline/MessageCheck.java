package dev.sluice.internal.pipeline;

import dev.sluice.api.Json;
import dev.sluice.internal.manifest.KeyPath;
import dev.sluice.internal.schema.Fault;
import dev.sluice.internal.schema.JsonSchema;
import dev.sluice.internal.schema.SchemaVerdict;
import dev.sluice.jsonpath.Filter;
import dev.sluice.jsonpath.JsonPathException;
import dev.sluice.jsonpath.Limits;
import java.util.List;
import java.util.Optional;

/** One schema, {@code when} or {@code key}, applied to one message. It can be tried again with more steps, which are a schema's. */
sealed interface MessageCheck<T> {
    long MAX_STEPS = JsonSchema.MAX_STEPS;

    /** If it is not {@code decided}, the answer is the one that stands when there are no more steps to give. */
    record CheckResult<T>(T answer, long steps, boolean decided) {}

    /** The schema, the filter or the path. */
    Object rule();

    Json message();

    CheckResult<T> attempt(long steps);

    record SchemaCheck(JsonSchema rule, Json message) implements MessageCheck<List<Fault>> {
        @Override
        public CheckResult<List<Fault>> attempt(long steps) {
            SchemaVerdict verdict = rule.validate(message.bytes(), steps);
            return new CheckResult<>(verdict.faults(), verdict.steps(), !verdict.outOfSteps());
        }
    }

    record WhenCheck(Filter rule, Json message) implements MessageCheck<Boolean> {
        /** In a filter's own steps, which are smaller. */
        private static final long MAX_FILTER_STEPS = 5_000_000;

        /** A filter does not say how many steps it took, so it is held to have taken all that it was given. */
        @Override
        public CheckResult<Boolean> attempt(long steps) {
            Limits limits = new Limits(steps * MAX_FILTER_STEPS / MAX_STEPS, Limits.DEFAULT.results());
            try {
                return new CheckResult<>(rule.test(message.bytes(), limits), steps, true);
            } catch (JsonPathException e) {
                // The function is asked: a message must not get past it by being hard to read.
                return new CheckResult<>(true, steps, false);
            }
        }
    }

    /** Its cost follows from the message's size alone. */
    record KeyCheck(KeyPath rule, Json message) implements MessageCheck<Optional<Json>> {
        @Override
        public CheckResult<Optional<Json>> attempt(long steps) {
            return new CheckResult<>(rule.find(message), message.bytes().length / 8, true);
        }
    }
}
