package dev.sluice.internal.http;

import dev.sluice.internal.concurrent.Bulk;
import io.netty.channel.EventLoop;
import io.vertx.core.Context;
import io.vertx.core.internal.ContextInternal;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;

/**
 * Runs subscribers' work on their event loop, a slice at a time with the sockets read in between. So a message for
 * thousands holds up no request, and the messages that arrive meanwhile share a write with it. A slice has one
 * {@link Bulk} task at most, so those who are catching up hold up nobody who is not.
 */
public final class DeliveryQueue {
    /** About half a millisecond of writing. */
    private static final int SLICE = 32;

    private static final long SLICE_NANOS = 2_000_000;

    private final EventLoop loop;
    private final Queue<Runnable> tasks = new ConcurrentLinkedQueue<>();
    private final Queue<Runnable> bulkTasks = new ConcurrentLinkedQueue<>();
    private final AtomicBoolean scheduled = new AtomicBoolean();

    private DeliveryQueue(EventLoop loop) {
        this.loop = loop;
    }

    /** Call it on the context's own thread. */
    public static Executor of(Context context) {
        if (!context.isEventLoopContext()) {
            // An embedder has mounted the routes in a worker or on virtual threads.
            return task -> context.runOnContext(_ -> task.run());
        }
        ContextInternal internal = (ContextInternal) context;
        DeliveryQueue queue = (DeliveryQueue) internal.contextData()
                .computeIfAbsent(DeliveryQueue.class, _ -> new DeliveryQueue(internal.nettyEventLoop()));
        return task -> queue.add(() -> internal.dispatch(task), task instanceof Bulk);
    }

    private void add(Runnable task, boolean isBulk) {
        (isBulk ? bulkTasks : tasks).add(task);
        if (scheduled.compareAndSet(false, true)) {
            loop.execute(this::runSlice);
        }
    }

    private void runSlice() {
        long start = System.nanoTime();
        Runnable task;
        for (int done = 0;
                done < SLICE && System.nanoTime() - start < SLICE_NANOS && (task = tasks.poll()) != null;
                done++) {
            task.run();
        }
        Runnable bulk = bulkTasks.poll();
        if (bulk != null) {
            bulk.run();
        }
        scheduled.set(false);
        if (!(tasks.isEmpty() && bulkTasks.isEmpty()) && scheduled.compareAndSet(false, true)) {
            // Scheduled and not executed, so that the loop reads its sockets first.
            var _ = loop.schedule(this::runSlice, 0, TimeUnit.NANOSECONDS);
        }
    }
}
