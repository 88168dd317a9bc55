package dev.sluice.internal.pipeline;

import org.jspecify.annotations.Nullable;

/**
 * What an event passes on to all that it causes.
 *
 * @param hops how many publishes and reroutes lie between it and the first event
 * @param fromFunction whether a function sent it, and not a client or the clock
 * @param urgent whether someone is waiting to see its After functions run, so that they go ahead of any backlog
 * @param repeat null unless a scheduled message is among its causes
 * @param delivery the job of the scheduled message that is being published, or 0
 */
record Lineage(
        int hops,
        boolean fromFunction,
        boolean urgent,
        @Nullable Repeat repeat,
        long delivery,
        Observer observer) {
    /**
     * The one scheduled message that may be scheduled again at no cost in hops. Since a message replaces the one that
     * waits under its id, that can go on for ever but cannot multiply.
     *
     * @param id empty if there is none, because one scheduled message led to another
     */
    record Repeat(String id, int hops) {
        static final Repeat NONE = new Repeat("", 0);
    }

    static Lineage first(Observer observer) {
        return new Lineage(0, false, false, null, 0, observer);
    }

    Lineage watchedBy(Observer watcher) {
        return new Lineage(hops, fromFunction, true, repeat, delivery, new Observers(observer, watcher));
    }

    Lineage rerouted() {
        return new Lineage(hops + 1, fromFunction, urgent, repeat, delivery, observer);
    }

    Lineage sentByFunction() {
        return new Lineage(hops + 1, true, urgent, repeat, delivery, observer);
    }

    Lineage delivering(long job) {
        return new Lineage(hops, fromFunction, urgent, repeat, job, observer);
    }

    boolean repeats(String id) {
        return repeat != null && repeat.id().equals(id);
    }

    Lineage scheduledAs(String id) {
        if (repeat != null && repeats(id)) {
            return new Lineage(repeat.hops(), true, urgent, repeat, delivery, observer);
        }
        return new Lineage(
                hops + 1, true, urgent, repeat == null ? new Repeat(id, hops + 1) : Repeat.NONE, delivery, observer);
    }

    /** For a stored job, which keeps only these. */
    Lineage resumedAt(int storedHops, @Nullable Repeat storedRepeat) {
        return new Lineage(storedHops, storedHops > 0, urgent, storedRepeat, delivery, observer);
    }
}
