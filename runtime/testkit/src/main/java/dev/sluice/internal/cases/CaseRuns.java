package dev.sluice.internal.cases;

import dev.sluice.internal.pipeline.Observer;
import dev.sluice.internal.pipeline.Observers;
import dev.sluice.internal.pipeline.Publication;
import dev.sluice.internal.pipeline.Refusal;
import dev.sluice.internal.pipeline.Run;
import dev.sluice.internal.pipeline.Trace;
import dev.sluice.internal.sandbox.Outcome;
import java.util.Collections;
import java.util.List;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** Follows the runs of one case: what they did, which of them a step must wait for, and which came only of time passing. */
final class CaseRuns implements Observer {
    private static final Trace.Bounds BOUNDS = new Trace.Bounds(Integer.MAX_VALUE, 10_000, Long.MAX_VALUE);

    /** How much one step may lead to. */
    private static final int MAX_ITEMS = 200_000;

    private final Trace trace = new Trace(BOUNDS);
    private final Queue<Publication> cameDue = new ConcurrentLinkedQueue<>();
    private final Set<Long> undecided = ConcurrentHashMap.newKeySet();
    private final Set<Long> unprompted = ConcurrentHashMap.newKeySet();
    private final Set<Long> undrained = ConcurrentHashMap.newKeySet();
    private volatile boolean startsUnprompted;
    private int itemsRead;

    /** What the pipeline must tell. */
    Observer observer() {
        return new Observers(trace, this);
    }

    @Override
    public void started(Run run) {
        undrained.add(run.id());
        (startsUnprompted ? unprompted : undecided).add(run.id());
    }

    @Override
    public void decided(Run run, Outcome outcome) {
        undecided.remove(run.id());
    }

    @Override
    public void drained(Run run) {
        undrained.remove(run.id());
    }

    @Override
    public void cameDue(Publication publication) {
        cameDue.add(publication);
    }

    /** The runs that start during {@code work} are no event's own. */
    void unprompted(Runnable work) {
        boolean before = startsUnprompted;
        startsUnprompted = true;
        try {
            work.run();
        } finally {
            startsUnprompted = before;
        }
    }

    /** Whether every run that an event led to has given its verdict. */
    boolean haveDecided() {
        return undecided.isEmpty();
    }

    /** True once the runs that are open now have drained, and those that they lead to have given their verdicts. */
    BooleanSupplier whenOpenOnesHaveDrained() {
        Set<Long> open = Set.copyOf(undrained);
        return () -> Collections.disjoint(open, undrained) && haveDecided();
    }

    boolean areRunningAway() {
        return trace.count() - itemsRead > MAX_ITEMS;
    }

    /** Adds what has happened since the last call. {@code refusal} is what the event got, if it was refused. */
    void addTo(CaseRecord record, @Nullable Refusal refusal) {
        if (areRunningAway()) {
            record.mishaps.add(
                    "functions went on running, and were stopped; does a message schedule itself with no delay?");
        }
        List<Trace.Item> items = trace.items();
        record.add(items.subList(itemsRead, items.size()), refusal, run -> unprompted.contains(run.id()));
        itemsRead = items.size();
        record.published.addAll(cameDue);
        cameDue.clear();
    }
}
