package dev.sluice.jsonpath.internal.eval;

import dev.sluice.jsonpath.Tree;
import dev.sluice.jsonpath.Tree.Kind;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** One step of a path. Those declared here are shared by the dialects. */
public interface Selector {
    /**
     * Hands what it selects from {@code value} to {@code next}, and answers false as soon as that does.
     *
     * @param at the place of the value, or null when nobody will ask for places
     */
    boolean select(Evaluation run, Object value, Kind kind, @Nullable Place<Object> at, Chain next);

    /** A selector of one child at most. */
    interface Single extends Selector {
        @Nullable
        Object child(Tree<Object> tree, Object value, Kind kind);
    }

    record Name(String name) implements Single {
        @Override
        public @Nullable Object child(Tree<Object> tree, Object value, Kind kind) {
            return kind == Kind.OBJECT ? tree.member(value, name) : null;
        }

        @Override
        public boolean select(Evaluation run, Object value, Kind kind, @Nullable Place<Object> at, Chain next) {
            Object child = child(run.tree, value, kind);
            return child == null || next.accept(run, child, at == null ? null : at.named(child, name, name));
        }
    }

    /** A negative index counts from the end. */
    record Index(long index) implements Single {
        @Override
        public @Nullable Object child(Tree<Object> tree, Object value, Kind kind) {
            int position = kind == Kind.ARRAY ? within(tree.length(value)) : -1;
            return position < 0 ? null : tree.item(value, position);
        }

        @Override
        public boolean select(Evaluation run, Object value, Kind kind, @Nullable Place<Object> at, Chain next) {
            int position = kind == Kind.ARRAY ? within(run.tree.length(value)) : -1;
            if (position < 0) {
                return true;
            }
            Object child = run.tree.item(value, position);
            return next.accept(run, child, at == null ? null : at.named(child, position, position));
        }

        /** The position in an array of that length, or -1. */
        public int within(int length) {
            long position = index < 0 ? length + index : index;
            return position >= 0 && position < length ? (int) position : -1;
        }
    }

    record Slice(@Nullable Long start, @Nullable Long end, long step) implements Selector {
        @Override
        public boolean select(Evaluation run, Object value, Kind kind, @Nullable Place<Object> at, Chain next) {
            if (kind != Kind.ARRAY || step == 0) {
                return true;
            }
            int length = run.tree.length(value);
            long from = start == null ? (step > 0 ? 0 : length - 1) : bound(start, length);
            long to = end == null ? (step > 0 ? length : -1) : bound(end, length);
            for (long i = from; step > 0 ? i < to : i > to; i += step) {
                Object item = run.tree.item(value, (int) i);
                if (!next.accept(run, item, at == null ? null : at.listed(item, (int) i))) {
                    return false;
                }
            }
            return true;
        }

        private long bound(long index, int length) {
            long position = index < 0 ? length + index : index;
            return step > 0 ? JsNumbers.clamp(position, 0, length) : JsNumbers.clamp(position, -1, length - 1);
        }
    }

    /** The children that pass a test; all of them when there is none. */
    record Children(@Nullable Condition test) implements Selector {
        public static final Children ALL = new Children(null);

        @Override
        public boolean select(Evaluation run, Object value, Kind kind, @Nullable Place<Object> at, Chain next) {
            if (kind == Kind.ARRAY) {
                for (int i = 0, length = run.tree.length(value); i < length; i++) {
                    Object item = run.tree.item(value, i);
                    if (!offer(run, item, at == null ? null : at.listed(item, i), next)) {
                        return false;
                    }
                }
            } else if (kind == Kind.OBJECT) {
                for (var members = run.tree.members(value); members.hasNext(); ) {
                    Map.Entry<String, Object> member = members.next();
                    Object child = member.getValue();
                    if (!offer(run, child, at == null ? null : at.listed(child, member.getKey()), next)) {
                        return false;
                    }
                }
            }
            return true;
        }

        private boolean offer(Evaluation run, Object child, @Nullable Place<Object> at, Chain next) {
            if (test != null) {
                run.charge(1);
                if (!test.holds(run, child, at)) {
                    return true;
                }
            }
            return next.accept(run, child, at);
        }
    }

    record Union(List<Selector> selectors) implements Selector {
        public static Selector of(List<Selector> selectors) {
            return selectors.size() == 1 ? selectors.get(0) : new Union(List.copyOf(selectors));
        }

        @Override
        public boolean select(Evaluation run, Object value, Kind kind, @Nullable Place<Object> at, Chain next) {
            run.charge(selectors.size());
            Place<Object> place = at == null ? null : at.withOneOfMany(true);
            for (Selector selector : selectors) {
                if (!selector.select(run, value, kind, place, next)) {
                    return false;
                }
            }
            return true;
        }
    }

    /**
     * A value, then each array, object and null below it, parents first. Other values have nothing to select from.
     * Neither has null, but a JSONPath Plus path that ends in {@code ..} lists it.
     */
    record Descent() implements Selector {
        @Override
        public boolean select(Evaluation run, Object value, Kind kind, @Nullable Place<Object> at, Chain next) {
            // Listed before the next selector looks, so that a tree can answer it from the same listing.
            Iterator<Map.Entry<String, Object>> members = kind == Kind.OBJECT ? run.tree.members(value) : null;
            boolean more = next.accept(run, value, kind, at);
            if (members != null) {
                run.enter(value);
                while (more && members.hasNext()) {
                    Map.Entry<String, Object> member = members.next();
                    Object child = member.getValue();
                    more = visit(run, child, at == null ? null : at.listed(child, member.getKey()), next);
                }
                run.leave();
            } else if (kind == Kind.ARRAY) {
                run.enter(value);
                for (int i = 0, length = run.tree.length(value); more && i < length; i++) {
                    Object item = run.tree.item(value, i);
                    more = visit(run, item, at == null ? null : at.listed(item, i), next);
                }
                run.leave();
            }
            return more;
        }

        private boolean visit(Evaluation run, Object child, @Nullable Place<Object> at, Chain next) {
            run.charge(1);
            Kind kind = run.tree.kind(child);
            return (kind != Kind.OBJECT && kind != Kind.ARRAY && kind != Kind.NULL)
                    || select(run, child, kind, at, next);
        }
    }

    /** The member of that very name if there is one, and otherwise what the text means as syntax. */
    record MemberOr(String name, Selector otherwise) implements Selector {
        @Override
        public boolean select(Evaluation run, Object value, Kind kind, @Nullable Place<Object> at, Chain next) {
            Object child = kind == Kind.OBJECT ? run.tree.member(value, name) : null;
            return child == null
                    ? otherwise.select(run, value, kind, at, next)
                    : next.accept(run, child, at == null ? null : at.named(child, name, name));
        }
    }
}
