package dev.sluice.jsonpath.internal.eval;

import org.jspecify.annotations.Nullable;

/** A part of a filter that has a value, in one of the forms that {@link Values} lists. */
public interface Expression {
    Object evaluate(Evaluation run, Object current, @Nullable Place<Object> at);

    record Literal(Object value) implements Expression {
        @Override
        public Object evaluate(Evaluation run, Object current, @Nullable Place<Object> at) {
            return value;
        }
    }
}
