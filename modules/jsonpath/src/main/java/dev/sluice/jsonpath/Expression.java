package dev.sluice.jsonpath;

import org.jspecify.annotations.Nullable;

/** A part of a filter that has a value, in one of the forms that {@link Values} lists. */
interface Expression {
    Object evaluate(Run run, Object current, @Nullable Node<Object> at);

    record Literal(Object value) implements Expression {
        @Override
        public Object evaluate(Run run, Object current, @Nullable Node<Object> at) {
            return value;
        }
    }
}
