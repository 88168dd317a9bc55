package dev.sluice.internal.outbound;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import dev.sluice.api.ModuleException;
import dev.sluice.internal.pipeline.Network;
import dev.sluice.internal.sandbox.WaitClock;
import java.time.Duration;
import java.util.EnumMap;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * Keeps one call's time, and interrupts its thread when that is up or the call is abandoned. It knows when the call is
 * waiting for this server and not for the host. Only {@link #abandon} is for other threads.
 */
final class CallClock {
    /** Something that this server is short of. */
    enum Shortage {
        CONNECTION("a free connection"),
        MEMORY("memory to hold the reply");

        private final String description;

        Shortage(String description) {
            this.description = description;
        }
    }

    @FunctionalInterface
    interface Wait {
        void run() throws InterruptedException;
    }

    private final Duration timeout;
    private final @Nullable WaitClock waits;
    private final Map<Shortage, Long> waitedNanos = new EnumMap<>(Shortage.class);
    private long startedAt;
    private @Nullable Shortage interruptedIn;
    private CompletableFuture<Boolean> alarm = new CompletableFuture<>();

    // Guarded by this.
    private @Nullable Thread thread;
    private boolean expired;
    private boolean abandoned;

    /** With {@code waits}, waiting is told to that clock and stops this one. */
    CallClock(Duration timeout, @Nullable WaitClock waits) {
        this.timeout = timeout;
        this.waits = waits;
    }

    void start() {
        startedAt = System.nanoTime();
        synchronized (this) {
            thread = Thread.currentThread();
            interruptIfOver();
        }
        setAlarm();
    }

    /** Leaves the thread free of interrupts, for whatever follows the call's result. */
    void stop() {
        alarm.complete(false);
        synchronized (this) {
            thread = null;
        }
        var _ = Thread.interrupted();
    }

    synchronized void abandon() {
        abandoned = true;
        interruptIfOver();
    }

    synchronized boolean hasExpired() {
        return expired;
    }

    synchronized boolean isAbandoned() {
        return abandoned;
    }

    long timeoutNanos() {
        return NANOSECONDS.convert(timeout);
    }

    /** The time so far that was not spent waiting for this server. */
    long hostNanos() {
        return System.nanoTime() - startedAt - waited(Shortage.CONNECTION) - waited(Shortage.MEMORY);
    }

    void waitFor(Shortage shortage, Wait wait) throws InterruptedException {
        long since = System.nanoTime();
        if (waits != null) {
            alarm.complete(false);
            waits.begin();
        }
        try {
            wait.run();
        } catch (InterruptedException e) {
            interruptedIn = shortage;
            throw e;
        } finally {
            waitedNanos.merge(shortage, System.nanoTime() - since, Long::sum);
            if (waits != null) {
                waits.end();
                setAlarm();
            }
        }
    }

    /** Blames the host only if it had most of the time. */
    ModuleException timeoutError(HttpUrl url) {
        ModuleException error = describeTimeout(url);
        return waits == null && mainShortage() != null ? new Network.NoRoomException(error) : error;
    }

    private ModuleException describeTimeout(HttpUrl url) {
        Shortage cause = waits == null ? mainShortage() : null;
        return cause == null
                ? noAnswer(url, timeout)
                : new ModuleException(
                        "TimeoutError",
                        "the call to " + url.hostAndPort() + " reached the timeout of " + timeout.toMillis()
                                + " ms after waiting for " + cause.description);
    }

    static ModuleException noAnswer(HttpUrl url, Duration timeout) {
        return new ModuleException(
                "TimeoutError",
                url.hostAndPort() + " did not answer within the timeout of " + timeout.toMillis() + " ms");
    }

    private @Nullable Shortage mainShortage() {
        long connection = waited(Shortage.CONNECTION);
        long memory = waited(Shortage.MEMORY);
        if (interruptedIn != null || connection + memory < hostNanos()) {
            return interruptedIn;
        }
        return connection > memory ? Shortage.CONNECTION : Shortage.MEMORY;
    }

    private long waited(Shortage shortage) {
        return waitedNanos.getOrDefault(shortage, 0L);
    }

    private void setAlarm() {
        alarm = new CompletableFuture<Boolean>().completeOnTimeout(true, timeoutNanos() - hostNanos(), NANOSECONDS);
        var _ = alarm.thenAccept(rang -> {
            if (rang) {
                expire();
            }
        });
    }

    private synchronized void expire() {
        expired = true;
        interruptIfOver();
    }

    private void interruptIfOver() {
        if (thread != null && (expired || abandoned)) {
            thread.interrupt();
        }
    }
}
