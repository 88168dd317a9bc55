package dev.sluice.jsonpath;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** How queries run: on what kind of tree, within what limits, and with what JSONPath Plus extras. Immutable. */
public final class Context<N> {
    private static final Context<JsonNode> JACKSON = of(JacksonTree.INSTANCE);

    final Tree<N> tree;
    final Limits limits;
    final @Nullable Function<String, @Nullable N> variables;
    final @Nullable Predicate<Node<N>> otherType;
    final boolean ignoresFilterErrors;

    private Context(
            Tree<N> tree,
            Limits limits,
            @Nullable Function<String, @Nullable N> variables,
            @Nullable Predicate<Node<N>> otherType,
            boolean ignoresFilterErrors) {
        this.tree = tree;
        this.limits = limits;
        this.variables = variables;
        this.otherType = otherType;
        this.ignoresFilterErrors = ignoresFilterErrors;
    }

    public static Context<JsonNode> jackson() {
        return JACKSON;
    }

    public static <N> Context<N> of(Tree<N> tree) {
        return new Context<>(tree, Limits.DEFAULT, null, null, false);
    }

    public Context<N> withLimits(Limits limits) {
        return new Context<>(tree, limits, variables, otherType, ignoresFilterErrors);
    }

    /** Gives values to the bare names in JSONPath Plus filters. The function answers null for an unknown name. */
    public Context<N> withVariables(Function<String, @Nullable N> variables) {
        return new Context<>(tree, limits, variables, otherType, ignoresFilterErrors);
    }

    /** Decides what the JSONPath Plus selector {@code @other()} keeps. */
    public Context<N> withOtherType(Predicate<Node<N>> otherType) {
        return new Context<>(tree, limits, variables, otherType, ignoresFilterErrors);
    }

    /** Makes a JSONPath Plus filter that uses an unknown name or method not match, where it would have failed. */
    public Context<N> ignoringFilterErrors() {
        return new Context<>(tree, limits, variables, otherType, true);
    }
}
