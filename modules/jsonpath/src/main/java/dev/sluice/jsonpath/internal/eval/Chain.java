package dev.sluice.jsonpath.internal.eval;

import dev.sluice.jsonpath.Tree.Kind;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The segments of a path that are still to be applied. */
public final class Chain {
    static final Chain END = new Chain(null, null);

    private final @Nullable Selector selector;
    private final Chain rest;

    private Chain(@Nullable Selector selector, @Nullable Chain rest) {
        this.selector = selector;
        this.rest = rest == null ? this : rest;
    }

    public static Chain of(List<Selector> selectors) {
        Chain chain = END;
        for (int i = selectors.size() - 1; i >= 0; i--) {
            chain = new Chain(selectors.get(i), chain);
        }
        return chain;
    }

    /** Passes a value down the chain, and answers whether to go on. */
    public boolean accept(Evaluation run, Object value, @Nullable Place<Object> at) {
        run.charge(1);
        return selector == null ? run.emit(value, at) : selector.select(run, value, run.tree.kind(value), at, rest);
    }

    /** The same, where the tree has already been asked for the kind. */
    boolean accept(Evaluation run, Object value, Kind kind, @Nullable Place<Object> at) {
        run.charge(1);
        return selector == null ? run.emit(value, at) : selector.select(run, value, kind, at, rest);
    }
}
