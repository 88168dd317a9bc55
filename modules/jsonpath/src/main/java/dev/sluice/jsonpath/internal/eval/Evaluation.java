package dev.sluice.jsonpath.internal.eval;

import com.fasterxml.jackson.databind.JsonNode;
import dev.sluice.jsonpath.JsonPathException;
import dev.sluice.jsonpath.Tree;
import dev.sluice.jsonpath.Tree.Kind;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The state of one evaluation: the document, what is left of the budgets, and where matches go. */
public final class Evaluation {
    /** Bounds the stack, and is how a cycle shows. Jackson's parser stops at the same depth. */
    static final int MAX_DEPTH = 1000;

    private static final int STEPS_BETWEEN_CHECKPOINTS = 4096;
    private static final int CHARACTERS_PER_STEP = 8;

    /** Takes a match, and answers whether to look for more. */
    interface Sink {
        boolean accept(Object value, @Nullable Place<Object> at);
    }

    public final Options<Object> options;
    public final Tree<Object> tree;
    public final Object root;

    /** Set when a JSONPath Plus filter reads through a missing value. Cheaper than the exception that it stands for. */
    public boolean filterFailed;

    private Sink sink = (value, at) -> false;
    private long steps;
    private long nextCheck;
    private int depth;
    private @Nullable Object[] ancestors = {};

    @SuppressWarnings("unchecked") // A tree is only ever handed values that came from it.
    public <N> Evaluation(N root, Options<N> options) {
        this.options = (Options<Object>) options;
        this.tree = this.options.tree();
        this.root = root;
        this.nextCheck = Math.min(STEPS_BETWEEN_CHECKPOINTS, options.limits().steps());
    }

    /** Runs a chain from {@code start}. Places are worked out only if {@code at} is given. False if stopped early. */
    boolean search(Chain chain, Object start, @Nullable Place<Object> at, Sink matches) {
        Sink outer = sink;
        sink = matches;
        boolean finished = chain.accept(this, start, at);
        sink = outer;
        return finished;
    }

    public List<Object> values(Chain chain, Object start, @Nullable Place<Object> at) {
        List<Object> values = new ArrayList<>();
        search(chain, start, at, (value, place) -> collect(values, value));
        return values;
    }

    public List<Place<Object>> nodes(Chain chain, Place<Object> start) {
        List<Place<Object>> nodes = new ArrayList<>();
        search(chain, start.value(), start, (value, at) -> collect(nodes, Objects.requireNonNull(at)));
        return nodes;
    }

    public <T> boolean collect(List<T> results, T result) {
        if (results.size() == options.limits().results()) {
            throw new JsonPathException("the path matches more than " + results.size() + " values, which is the limit");
        }
        return results.add(result);
    }

    boolean emit(Object value, @Nullable Place<Object> at) {
        return sink.accept(value, at);
    }

    /** Whether the filter just evaluated has failed, which is then forgotten. */
    public boolean takeFilterFailure() {
        boolean failed = filterFailed;
        filterFailed = false;
        return failed;
    }

    /** Reports a fault in a filter's own text: an error, unless those are ignored or the filter has failed already. */
    public Object filterError(String problem) {
        if (!filterFailed && !options.ignoresFilterErrors()) {
            throw new JsonPathException(problem);
        }
        filterFailed = true;
        return Values.Absent.NOTHING;
    }

    public void charge(long work) {
        steps += work;
        if (steps > nextCheck) {
            long limit = options.limits().steps();
            if (steps > limit) {
                throw new JsonPathException("the path takes more than " + limit + " steps, which is the limit");
            }
            nextCheck = Math.min(steps + STEPS_BETWEEN_CHECKPOINTS, limit);
            tree.checkpoint();
        }
    }

    public void chargeText(long characters) {
        charge(1 + characters / CHARACTERS_PER_STEP);
    }

    /** Notes that a recursive walk goes into an array or object. Pair it with {@link #leave}. */
    public void enter(Object container) {
        if (depth == ancestors.length) {
            if (depth == MAX_DEPTH) {
                throw tooDeep();
            }
            ancestors = Arrays.copyOf(ancestors, Math.min(MAX_DEPTH, depth * 2 + 8));
        }
        ancestors[depth++] = container;
    }

    public void leave() {
        depth--;
    }

    /** Looking for a cycle only now keeps the cost of identity checks out of every ordinary walk. */
    private JsonPathException tooDeep() {
        // Nested walks may each enter a container once, so it takes more repeats than that to show a cycle.
        Object suspect = ancestors[depth - 1];
        boolean cyclic = !(suspect instanceof JsonNode)
                && Arrays.stream(ancestors)
                                .filter(other -> Objects.equals(other, suspect))
                                .count()
                        > 2;
        return new JsonPathException(
                cyclic
                        ? "the document is cyclic: an object contains itself"
                        : "the document is cyclic or nests deeper than " + MAX_DEPTH + " levels, which is the limit");
    }

    /** A value of the document in the form that expressions work on: see {@link Values}. */
    public Object read(@Nullable Object value) {
        if (value == null) {
            return Values.Absent.NOTHING;
        }
        Kind kind = tree.kind(value);
        return switch (kind) {
            case STRING -> tree.asString(value);
            case NUMBER -> tree.asNumber(value);
            case BOOLEAN -> tree.asBoolean(value);
            case NULL -> Values.Absent.NULL;
            case UNDEFINED -> Values.Absent.NOTHING;
            case ARRAY, OBJECT, FUNCTION, OTHER -> new Values.Ref(value, kind);
        };
    }
}
