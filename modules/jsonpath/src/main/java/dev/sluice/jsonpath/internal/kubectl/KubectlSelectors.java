package dev.sluice.jsonpath.internal.kubectl;

import dev.sluice.jsonpath.JsonPathException;
import dev.sluice.jsonpath.Tree.Kind;
import dev.sluice.jsonpath.internal.eval.Chain;
import dev.sluice.jsonpath.internal.eval.Evaluation;
import dev.sluice.jsonpath.internal.eval.Place;
import dev.sluice.jsonpath.internal.eval.Selector;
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
