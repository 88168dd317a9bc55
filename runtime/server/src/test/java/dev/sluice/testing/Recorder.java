package dev.sluice.testing;

import dev.sluice.api.port.Log;
import dev.sluice.internal.pipeline.Observer;
import dev.sluice.internal.pipeline.Publication;
import dev.sluice.internal.pipeline.Run;
import dev.sluice.internal.sandbox.Outcome;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BooleanSupplier;

/** Remembers what functions did, and lets a test wait for them without sleeping. */
public final class Recorder implements Observer {
    private final List<String> logs = new ArrayList<>();
    private final List<String> ran = new ArrayList<>();
    private final List<Publication> published = new ArrayList<>();
    private final List<Outcome.Failed> failures = new ArrayList<>();
    private int open;

    @Override
    public synchronized void started(Run run) {
        ran.add(run.function().name());
        open++;
        notifyAll();
    }

    @Override
    public synchronized void logged(Run run, Log.Level level, String text) {
        logs.add(text);
        notifyAll();
    }

    @Override
    public synchronized void published(Run run, Publication publication) {
        published.add(publication);
    }

    @Override
    public synchronized void decided(Run run, Outcome outcome) {
        if (outcome instanceof Outcome.Failed failure) {
            failures.add(failure);
        }
        notifyAll();
    }

    @Override
    public synchronized void drained(Run run) {
        open--;
        notifyAll();
    }

    /** Waits until every run has drained. */
    public Recorder drained() {
        await(() -> open == 0);
        return this;
    }

    /** Waits for a condition on what is recorded. The test's timeout ends a wait that is in vain. */
    public synchronized void await(BooleanSupplier condition) {
        try {
            while (!condition.getAsBoolean()) {
                wait();
            }
        } catch (InterruptedException e) {
            throw new AssertionError("gave up waiting; logs: " + logs + ", failures: " + failures, e);
        }
    }

    public synchronized List<String> logs() {
        return List.copyOf(logs);
    }

    /** The names of the functions that were invoked, in order. */
    public synchronized List<String> ran() {
        return List.copyOf(ran);
    }

    public synchronized List<Publication> publications() {
        return List.copyOf(published);
    }

    public synchronized List<Outcome.Failed> failures() {
        return List.copyOf(failures);
    }
}
