package dev.sluice.internal.relay;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.sluice.internal.connector.SourceRecord;
import dev.sluice.internal.manifest.SourceSpec;
import dev.sluice.internal.pipeline.CommitGate;
import dev.sluice.internal.pipeline.Receipt;
import dev.sluice.internal.pipeline.Refusal;
import dev.sluice.internal.store.Commit;
import dev.sluice.internal.store.Space;
import dev.sluice.internal.store.StoreException;
import dev.sluice.internal.store.StoredMessage;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Objects;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The records of one lane, from their arrival to their acknowledgement.
 *
 * <p>A record is <em>prepared</em> (decoded, checked and run through the Before functions), then <em>written</em> (as a
 * message, as a dead letter, or to the sinks), then acknowledged. Many are at each stage at once, and they enter each in
 * order. Every commit names the position of the one before it, so when one fails the store refuses those behind it too,
 * and all are written again after a pause.
 *
 * <p>Other threads only change a slot's state and call {@link #advance}. Whichever gets there first does the work, outside
 * the lock, so calls to the pipeline and to the client are made by one thread at a time and in order.
 */
final class SourceLane {
    /** What becomes of a record. A failure means that it is to be tried again. */
    @FunctionalInterface
    private interface Write {
        CompletableFuture<?> start(Commit.@Nullable Position position);
    }

    private enum Stage {
        WAITING,
        PREPARING,
        READY,
        WRITING,
        DONE
    }

    private static final class Slot {
        final Arrival arrival;
        final long position;
        final CompletableFuture<Void> acknowledged = new CompletableFuture<>();

        // Guarded by the lane.
        Stage stage = Stage.WAITING;

        @Nullable
        Write write;

        @Nullable
        CompletableFuture<?> writing;

        @Nullable
        CompletableFuture<Receipt> atGate;

        // Only the attempt that is under way touches these.
        int failures;
        int refusals;

        Slot(Arrival arrival, long position) {
            this.arrival = arrival;
            this.position = position;
        }
    }

    private final SourceSpec source;
    private final RelayParts parts;
    private final RelayStatus status;
    private final PassThrough sinks;
    private final String row;
    private final String idPrefix;
    private final AtomicInteger turns = new AtomicInteger();
    private final CompletableFuture<Void> ended = new CompletableFuture<>();

    // Guarded by this. A slot is in one of the three queues, and they are in the order of arrival from last to first.
    private final Deque<Slot> waiting = new ArrayDeque<>();
    private final Deque<Slot> started = new ArrayDeque<>();
    private final Deque<Slot> written = new ArrayDeque<>();
    private int preparing;
    private int writing;
    private long counted;
    private long lastWritten = Commit.Position.NONE;
    private int failedRounds;
    private boolean halted;
    private boolean resting;
    private volatile boolean revoked;
    private boolean abandoned;

    /** {@code row} is the key of its position in the store. */
    SourceLane(SourceSpec source, RelayParts parts, RelayStatus status, PassThrough sinks, String row) {
        this.source = source;
        this.parts = parts;
        this.status = status;
        this.sinks = sinks;
        this.row = row;
        // It must tell this lane from those of every other store.
        this.idPrefix = UUID.nameUUIDFromBytes(row.getBytes(UTF_8)) + "-";
    }

    String row() {
        return row;
    }

    /** A record with no position gets one of the lane's own. Call {@link #advance} next. */
    synchronized CompletableFuture<Void> add(Arrival arrival, long position) {
        Slot slot = new Slot(arrival, position == SourceRecord.NO_POSITION ? counted++ : position);
        waiting.add(slot);
        return slot.acknowledged;
    }

    synchronized boolean isEmpty() {
        return waiting.isEmpty() && started.isEmpty() && written.isEmpty();
    }

    /** Writes no more. The result completes once every record has been acknowledged or cancelled. */
    CompletableFuture<Void> revoke() {
        revoked = true;
        advance();
        return ended;
    }

    /** After {@link #revoke}: stops waiting for the writes that are under way. */
    void abandon() {
        synchronized (this) {
            abandoned = true;
        }
        advance();
    }

    void advance() {
        if (turns.getAndIncrement() > 0) {
            return;
        }
        List<Runnable> steps = new ArrayList<>();
        for (int seen = 1; seen > 0; seen = turns.addAndGet(-seen)) {
            while (plan(steps)) {
                steps.forEach(Runnable::run);
                steps.clear();
            }
        }
    }

    /** Says whether there is anything to do. */
    private synchronized boolean plan(List<Runnable> steps) {
        while (!written.isEmpty() && written.element().stage == Stage.DONE) {
            Slot slot = written.remove();
            steps.add(() -> slot.acknowledged.complete(null));
        }
        if (revoked) {
            planEnd(steps);
            return !steps.isEmpty();
        }
        if (halted && writing == 0) {
            rest();
        }
        // After a failure one write at a time finds out whether the store is back.
        while (!halted
                && !resting
                && (failedRounds == 0 || writing == 0)
                && !started.isEmpty()
                && started.element().stage.compareTo(Stage.READY) >= 0) {
            planWrite(started.remove(), steps);
        }
        while (preparing < source.concurrency() && !waiting.isEmpty()) {
            Slot slot = waiting.remove();
            slot.stage = Stage.PREPARING;
            preparing++;
            started.add(slot);
            steps.add(() -> prepare(slot));
        }
        return !steps.isEmpty();
    }

    private void planWrite(Slot slot, List<Runnable> steps) {
        written.add(slot);
        Write write = slot.write;
        if (write == null || slot.stage == Stage.DONE) {
            slot.stage = Stage.DONE;
            // So that there is another round, which acknowledges it.
            steps.add(() -> {});
            return;
        }
        Commit.Position position = source.stores()
                ? new Commit.Position(row, slot.position, writing == 0 ? Commit.Position.NONE : lastWritten)
                : null;
        lastWritten = slot.position;
        slot.stage = Stage.WRITING;
        writing++;
        steps.add(() -> write(slot, write, position));
    }

    private void rest() {
        while (!written.isEmpty()) {
            started.addFirst(written.removeLast());
        }
        halted = false;
        resting = true;
        Backoff.LOCAL.thenRun(++failedRounds, () -> {
            synchronized (this) {
                resting = false;
            }
            advance();
        });
    }

    private void planEnd(List<Runnable> steps) {
        if (writing > 0 && !abandoned) {
            return;
        }
        for (Deque<Slot> queue : List.of(written, started, waiting)) {
            for (Slot slot = queue.poll(); slot != null; slot = queue.poll()) {
                Stream.of(slot.writing, slot.atGate, slot.acknowledged)
                        .filter(Objects::nonNull)
                        .forEach(result -> steps.add(() -> result.cancel(false)));
            }
        }
        if (!ended.isDone()) {
            steps.add(() -> ended.complete(null));
        }
    }

    private void prepare(Slot slot) {
        if (!revoked) {
            var _ = attempt(() ->
                            slot.arrival.publish(source, parts.publishing(), null, passed -> atGate(slot, passed)))
                    .whenComplete((receipt, failure) -> {
                        if (receipt instanceof Refusal refusal) {
                            refused(slot, refusal);
                        } else if (failure != null && !revoked) {
                            refused(slot, new Refusal(Refusal.Reason.FUNCTION_FAILED, RelayStatus.describe(failure)));
                        }
                    });
        }
    }

    private CompletableFuture<Receipt> atGate(Slot slot, CommitGate.Passed passed) {
        CompletableFuture<Receipt> receipt = new CompletableFuture<>();
        StoredMessage message = passed.message();
        Write commit = position -> passed.commit().apply(position).thenAccept(result -> {
            if (result instanceof Refusal refusal) {
                throw new StoreException(refusal.message());
            }
        });
        Write write = source.stores() ? commit : _ -> sinks.forward(idPrefix + slot.position, message);
        synchronized (this) {
            if (revoked) {
                return completedFuture(Refusal.STOPPING);
            }
            slot.atGate = receipt;
        }
        var _ = slot.acknowledged.thenRun(() -> {
            status.delivered.increment();
            receipt.complete(new Receipt.Accepted(0, message.channel(), message.body(), false));
        });
        ready(slot, write);
        return receipt;
    }

    private void refused(Slot slot, Refusal refusal) {
        if (refusal.reason() == Refusal.Reason.ABORTED) {
            ready(slot, null);
        } else if (refusal.mayPassLater()) {
            // Once is only a busy moment.
            if (++slot.refusals == 5) {
                var _ = status.noteError("is held up", refusal.message());
            }
            Backoff.LOCAL.thenRun(slot.refusals, () -> prepare(slot));
        } else if (++slot.failures <= source.retries() && refusal.reason() == Refusal.Reason.FUNCTION_FAILED) {
            Backoff.LOCAL.thenRun(slot.failures, () -> prepare(slot));
        } else {
            ready(
                    slot,
                    position -> parts.afterWork()
                            .bury(
                                    slot.arrival.toTask(source),
                                    slot.failures,
                                    status.shown(refusal.message()),
                                    Space.Writer.CLIENT,
                                    position)
                            .thenRun(() -> status.deadLetter(refusal.message())));
        }
    }

    private void ready(Slot slot, @Nullable Write write) {
        synchronized (this) {
            slot.write = write;
            slot.stage = Stage.READY;
            preparing--;
        }
        advance();
    }

    private void write(Slot slot, Write write, Commit.@Nullable Position position) {
        CompletableFuture<?> result = attempt(() -> write.start(position));
        synchronized (this) {
            // A commit cannot be called back, and its After functions must still hear of it.
            slot.writing = source.stores() ? null : result;
        }
        var _ = result.whenComplete((_, failure) -> wrote(slot, failure));
    }

    private void wrote(Slot slot, @Nullable Throwable failure) {
        boolean isFirstFailure;
        boolean hasRecovered;
        synchronized (this) {
            isFirstFailure = failure != null && !halted && !revoked;
            hasRecovered = failure == null && !halted && failedRounds > 0;
            writing--;
            slot.stage = failure == null ? Stage.DONE : Stage.READY;
            halted |= failure != null;
            failedRounds = hasRecovered ? 0 : failedRounds;
        }
        if (failure != null && isFirstFailure) {
            status.retrying(RelayStatus.describe(failure));
        } else if (hasRecovered) {
            status.flowing();
        }
        advance();
    }

    /** Whatever is thrown, the record must not be left without an outcome. */
    private static <T> CompletableFuture<T> attempt(Supplier<CompletableFuture<T>> work) {
        try {
            return work.get();
        } catch (RuntimeException | Error e) {
            return CompletableFuture.failedFuture(e);
        }
    }
}
