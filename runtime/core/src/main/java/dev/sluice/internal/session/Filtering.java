package dev.sluice.internal.session;

import dev.sluice.internal.channels.Delivery;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/**
 * Puts some deliveries through a filter. It begins on the subscriber's own thread with a small budget. What takes longer
 * goes to the workers, a slice at a time, and a message that is costly even there waits its turn with others like it.
 */
final class Filtering {
    private static final long FIRST_STEPS = 4_000;
    private static final long WORKER_STEPS = 200_000;
    private static final long SLICE_NANOS = 1_000_000;

    /** {@code tooCostly} is the delivery that the filter could not decide on. Those after it were not looked at. */
    record Sifted(List<Delivery> passed, @Nullable Delivery tooCostly) {}

    /** Where filters go that are too long for their own thread. */
    static final class Lanes {
        private final Executor workers;
        private CompletableFuture<?> lastCostly = CompletableFuture.allOf(); // Guarded by this.

        Lanes(Executor workers) {
            this.workers = workers;
        }

        /** Only one costly task is queued at a time, so other work waits for one at most. */
        private synchronized void executeCostly(Runnable task) {
            lastCostly = lastCostly.whenCompleteAsync((_, _) -> task.run(), workers);
        }
    }

    private final MessageTest filter;
    private final List<Delivery> deliveries;
    private final Lanes lanes;
    private final List<Delivery> passed = new ArrayList<>();
    private final CompletableFuture<Sifted> result = new CompletableFuture<>();
    private int next;

    private Filtering(MessageTest filter, List<Delivery> deliveries, Lanes lanes) {
        this.filter = filter;
        this.deliveries = deliveries;
        this.lanes = lanes;
    }

    /** Cancelling the result stops the work. */
    static CompletableFuture<Sifted> start(MessageTest filter, List<Delivery> deliveries, Lanes lanes) {
        Filtering filtering = new Filtering(filter, deliveries, lanes);
        filtering.runSlice(FIRST_STEPS);
        return filtering.result;
    }

    private void runSlice(long steps) {
        try {
            long start = System.nanoTime();
            for (int first = next; next < deliveries.size() && !result.isDone(); next++) {
                if (next > first && System.nanoTime() - start > SLICE_NANOS) {
                    lanes.workers.execute(() -> runSlice(WORKER_STEPS));
                    return;
                }
                MessageTest.Result found =
                        filter.test(deliveries.get(next).entry().message(), steps);
                if (found == MessageTest.Result.NEEDS_MORE_STEPS) {
                    retryWithMoreThan(steps);
                    return;
                } else if (found == MessageTest.Result.PASSES) {
                    passed.add(deliveries.get(next));
                }
            }
            result.complete(new Sifted(passed, null));
        } catch (RuntimeException | Error e) {
            result.completeExceptionally(e);
        }
    }

    private void retryWithMoreThan(long steps) {
        if (steps == FIRST_STEPS) {
            lanes.workers.execute(() -> runSlice(WORKER_STEPS));
        } else if (steps == WORKER_STEPS) {
            lanes.executeCostly(() -> runSlice(MessageTest.MAX_STEPS));
        } else {
            result.complete(new Sifted(passed, deliveries.get(next)));
        }
    }
}
