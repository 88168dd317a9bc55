package dev.sluice.internal.relay;

import dev.sluice.api.Json;
import dev.sluice.internal.json.JsonOutput;
import dev.sluice.internal.manifest.SinkSpec;
import dev.sluice.internal.names.ChannelPattern;
import dev.sluice.internal.store.Backend;
import dev.sluice.internal.store.StoreException;
import dev.sluice.internal.store.Table;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Keeps a sink's place in the store, and reads the log for it while this node has its {@link RelayLease}. */
final class SinkCursor {
    /** How often a place that has moved is saved, and so what a crash may send again. */
    private static final long SAVE_MILLIS = 100;

    private static final long ROUND_MILLIS = 250;

    private final SinkRelay relay;
    private final RelayLease lease;
    private final boolean isShared;
    private final Wakeup wakeup = new Wakeup();
    private final CompletableFuture<Void> ended = new CompletableFuture<>();
    private volatile @Nullable SinkReader reader;

    // Only the cursor's thread touches these, until it has ended.
    private List<ChannelPattern> channels = List.of();
    private SinkPlace saved = SinkPlace.startingAt(0);
    private long savedAt;

    SinkCursor(SinkRelay relay) {
        this.relay = relay;
        this.lease = new RelayLease(SinkPlace.TABLE, relay.spec.name(), relay.parts);
        this.isShared = relay.parts.backend().isShared();
    }

    /** Gives a sink that has no place yet the present. It blocks. */
    static void establish(SinkSpec sink, Backend backend) {
        Table table = backend.table(SinkPlace.TABLE);
        if (StoreException.await(table.get(sink.name())).isEmpty()) {
            long now = StoreException.await(backend.messages().mark());
            StoreException.await(
                    table.compareAndSet(sink.name(), null, JsonOutput.object(SinkPlace.startingAt(now)::writeMembers)));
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
        return lease.isHeld();
    }

    /** Whether another node was last seen to have it. */
    boolean isElsewhere() {
        return lease.isElsewhere();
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
                var _ = save(current.sent(), lease::renew);
            } finally {
                reader = null;
                current.close();
            }
        } else {
            current.advance();
            long since = Wakeup.millis() - savedAt;
            boolean hasMoved = current.sent() != saved.sent() || !relay.status.loss.equals(saved.loss());
            if (hasMoved ? since >= SAVE_MILLIS : isShared && since >= RelayLease.RENEW_MILLIS) {
                var _ = save(current.sent(), lease::renew);
            }
            wakeup.await(relay.status.lag > 0 || hasMoved ? SAVE_MILLIS : ROUND_MILLIS);
        }
    }

    private void take(SinkSpec sink) {
        Json row = StoreException.await(lease.read()).orElse(null);
        if (row == null) {
            // The store has lost its data.
            establish(sink, relay.parts.backend());
            return;
        }
        SinkPlace place = SinkPlace.ofRow(row);
        relay.status.loss = place.loss();
        relay.status.lag = place.lag();
        if (save(place.sent(), members -> lease.take(row, members))) {
            channels = sink.binding().channels();
            reader = new SinkReader(relay, sink, place.sent(), wakeup);
            relay.wakeup.wake();
        } else {
            wakeup.await(RelayLease.ASK_MILLIS);
        }
    }

    /** Writes the place by way of a step of the lease, and says whether that was allowed. */
    private boolean save(long sent, Function<JsonOutput.Content, CompletableFuture<Boolean>> step) {
        long began = Wakeup.millis();
        SinkPlace place = new SinkPlace(sent, relay.status.lag, relay.status.loss);
        boolean won = StoreException.await(step.apply(place::writeMembers));
        if (won) {
            saved = place;
            savedAt = began;
        }
        return won;
    }

    /** For the relay, once it has sent its last: saves the place, and hands the sink on to other nodes. */
    void finish() {
        ended.join();
        SinkReader current = reader;
        if (current != null) {
            try (current) {
                var _ = save(current.sent(), lease::release);
            } catch (StoreException e) {
                // The store logs it. The lease runs out, and the last messages are sent again.
            }
        }
    }
}
