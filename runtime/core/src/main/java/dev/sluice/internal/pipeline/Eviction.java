package dev.sluice.internal.pipeline;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.sluice.internal.concurrent.ServerClock;
import dev.sluice.internal.manifest.ChannelSpec;
import dev.sluice.internal.store.Backend;
import dev.sluice.internal.store.MessageLog;
import dev.sluice.internal.store.Space;
import dev.sluice.internal.store.StoreFullException;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Supplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Makes room in a store that is full, from the oldest messages of the channels that have {@code whenFull: drop-oldest}. It
 * goes by the current manifest, so the setting also applies to what was stored before it was made.
 */
public final class Eviction {
    private static final Logger LOG = LoggerFactory.getLogger(Eviction.class);
    private static final long MAX_HEADROOM_BYTES = 32 << 20;

    /** Others may take the room that a round has made, so a commit may wait for several. */
    private static final int MAX_ROUNDS = 100;

    /** More than writes that were admitted can go over their limit by. */
    private static final long OVERSHOOT_BYTES = 2 << 20;

    private static final Duration REPEAT = Duration.ofMinutes(1);

    private final Deployments deployments;
    private final Backend backend;
    private final InstantSource clock;
    private final LongAdder dropped = new LongAdder();
    private final LongAdder refused = new LongAdder();
    private volatile boolean hasNothingToDrop;
    /** Whether a squeezed store has had this second's round. */
    private volatile boolean hasGivenWay;

    private CompletableFuture<Boolean> underWay = completedFuture(false); // Guarded by this.

    // Only the round that is under way touches these.
    private List<ChannelSpec> settings = List.of();

    /** With those settings, nothing up to this timetoken may be dropped. */
    private long cursor;

    private long bytesLeftInRound;

    // Only the thread that calls tend() touches these.
    private long droppedWhenReported;
    private Instant nextReport = Instant.MIN;
    private boolean wasRefusing;

    Eviction(Deployments deployments, Backend backend) {
        this.deployments = deployments;
        this.backend = backend;
        this.clock = ServerClock.steady(backend.clock());
    }

    /** Tries a commit, and again if the store was full and room could be made. */
    <T> CompletableFuture<T> withRoom(Supplier<CompletableFuture<T>> commit) {
        return withRoom(commit, MAX_ROUNDS);
    }

    private <T> CompletableFuture<T> withRoom(Supplier<CompletableFuture<T>> commit, int roundsLeft) {
        return commit.get().exceptionallyCompose(failure -> {
            if (!StoreFullException.isCauseOf(failure)) {
                return failedFuture(failure);
            }
            return (roundsLeft == 0 ? completedFuture(false) : makeRoom()).thenCompose(made -> {
                refused.add(made ? 0 : 1);
                return made ? withRoom(commit, roundsLeft - 1) : failedFuture(failure);
            });
        });
    }

    /** Says whether there is room now. */
    private synchronized CompletableFuture<Boolean> makeRoom() {
        if (underWay.isDone()) {
            underWay = deployments
                    .using(this::startRound, _ -> false)
                    .exceptionally(_ -> false)
                    .thenApply(made -> {
                        hasNothingToDrop = !made;
                        return made;
                    });
        }
        return underWay;
    }

    private CompletableFuture<Boolean> startRound(Deployment deployment) {
        if (!deployment.channelSpecs().equals(settings)) {
            settings = deployment.channelSpecs();
            cursor = 0;
        }
        CompletableFuture<Boolean> result = new CompletableFuture<>();
        boolean squeezed = isSqueezed();
        if (settings.stream().anyMatch(channel -> channel.whenFull() == ChannelSpec.WhenFull.DROP_OLDEST)
                && !(squeezed && hasGivenWay)) {
            hasGivenWay = squeezed;
            bytesLeftInRound = squeezed ? headroom() : Long.MAX_VALUE;
            step(deployment, result);
        } else {
            result.complete(false);
        }
        return result;
    }

    /** Whether something else has taken the room. That may be over in a moment, so history gives way to it only slowly. */
    private boolean isSqueezed() {
        Space space = backend.space();
        return space.used() - OVERSHOOT_BYTES > space.limitFor(Space.Writer.FUNCTION);
    }

    private void step(Deployment deployment, CompletableFuture<Boolean> result) {
        var _ = backend.messages()
                .outline(cursor)
                .thenCompose(oldest -> {
                    List<MessageLog.Outline> doomed = choose(deployment, oldest);
                    return (doomed.isEmpty()
                                    ? completedFuture(0)
                                    : backend.messages().evict(doomed))
                            .thenAccept(count -> {
                                dropped.add(count);
                                if (oldest.isEmpty() || bytesLeftInRound <= 0 || excess(headroom()) <= 0) {
                                    result.complete(!backend.space().isFullFor(Space.Writer.CLIENT));
                                } else {
                                    step(deployment, result);
                                }
                            });
                })
                .whenComplete((_, failure) -> {
                    if (failure != null) {
                        cursor = 0;
                        result.completeExceptionally(failure);
                    }
                });
    }

    /** No more than it takes, and moves the cursor past them. */
    private List<MessageLog.Outline> choose(Deployment deployment, List<MessageLog.Outline> oldest) {
        List<MessageLog.Outline> doomed = new ArrayList<>();
        long wanted = Math.min(bytesLeftInRound, excess(headroom()));
        for (int i = 0; i < oldest.size() && wanted > 0; i++) {
            MessageLog.Outline entry = oldest.get(i);
            cursor = entry.timetoken();
            if (deployment.dropsOldest(entry.channel())) {
                doomed.add(entry);
                wanted -= entry.bytes();
                bytesLeftInRound -= entry.bytes();
            }
        }
        return doomed;
    }

    /** How far below the limit a round goes, so that rounds are few. */
    private long headroom() {
        return Math.min(backend.space().limit() / 25, MAX_HEADROOM_BYTES);
    }

    private long excess(long headroom) {
        Space space = backend.space();
        return space.used() - (space.limitFor(Space.Writer.CLIENT) - headroom);
    }

    /** To be called about once a second. It makes room before anyone has to wait for it, and logs what has happened. */
    public void tend() {
        hasGivenWay = false;
        if (excess(headroom() / 2) > 0) {
            var _ = makeRoom();
        }
        boolean refusing = isRefusing();
        if (refusing && !wasRefusing) {
            LOG.error("Publishes are refused, since {}", new StoreFullException(backend.space()).getMessage());
        } else if (wasRefusing && !refusing) {
            LOG.info("The store has room again");
        }
        wasRefusing = refusing;
        long count = dropped();
        if (count > droppedWhenReported && !clock.instant().isBefore(nextReport)) {
            LOG.warn(
                    "The store is full, so the {} oldest messages of channels with whenFull: drop-oldest were dropped",
                    count - droppedWhenReported);
            droppedWhenReported = count;
            nextReport = clock.instant().plus(REPEAT);
        }
    }

    /** Whether the store is too full for clients' publishes, with nothing that may be dropped. */
    public boolean isRefusing() {
        return hasNothingToDrop && backend.space().isFullFor(Space.Writer.CLIENT);
    }

    /** How many messages this node has dropped. */
    public long dropped() {
        return dropped.sum();
    }

    /** How many publishes this node has refused for want of room. */
    public long refused() {
        return refused.sum();
    }
}
