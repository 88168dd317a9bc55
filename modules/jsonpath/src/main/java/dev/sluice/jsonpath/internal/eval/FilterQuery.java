package dev.sluice.jsonpath.internal.eval;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A path inside a filter. As a condition it asks for any match; as an expression it is the only match, or nothing. */
public final class FilterQuery implements Condition, Expression {
    private final boolean fromRoot;
    private final Chain chain;
    private final Selector.Single @Nullable [] singles;

    public FilterQuery(boolean fromRoot, List<Selector> selectors) {
        this.fromRoot = fromRoot;
        this.chain = Chain.of(selectors);
        Selector.Single[] found = new Selector.Single[selectors.size()];
        int count = 0;
        for (Selector selector : selectors) {
            if (selector instanceof Selector.Single single) {
                found[count++] = single;
            }
        }
        this.singles = count == found.length ? found : null;
    }

    /** Whether it is made of names and indexes alone. */
    public boolean isSingular() {
        return singles != null;
    }

    @Override
    public boolean holds(Evaluation run, Object current, @Nullable Place<Object> at) {
        return singles != null
                ? follow(run, current, singles) != null
                : !run.search(chain, start(run, current), null, (value, place) -> false);
    }

    @Override
    public Object evaluate(Evaluation run, Object current, @Nullable Place<Object> at) {
        if (singles != null) {
            return run.read(follow(run, current, singles));
        }
        List<Object> found = new ArrayList<>(2);
        run.search(chain, start(run, current), null, (value, place) -> found.add(value) && found.size() < 2);
        return run.read(found.size() == 1 ? found.get(0) : null);
    }

    public long count(Evaluation run, Object current) {
        long[] count = {0};
        run.search(chain, start(run, current), null, (value, place) -> ++count[0] > 0);
        return count[0];
    }

    private Object start(Evaluation run, Object current) {
        return fromRoot ? run.root : current;
    }

    private @Nullable Object follow(Evaluation run, Object current, Selector.Single[] steps) {
        run.charge(1 + steps.length);
        Object value = start(run, current);
        for (int i = 0; value != null && i < steps.length; i++) {
            value = steps[i].child(run.tree, value, run.tree.kind(value));
        }
        return value;
    }
}
