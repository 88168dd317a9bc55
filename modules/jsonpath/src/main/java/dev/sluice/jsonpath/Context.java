package dev.sluice.jsonpath;

import com.fasterxml.jackson.databind.JsonNode;
import dev.sluice.jsonpath.internal.eval.JacksonTree;
import dev.sluice.jsonpath.internal.eval.Options;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** How queries run: on what kind of tree, within what limits, and with what JSONPath Plus extras. Immutable. */
public final class Context<N> {
    private static final Context<JsonNode> JACKSON = of(JacksonTree.INSTANCE);

    final Options<N> options;

    private Context(Options<N> options) {
        this.options = options;
    }

    public static Context<JsonNode> jackson() {
        return JACKSON;
    }

    public static <N> Context<N> of(Tree<N> tree) {
        return new Context<>(new Options<>(tree, Limits.DEFAULT, null, null, false));
    }

    public Context<N> withLimits(Limits limits) {
        return new Context<>(new Options<>(
                options.tree(), limits, options.variables(), options.otherType(), options.ignoresFilterErrors()));
    }

    /** Gives values to the bare names in JSONPath Plus filters. The function answers null for an unknown name. */
    public Context<N> withVariables(Function<String, @Nullable N> variables) {
        return new Context<>(new Options<>(
                options.tree(), options.limits(), variables, options.otherType(), options.ignoresFilterErrors()));
    }

    /** Decides what the JSONPath Plus selector {@code @other()} keeps. */
    public Context<N> withOtherType(Predicate<Node<N>> otherType) {
        return new Context<>(new Options<>(
                options.tree(),
                options.limits(),
                options.variables(),
                place -> otherType.test(Node.of(place)),
                options.ignoresFilterErrors()));
    }

    /** Makes a JSONPath Plus filter that uses an unknown name or method not match, where it would have failed. */
    public Context<N> ignoringFilterErrors() {
        return new Context<>(
                new Options<>(options.tree(), options.limits(), options.variables(), options.otherType(), true));
    }
}
