package dev.sluice.jsonpath.internal.kubectl;

import dev.sluice.jsonpath.JsonPathException;
import dev.sluice.jsonpath.Tree.Kind;
import dev.sluice.jsonpath.internal.eval.Chain;
import dev.sluice.jsonpath.internal.eval.Evaluation;
import dev.sluice.jsonpath.internal.eval.Expression;
import dev.sluice.jsonpath.internal.eval.FilterQuery;
import dev.sluice.jsonpath.internal.eval.Place;
import dev.sluice.jsonpath.internal.eval.Selector;
import dev.sluice.jsonpath.internal.eval.Values;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The selectors that only kubectl has. */
final class KubectlSelectors {
    private KubectlSelectors() {}

    /** An index that must be inside the array. */
    record CheckedIndex(Selector.Index index) implements Selector {
        @Override
        public boolean select(Evaluation run, Object value, Kind kind, @Nullable Place<Object> at, Chain next) {
            if (kind == Kind.ARRAY && index.within(run.tree.length(value)) < 0) {
                throw new JsonPathException(
                        "array index out of bounds: index " + index.index() + ", length " + run.tree.length(value));
            }
            return index.select(run, value, kind, at, next);
        }
    }

    /** A slice that must not start after its end. */
    record CheckedSlice(Selector.Slice slice) implements Selector {
        @Override
        public boolean select(Evaluation run, Object value, Kind kind, @Nullable Place<Object> at, Chain next) {
            Long start = slice.start();
            Long end = slice.end();
            if (kind == Kind.ARRAY && start != null && start != 0 && end != null) {
                int length = run.tree.length(value);
                long from = start < 0 ? start + length : start;
                long to = end < 0 ? end + length : end;
                if (from > to) {
                    throw new JsonPathException("starting index " + from + " is greater than ending index " + to);
                }
            }
            return slice.select(run, value, kind, at, next);
        }
    }

    /** One side of a comparison, which must not match several values. */
    record OnlyMatch(FilterQuery query) implements Expression {
        @Override
        public Object evaluate(Evaluation run, Object current, @Nullable Place<Object> at) {
            Object value = query.evaluate(run, current, at);
            if (value == Values.Absent.NOTHING && query.count(run, current) > 1) {
                throw new JsonPathException("can only compare one element at a time");
            }
            return value;
        }
    }

    /** A whole path as one selector. */
    record Through(Chain path) implements Selector {
        @Override
        public boolean select(Evaluation run, Object value, Kind kind, @Nullable Place<Object> at, Chain next) {
            for (Place<Object> found : run.nodes(path, at == null ? Place.root(value) : at)) {
                if (!next.accept(run, found.value(), at == null ? null : found)) {
                    return false;
                }
            }
            return true;
        }
    }

    /** A union in kubectl's order: its first selector on everything that {@code inputs} matches, then its second. */
    record EachInTurn(Chain inputs, List<Selector> selectors) implements Selector {
        @Override
        public boolean select(Evaluation run, Object value, Kind kind, @Nullable Place<Object> at, Chain next) {
            List<Place<Object>> found = run.nodes(inputs, at == null ? Place.root(value) : at);
            for (Selector selector : selectors) {
                run.charge(1 + found.size());
                for (Place<Object> input : found) {
                    if (!selector.select(
                            run, input.value(), run.tree.kind(input.value()), at == null ? null : input, next)) {
                        return false;
                    }
                }
            }
            return true;
        }
    }
}
