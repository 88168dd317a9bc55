package dev.sluice.internal.pipeline;

/**
 * What an event passes on to all that it causes.
 *
 * @param hops how many publishes and reroutes lie between it and the first event
 * @param fromFunction whether a function sent it, and not a client or the clock
 * @param urgent whether someone is waiting to see its After functions run, so that they go ahead of any backlog
 */
record Lineage(int hops, boolean fromFunction, boolean urgent, Observer observer) {
    static Lineage first(Observer observer) {
        return new Lineage(0, false, false, observer);
    }

    Lineage watchedBy(Observer watcher) {
        return new Lineage(hops, fromFunction, true, new Observers(observer, watcher));
    }

    Lineage rerouted() {
        return new Lineage(hops + 1, fromFunction, urgent, observer);
    }

    Lineage sentByFunction() {
        return new Lineage(hops + 1, true, urgent, observer);
    }

    /** For a stored job, of which only the hops are kept. */
    Lineage resumedAt(int storedHops) {
        return new Lineage(storedHops, storedHops > 0, urgent, observer);
    }
}
