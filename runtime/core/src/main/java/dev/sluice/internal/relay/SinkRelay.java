package dev.sluice.internal.relay;

import dev.sluice.api.Json;
import dev.sluice.internal.concurrent.ServerClock;
import dev.sluice.internal.connector.SendResult;
import dev.sluice.internal.connector.SinkClient;
import dev.sluice.internal.connector.SinkRecord;
import dev.sluice.internal.manifest.SinkSpec;
import dev.sluice.internal.pipeline.JobEnd;
import dev.sluice.internal.pipeline.StoredEvent;
import dev.sluice.internal.sandbox.Event;
import dev.sluice.internal.sandbox.Outcome;
import dev.sluice.internal.store.Jobs;
import dev.sluice.internal.store.Space;
import dev.sluice.internal.store.StoreException;
import dev.sluice.internal.store.StoredMessage;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Sends what is queued for a sink, a batch at a time and in order, for as long as that takes. Messages come from its
 * {@link SinkCursor}, from sources that do not store them, and from dead letters that are replayed. Each of those bounds
 * what it has in the queue.
 */
final class SinkRelay extends ConnectorRelay<SinkSpec> {
    private static final long ROUND_MILLIS = 250;
    private static final long MAX_BATCH_BYTES = 2 << 20;

    /** How long a batch that is under way may finish in when its client is to close. */
    private static final long GRACE_MILLIS = 2000;

    /** Beyond what any client is allowed. */
    private static final long MAX_SEND_MILLIS = 180_000;

    /**
     * A message that waits. Cancelling its result withdraws it.
     *
     * @param result gives why it was refused, if it is a replay and was. Any other is made a dead letter here
     */
    private record Outgoing(
            String id, StoredMessage message, boolean isReplay, CompletableFuture<Optional<String>> result) {}

    private record OpenSink(SinkSpec spec, SinkClient client, SinkFormat format) implements AutoCloseable {
        @Override
        public void close() {
            client.close();
        }
    }

    private final ClientKeeper<OpenSink> keeper;
    private final SinkCursor cursor;
    private final Queue<Outgoing> queue = new ConcurrentLinkedQueue<>();
    private final InstantSource clock;
    private final String nameInIds;
    private final String idPrefix;
    volatile boolean passesThrough;

    // Only the relay's thread touches these.
    /** It is kept as it is between attempts, so that a webhook's batch keeps its id. */
    private final List<Outgoing> batch = new ArrayList<>();

    private @Nullable OpenSink lastUsed;
    private int failures;
    private long nextAttempt = Long.MIN_VALUE;

    /** Until when the destination has asked to be left alone, by {@link #clock}. */
    private long notBefore = Long.MIN_VALUE;

    SinkRelay(SinkSpec spec, RelayParts parts) {
        super(spec, parts);
        keeper = new ClientKeeper<>(parts, status, wakeup);
        cursor = new SinkCursor(this);
        clock = ServerClock.steady(parts.services().clock());
        // Standard Webhooks allows no dot in an id.
        nameInIds = spec.name().replace('.', '_') + "-";
        idPrefix = parts.identity().installation() + "-" + nameInIds;
    }

    @Override
    void start(CompletableFuture<?> predecessor) {
        super.start(predecessor);
        cursor.start(predecessor);
    }

    /** Queues a message. {@code id} tells it from this sink's others. Call {@code wakeup.wake()} once all are queued. */
    CompletableFuture<?> offer(String id, StoredMessage message) {
        return add(idPrefix + id, message, false);
    }

    /** As {@link #offer}, but the id does not name this store: after a crash, a node with another may send the message again. */
    CompletableFuture<?> pass(String id, StoredMessage message) {
        return add(nameInIds + id, message, false);
    }

    private CompletableFuture<Optional<String>> add(String id, StoredMessage message, boolean isReplay) {
        Outgoing outgoing = new Outgoing(id, message, isReplay, new CompletableFuture<>());
        queue.add(outgoing);
        if (stopped) {
            failQueued();
        }
        return outgoing.result();
    }

    /** Whether it has messages, and may well send them soon. */
    boolean isCatchingUp() {
        return !status.isAiling()
                && status.state() != RelayStatus.State.STANDBY
                && (status.lag > 0 || !queue.isEmpty() || cursor.mayHaveMore());
    }

    @Override
    void round() {
        batch.removeIf(outgoing -> outgoing.result().isDone());
        OpenSink open = tendClient();
        if (failures > 0 && batch.isEmpty() && queue.isEmpty() && !cursor.mayHaveMore()) {
            // What it failed on was withdrawn, or another node has sent it.
            recovered();
        }
        long wait = Math.max(millisUntil(nextAttempt, Wakeup.millis()), millisUntil(notBefore, clock.millis()));
        if (open == null && queue.isEmpty()) {
            wakeup.await(ROUND_MILLIS);
        } else if (open == null || wait > 0) {
            queue.removeIf(outgoing -> outgoing.result().isDone());
            // New messages must not wake it, or each would cost a walk through the queue.
            pause(open == null ? ROUND_MILLIS : Math.min(ROUND_MILLIS, wait));
        } else if (batch.isEmpty() && !fillBatch(open.client().maxBatch())) {
            wakeup.await(ROUND_MILLIS);
        } else {
            send(open);
        }
    }

    private static long millisUntil(long time, long now) {
        return Math.max(time, now) - now;
    }

    private static void pause(long millis) {
        LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(millis));
    }

    @SuppressWarnings("ReferenceEquality")
    private @Nullable OpenSink tendClient() {
        SinkSpec sink = spec;
        if (!cursor.isHeld() && !passesThrough) {
            parts.afterWork().stopServing(sink.jobName(), this);
            keeper.close();
            status.setConnection(cursor.isElsewhere() ? RelayStatus.State.STANDBY : RelayStatus.State.CONNECTING);

            // A replay that was claimed here goes to the node that has the sink now.
            Stream.concat(batch.stream(), queue.stream())
                    .filter(Outgoing::isReplay)
                    .forEach(SinkRelay::fail);
            return null;
        }
        OpenSink open = keeper.tend(
                sink,
                (provider, settings, context) ->
                        new OpenSink(sink, provider.openSink(settings, context), new SinkFormat(sink, settings)));
        if (open != null && open != lastUsed) {
            parts.afterWork().serve(sink.jobName(), this);
            // New settings deserve a try at once.
            nextAttempt = Long.MIN_VALUE;
            notBefore = Long.MIN_VALUE;
            lastUsed = open;
        }
        return open;
    }

    private boolean fillBatch(int most) {
        long bytes = 0;
        while (batch.size() < most && bytes < MAX_BATCH_BYTES) {
            Outgoing next = queue.poll();
            if (next == null) {
                break;
            } else if (!next.result().isDone()) {
                batch.add(next);
                bytes += next.message().sizeInBytes();
            }
        }
        return !batch.isEmpty();
    }

    private void send(OpenSink open) {
        List<SinkFormat.Result> formats = new ArrayList<>();
        List<SinkRecord> records = new ArrayList<>();
        for (int i = 0; i < batch.size() && records.size() < open.client().maxBatch(); i++) {
            formats.add(open.format().format(batch.get(i).id(), batch.get(i).message()));
            if (formats.getLast() instanceof SinkFormat.Formatted(SinkRecord record)) {
                records.add(record);
            }
        }
        Iterator<SendResult> results = (records.isEmpty() ? List.<SendResult>of() : exchange(open, records)).iterator();
        for (int i = 0; i < formats.size(); i++) {
            SendResult result = switch (formats.get(i)) {
                case SinkFormat.Skipped _ -> null;
                case SinkFormat.Unsendable(String problem) -> new SendResult.Refused(problem);
                case SinkFormat.Formatted _ -> results.hasNext() ? results.next() : null;
            };
            if (result instanceof SendResult.Retry retry) {
                putOff(retry);
                return;
            } else if (result == null && formats.get(i) instanceof SinkFormat.Formatted) {
                break;
            } else if (!settle(batch.get(i), result)) {
                return;
            }
        }
        if (failures > 0) {
            recovered();
        }
    }

    private void recovered() {
        failures = 0;
        status.flowing();
    }

    /** Gives at least one result. */
    @SuppressWarnings("ReferenceEquality")
    private List<SendResult> exchange(OpenSink open, List<SinkRecord> records) {
        long deadline = Wakeup.millis() + MAX_SEND_MILLIS;
        try {
            CompletableFuture<List<SendResult>> results = open.client().send(records);
            while (Wakeup.millis() < deadline) {
                try {
                    List<SendResult> given = results.get(ROUND_MILLIS, TimeUnit.MILLISECONDS);
                    return given.isEmpty() ? List.of(new SendResult.Retry("nothing was sent")) : given;
                } catch (TimeoutException e) {
                    if (stopped || open.spec() != spec || keeper.hasFailed() || (!cursor.isHeld() && !passesThrough)) {
                        deadline = Math.min(deadline, Wakeup.millis() + GRACE_MILLIS);
                    }
                }
            }
        } catch (ExecutionException | InterruptedException | RuntimeException e) {
            return List.of(new SendResult.Retry(RelayStatus.describe(e)));
        }
        // The client may be given no batch while it has this one.
        if (!keeper.hasFailed()) {
            keeper.close();
        }
        return List.of(new SendResult.Retry("a batch was not acknowledged in time"));
    }

    private void putOff(SendResult.Retry retry) {
        nextAttempt = Wakeup.millis() + Backoff.REMOTE.millis(++failures);
        notBefore = retry.notBefore().isPositive()
                ? clock.millis() + retry.notBefore().toMillis()
                : Long.MIN_VALUE;
        if (!stopped) {
            status.retrying(retry.error());
        }
    }

    /** {@code result} is null for a message that was left out. Says whether the next may follow. */
    private boolean settle(Outgoing outgoing, @Nullable SendResult result) {
        Optional<String> refusal = result instanceof SendResult.Refused(String error)
                ? Optional.of(status.shown(error))
                : Optional.empty();
        if (refusal.isPresent() && !outgoing.isReplay() && !bury(outgoing, refusal.get())) {
            return false;
        } else if (result instanceof SendResult.Sent) {
            status.delivered.increment();
        }
        outgoing.result().complete(refusal);
        return true;
    }

    /** Waits for the store, so that those after it in the batch are not sent again. False if it was stopped meanwhile. */
    private boolean bury(Outgoing outgoing, String error) {
        StoredMessage message = outgoing.message();
        Jobs.Task task = StoredEvent.taskOf(
                spec.jobName(),
                message.channel(),
                message.body(),
                Map.of(
                        "id",
                        outgoing.id(),
                        "meta",
                        Objects.requireNonNullElse(message.meta(), Json.NULL).toString()));
        for (int refusals = 1; !stopped && !outgoing.result().isDone(); refusals++) {
            try {
                StoreException.await(parts.afterWork().bury(task, 1, error, Space.Writer.FUNCTION, null));
                status.deadLetter(error);
                return true;
            } catch (StoreException e) {
                failures++;
                status.retrying("a dead letter was not stored: " + e.getMessage());
                pause(Backoff.LOCAL.millis(refusals));
            }
        }
        return false;
    }

    @Override
    void stop() {
        super.stop();
        cursor.wake();
    }

    @Override
    void finish() {
        parts.afterWork().stopServing(spec.jobName(), this);
        batch.forEach(SinkRelay::fail);
        failQueued();
        keeper.close();
        cursor.finish();
    }

    private void failQueued() {
        for (Outgoing outgoing = queue.poll(); outgoing != null; outgoing = queue.poll()) {
            fail(outgoing);
        }
    }

    private static void fail(Outgoing outgoing) {
        outgoing.result().completeExceptionally(new StoreException("a sink has stopped"));
    }

    @Override
    public CompletableFuture<JobEnd> run(Jobs.Job job) {
        Event.Message event = StoredEvent.of(job.task()).event();
        Map<String, String> params = event.sender().params();
        StoredMessage message = new StoredMessage(
                StoredMessage.Kind.MESSAGE,
                event.channel(),
                event.body(),
                Json.trusted(params.getOrDefault("meta", "null")),
                null,
                true);
        CompletableFuture<Optional<String>> sent = add(params.getOrDefault("id", idPrefix + job.id()), message, true);
        wakeup.wake();
        return sent.thenApply(refusal ->
                new JobEnd.Ran(refusal.<Outcome>map(error -> new Outcome.Failed(Outcome.Cause.BAD_RESULT, error))
                        .orElse(Outcome.Passed.UNCHANGED)));
    }
}
