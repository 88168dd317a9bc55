package dev.sluice.jsonpath.internal.plus;

import dev.sluice.jsonpath.JsonPathException;
import dev.sluice.jsonpath.Tree.Kind;
import dev.sluice.jsonpath.internal.eval.Chain;
import dev.sluice.jsonpath.internal.eval.Cursor;
import dev.sluice.jsonpath.internal.eval.Evaluation;
import dev.sluice.jsonpath.internal.eval.Expression;
import dev.sluice.jsonpath.internal.eval.Place;
import dev.sluice.jsonpath.internal.eval.Selector;
import dev.sluice.jsonpath.internal.eval.Values;
import java.util.List;
import java.util.Objects;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The selectors that only JSONPath Plus has. */
final class PlusSelectors {
    private PlusSelectors() {}

    /** An own property in JavaScript's sense: a member, or an index or the length of an array or string. */
    static final class Property implements Selector {
        final String name;

        private final Selector.@Nullable Index index;

        Property(String name) {
            this.name = name;
            this.index = isIndex(name) ? new Selector.Index(Long.parseLong(name)) : null;
        }

        private static boolean isIndex(String name) {
            int first = name.startsWith("-") ? 1 : 0;
            boolean digits = name.length() > first && name.length() <= 11;
            for (int i = first; digits && i < name.length(); i++) {
                digits = Cursor.isDigit(name.charAt(i));
            }
            return digits && (name.charAt(first) != '0' || name.length() == 1);
        }

        @Override
        public boolean select(Evaluation run, Object value, Kind kind, @Nullable Place<Object> at, Chain next) {
            Object key = name;
            Object child = null;
            if (kind == Kind.OBJECT) {
                child = run.tree.member(value, name);
            } else if (kind == Kind.ARRAY && index != null) {
                int position = index.within(run.tree.length(value));
                key = position;
                child = position < 0 ? null : run.tree.item(value, position);
            } else if (kind == Kind.ARRAY && name.equals("length")) {
                child = run.tree.valueOf(run.tree.length(value));
            } else if (kind == Kind.STRING && (index != null || name.equals("length"))) {
                String text = run.tree.asString(value);
                Object found = text.isEmpty() ? Values.Absent.NOTHING : of(run, text);
                child = found == Values.Absent.NOTHING ? null : run.tree.valueOf(found);
            }
            return child == null || next.accept(run, child, at == null ? null : at.named(child, key, key.toString()));
        }

        /** This property of a value in a filter. */
        Object of(Evaluation run, Object owner) {
            if (owner instanceof Values.Ref ref && ref.kind() == Kind.OBJECT) {
                return run.read(run.tree.member(ref.value(), name));
            } else if (index == null && !name.equals("length")) {
                return Values.Absent.NOTHING;
            }
            List<?> items = Coercions.items(run, owner);
            int length = items != null ? items.size() : owner instanceof String text ? text.length() : -1;
            if (length < 0) {
                return Values.Absent.NOTHING;
            } else if (index == null) {
                return length;
            }
            int position = index.within(length);
            if (position < 0) {
                return Values.Absent.NOTHING;
            }
            return items != null ? items.get(position) : ((String) owner).substring(position, position + 1);
        }
    }

    /** {@code [(expression)]}: the property that the expression names. */
    record Computed(Expression name) implements Selector {
        @Override
        public boolean select(Evaluation run, Object value, Kind kind, @Nullable Place<Object> at, Chain next) {
            Object computed = name.evaluate(run, value, at);
            if (run.takeFilterFailure()) {
                return true;
            }
            Property property = new Property(Coercions.text(run, computed));
            Selector selector = computed instanceof Number && kind == Kind.ARRAY && property.index != null
                    ? property.index
                    : property;
            return selector.select(run, value, kind, at, next);
        }
    }

    /** A slice. As after a union, the array itself counts as one of many if {@code ^} returns to it. */
    record Range(Selector.Slice slice) implements Selector {
        @Override
        public boolean select(Evaluation run, Object value, Kind kind, @Nullable Place<Object> at, Chain next) {
            return slice.select(run, value, kind, at == null ? null : at.withOneOfMany(true), next);
        }
    }

    /** {@code ^} */
    record Parent() implements Selector {
        @Override
        public boolean select(Evaluation run, Object value, Kind kind, @Nullable Place<Object> at, Chain next) {
            Place<Object> parent = Objects.requireNonNull(at).parent();
            return parent == null || next.accept(run, parent.value(), parent);
        }
    }

    /** {@code ~} */
    record OwnName() implements Selector {
        @Override
        public boolean select(Evaluation run, Object value, Kind kind, @Nullable Place<Object> at, Chain next) {
            Place<Object> place = Objects.requireNonNull(at);
            if (place.property() == null) {
                return true;
            }
            Object name = run.tree.valueOf(place.property());
            return next.accept(run, name, place.holdingName(name));
        }
    }

    /** {@code @number()} and its like. */
    record OfType(String type) implements Selector {
        static final List<String> NAMES = List.of(
                "null",
                "boolean",
                "number",
                "integer",
                "nonFinite",
                "string",
                "scalar",
                "array",
                "object",
                "undefined",
                "function",
                "other");

        @Override
        public boolean select(Evaluation run, Object value, Kind kind, @Nullable Place<Object> at, Chain next) {
            return !fits(run, value, kind, at) || next.accept(run, value, at == null ? null : at.withOneOfMany(false));
        }

        private boolean fits(Evaluation run, Object value, Kind kind, @Nullable Place<Object> at) {
            return switch (type) {
                case "null" -> kind == Kind.NULL;
                case "boolean" -> kind == Kind.BOOLEAN;
                case "number" -> kind == Kind.NUMBER && Double.isFinite(number(run, value));
                case "integer" -> kind == Kind.NUMBER && number(run, value) % 1 == 0;
                case "nonFinite" -> kind == Kind.NUMBER && !Double.isFinite(number(run, value));
                case "string" -> kind == Kind.STRING;
                case "scalar" -> kind != Kind.OBJECT && kind != Kind.ARRAY && kind != Kind.FUNCTION;
                case "array" -> kind == Kind.ARRAY;
                case "object" -> kind == Kind.OBJECT || kind == Kind.ARRAY;
                case "undefined" -> kind == Kind.UNDEFINED;
                case "function" -> kind == Kind.FUNCTION;
                default -> {
                    Predicate<Place<Object>> otherType = run.options.otherType();
                    if (otherType == null) {
                        throw new JsonPathException("@other() needs an otherTypeCallback");
                    }
                    yield otherType.test(Objects.requireNonNull(at));
                }
            };
        }

        private static double number(Evaluation run, Object value) {
            return run.tree.asNumber(value).doubleValue();
        }
    }
}
