package dev.sluice.jsonpath.internal.plus;

import dev.sluice.jsonpath.internal.eval.Evaluation;
import dev.sluice.jsonpath.internal.eval.Selector;
import dev.sluice.jsonpath.internal.eval.Values;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;

/** The methods of arrays in JSONPath Plus filters. None changes its array. */
public final class ArrayMethods {
    interface Method {
        Object apply(Evaluation run, List<?> items, Arguments arguments);
    }

    public static final Map<String, Method> ALL = Map.of(
            "at",
            (run, items, with) -> {
                int at = new Selector.Index(with.integer(0, 0)).within(items.size());
                return at < 0 ? Values.Absent.NOTHING : items.get(at);
            },
            "includes",
            (run, items, with) -> indexOf(run, items, with.get(0), with.relativePosition(1, 0, items.size()), 1) >= 0,
            "indexOf",
            (run, items, with) -> indexOf(run, items, with.get(0), with.relativePosition(1, 0, items.size()), 1),
            "lastIndexOf",
            (run, items, with) -> {
                int from = with.integer(1, -1);
                return indexOf(
                        run, items, with.get(0), from < 0 ? items.size() + from : Math.min(from, items.size() - 1), -1);
            },
            "join",
            (run, items, with) -> Coercions.join(run, items, with.has(0) ? with.text(0) : ",", false),
            "slice",
            (run, items, with) -> {
                int from = with.relativePosition(0, 0, items.size());
                return items.subList(from, Math.max(from, with.relativePosition(1, items.size(), items.size())));
            },
            "concat",
            (run, items, with) -> flatten(run, with.all(), 1, flatten(run, items, 0, new ArrayList<>())),
            "flat",
            (run, items, with) -> flatten(run, items, with.integer(0, 1), new ArrayList<>()),
            "toReversed",
            (run, items, with) -> reversed(items),
            "toSorted",
            ArrayMethods::sorted);

    private ArrayMethods() {}

    static int indexOf(Evaluation run, List<?> items, Object wanted, int from, int direction) {
        for (int i = from; i >= 0 && i < items.size(); i += direction) {
            run.charge(1);
            if (Coercions.same(run, items.get(i), wanted)) {
                return i;
            }
        }
        return -1;
    }

    private static Object sorted(Evaluation run, List<?> items, Arguments with) {
        if (with.has(0)) {
            return run.filterError("toSorted() takes no comparison in a filter");
        }
        List<Object> sorted = flatten(run, items, 0, new ArrayList<>());
        sorted.sort((a, b) -> (int) Coercions.order(run, Coercions.text(run, a), Coercions.text(run, b)));
        return sorted;
    }

    private static List<Object> flatten(Evaluation run, List<?> items, int depth, List<Object> into) {
        for (Object item : items) {
            run.charge(1);
            List<?> inner = depth > 0 ? Coercions.items(run, item) : null;
            if (inner == null) {
                run.collect(into, item);
            } else {
                run.enter(item);
                flatten(run, inner, depth - 1, into);
                run.leave();
            }
        }
        return into;
    }

    private static List<Object> reversed(List<?> items) {
        List<Object> copy = new ArrayList<>(items);
        Collections.reverse(copy);
        return copy;
    }
}
