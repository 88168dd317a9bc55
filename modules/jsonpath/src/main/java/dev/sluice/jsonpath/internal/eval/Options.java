package dev.sluice.jsonpath.internal.eval;

import dev.sluice.jsonpath.Limits;
import dev.sluice.jsonpath.Tree;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** What a {@link dev.sluice.jsonpath.Context} holds, for the evaluator to read. */
public record Options<N>(
        Tree<N> tree,
        Limits limits,
        @Nullable Function<String, @Nullable N> variables,
        @Nullable Predicate<Place<N>> otherType,
        boolean ignoresFilterErrors) {}
