package dev.sluice.internal.relay;

import dev.sluice.api.Json;
import dev.sluice.internal.manifest.SinkSpec;
import dev.sluice.internal.names.ChannelPattern;
import dev.sluice.internal.store.Backend;
import dev.sluice.internal.store.StoreException;
import dev.sluice.internal.store.Table;
import java.time.InstantSource;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * Keeps a sink's place in the store, and reads the log for it while this node has it.
 *
 * <p>As with an interval, the node that wins a compare-and-set on the row holds it for a while, and renews that. It
 * stops sending well before the time is up, so nodes do not overlap even if it is cut off.
 */
final class SinkCursor {
    static final long LEASE_MILLIS = 10_000;
    static final long RENEW_MILLIS = 2000;

    /** How much of a lease is left unused, for a batch that is under way. */
    static final long MARGIN_MILLIS = 3000;

    /** How often a place that has moved is saved, and so what a crash may send again. */
    private static final long SAVE_MILLIS = 100;

    private static final long ROUND_MILLIS = 250;

    private final SinkRelay relay;
    private final Table table;
    private final InstantSource clock;
    private final boolean isShared;
    private final String node = UUID.randomUUID().toString();
    private final Wakeup wakeup = new Wakeup();
    private final CompletableFuture<Void> ended = new CompletableFuture<>();
    private volatile long heldUntil = Long.MIN_VALUE;
    private volatile boolean elsewhere;
    private volatile @Nullable SinkReader reader;

    // Only the cursor's thread touches these, until it has ended.
    private List<ChannelPattern> channels = List.of();
    private SinkPlace saved = SinkPlace.startingAt(0);
    private long savedAt;

    SinkCursor(SinkRelay relay) {
        this.relay = relay;
        this.table = relay.parts.backend().table(SinkPlace.TABLE);
        this.clock = relay.parts.services().clock();
        this.isShared = relay.parts.backend().isShared();
    }

    /** Gives a sink that has no place yet the present. It blocks. */
    static void establish(SinkSpec sink, Backend backend) {
        Table table = backend.table(SinkPlace.TABLE);
        if (StoreException.await(table.get(sink.name())).isEmpty()) {
            long now = StoreException.await(backend.messages().mark());
            StoreException.await(table.compareAndSet(
                    sink.name(), null, SinkPlace.startingAt(now).toRow()));
        }
    }

    void start(CompletableFuture<?> predecessor) {
        Thread.ofVirtual().name("sluice-cursor").start(() -> {
            try {
                predecessor.join();
                relay.repeat(this::round, wakeup);
            } finally {
                ended.complete(null);
            }
        });
    }

    void wake() {
        wakeup.wake();
    }

    /** Whether this node may send just now. */
    boolean isHeld() {
        return Wakeup.millis() < heldUntil;
    }

    /** Whether another node was last seen to have it. */
    boolean isElsewhere() {
        return elsewhere;
    }

    boolean mayHaveMore() {
        SinkReader current = reader;
        return current == null || current.mayHaveMore();
    }

    private void round() {
        SinkSpec sink = relay.spec;
        SinkReader current = reader;
        if (current == null) {
            take(sink);
        } else if (!isHeld() || !sink.binding().channels().equals(channels)) {
            try {
                save(current, node);
            } finally {
                reader = null;
                current.close();
            }
        } else {
            current.advance();
            long since = Wakeup.millis() - savedAt;
            boolean hasMoved = current.sent() != saved.sent() || !relay.status.loss.equals(saved.loss());
            if (hasMoved ? since >= SAVE_MILLIS : isShared && since >= RENEW_MILLIS) {
                save(current, node);
            }
            wakeup.await(relay.status.lag > 0 || hasMoved ? SAVE_MILLIS : ROUND_MILLIS);
        }
    }

    private void take(SinkSpec sink) {
        Json row = StoreException.await(table.get(sink.name())).orElse(null);
        if (row == null) {
            // The store has lost its data.
            establish(sink, relay.parts.backend());
            return;
        }
        SinkPlace place = SinkPlace.ofRow(row);
        relay.status.loss = place.loss();
        if (!isShared || place.runner().equals(node) || place.until() <= clock.millis()) {
            if (write(row, place.sent(), node)) {
                channels = sink.binding().channels();
                reader = new SinkReader(relay, sink, place.sent(), wakeup);
                elsewhere = false;
                relay.wakeup.wake();
            }
        } else {
            elsewhere = true;
            relay.status.lag = place.lag();
            wakeup.await(2 * ROUND_MILLIS);
        }
    }

    /** The row is read first, since an earlier write whose reply was lost may have been made. */
    private void save(SinkReader from, String runner) {
        Json row = StoreException.await(table.get(relay.spec.name())).orElse(null);
        if ((row != null && !SinkPlace.ofRow(row).runner().equals(node)) || !write(row, from.sent(), runner)) {
            heldUntil = Long.MIN_VALUE;
        }
    }

    private boolean write(@Nullable Json expected, long sent, String runner) {
        long began = Wakeup.millis();
        SinkPlace place = new SinkPlace(
                sent,
                runner,
                runner.isEmpty() ? 0 : clock.millis() + LEASE_MILLIS,
                relay.status.lag,
                relay.status.loss);
        boolean won = StoreException.await(table.compareAndSet(relay.spec.name(), expected, place.toRow()));
        if (won) {
            saved = place;
            savedAt = began;
            heldUntil = isShared ? began + LEASE_MILLIS - MARGIN_MILLIS : Long.MAX_VALUE;
        }
        return won;
    }

    /** For the relay, once it has sent its last: saves the place, and hands the sink on to other nodes. */
    void finish() {
        ended.join();
        SinkReader current = reader;
        if (current != null) {
            try (current) {
                save(current, "");
            } catch (StoreException e) {
                // The store logs it. The lease runs out, and the last messages are sent again.
            }
        }
    }
}
