package dev.sluice.internal.pipeline;

import dev.sluice.api.Json;
import dev.sluice.api.port.Log;
import dev.sluice.internal.sandbox.Event;
import dev.sluice.internal.sandbox.Outcome;
import dev.sluice.internal.store.Window;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;

/** Records all that follows from one event, in order, and knows when that has ended. */
public final class Trace implements Observer {
    /** Beyond any of these, what would go over it is left out. */
    public record Bounds(int items, int logLines, long bytes) {
        public static final Bounds NONE = new Bounds(Integer.MAX_VALUE, Integer.MAX_VALUE, Long.MAX_VALUE);
    }

    public sealed interface Item {
        Run run();
    }

    public record Started(Run run) implements Item {}

    public record Logged(Run run, Log.Level level, String text) implements Item {}

    public record Published(Run run, Publication publication) implements Item {}

    public record Scheduled(Run run, Scheduling scheduling) implements Item {}

    public record Cancelled(Run run, String id) implements Item {}

    /** A window that a message has joined. Its run comes too late for the trace. */
    public record Windowed(String function, Json key, Window window) {}

    /** {@code nanos} is the time since the run was started. */
    public record Decided(Run run, Outcome outcome, long nanos) implements Item {}

    private final Bounds bounds;
    private final CompletableFuture<Void> ended = new CompletableFuture<>();

    /** The event itself, and each run that has not drained. */
    private final AtomicInteger unfinished = new AtomicInteger(1);

    // Guarded by this.
    private final List<Item> items = new ArrayList<>(2);
    private final List<Windowed> windows = new ArrayList<>(0);
    private long counted;
    private long logLines;
    private long bytes;

    public Trace(Bounds bounds) {
        this.bounds = bounds;
    }

    /** To be called once, when the event has its result. Completes when every run that it led to has drained. */
    public CompletableFuture<Void> awaitRuns() {
        finishOne();
        return ended;
    }

    public synchronized List<Item> items() {
        return List.copyOf(items);
    }

    public synchronized int count() {
        return items.size();
    }

    public <T extends Item> List<T> items(Class<T> kind) {
        return items().stream().filter(kind::isInstance).map(kind::cast).toList();
    }

    /** Whether it has stayed within its bounds. */
    public synchronized boolean isWhole() {
        return hasRoom() && logLines <= bounds.logLines();
    }

    @Override
    public synchronized void started(Run run) {
        unfinished.incrementAndGet();
        add(
                new Started(run),
                run.event() instanceof Event.Message message ? message.body().bytes().length : 0);
    }

    @Override
    public synchronized void logged(Run run, Log.Level level, String text) {
        if (++logLines <= bounds.logLines()) {
            add(new Logged(run, level, text), text.length());
        }
    }

    @Override
    public synchronized void published(Run run, Publication publication) {
        add(new Published(run, publication), publication.message().bytes().length);
    }

    @Override
    public synchronized void scheduled(Run run, Scheduling scheduling) {
        add(new Scheduled(run, scheduling), scheduling.publication().message().bytes().length);
    }

    @Override
    public synchronized void cancelled(Run run, String id) {
        add(new Cancelled(run, id), id.length());
    }

    @Override
    public synchronized void windowed(String function, Json key, Window window) {
        counted++;
        bytes += key.bytes().length;
        if (hasRoom()) {
            windows.add(new Windowed(function, key, window));
        }
    }

    public synchronized List<Windowed> windows() {
        return List.copyOf(windows);
    }

    /** A run whose start was recorded always gets its outcome. */
    @Override
    public synchronized void decided(Run run, Outcome outcome) {
        if (hasRoom() || items.stream().anyMatch(item -> item.run().id() == run.id())) {
            items.add(new Decided(run, outcome, System.nanoTime() - run.startedNanos()));
            bytes += outcome instanceof Outcome.Passed passed && passed.message() != null
                    ? passed.message().bytes().length
                    : 0;
        }
    }

    @Override
    public void waiting(CompletableFuture<?> turn) {
        unfinished.incrementAndGet();
        var _ = turn.thenRun(this::finishOne);
    }

    @Override
    public void drained(Run run) {
        finishOne();
    }

    private void add(Item item, int size) {
        counted++;
        bytes += size;
        if (hasRoom()) {
            items.add(item);
        }
    }

    private boolean hasRoom() {
        return counted <= bounds.items() && bytes <= bounds.bytes();
    }

    private void finishOne() {
        if (unfinished.decrementAndGet() == 0) {
            ended.complete(null);
        }
    }
}
