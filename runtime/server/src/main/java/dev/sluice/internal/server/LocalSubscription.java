package dev.sluice.internal.server;

import dev.sluice.MessageListener;
import dev.sluice.Subscription;
import dev.sluice.internal.channels.Delivery;
import dev.sluice.internal.concurrent.Mailbox;
import dev.sluice.internal.session.Feed;
import dev.sluice.internal.session.Interest;
import dev.sluice.internal.session.Session;
import dev.sluice.internal.session.Transport;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.OptionalLong;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Carries a feed to an embedder's listener. If the store fails, it opens another from where it was, as clients do. */
final class LocalSubscription implements Subscription, Transport {
    private static final Logger LOG = LoggerFactory.getLogger(LocalSubscription.class);
    private static final Duration RETRY_PAUSE = Duration.ofSeconds(1);

    private final Session session;
    private final Interest interest;
    private final MessageListener listener;
    private final Consumer<LocalSubscription> onClose;
    private final Mailbox<Runnable> tasks;
    private final CountDownLatch closed = new CountDownLatch(1);
    private final CountDownLatch stopRetrying = new CountDownLatch(1);

    // Used by one task at a time.
    private @Nullable Feed feed;
    private OptionalLong cursor = OptionalLong.empty();
    private boolean failing;
    private boolean finishing;

    private volatile @Nullable Thread inListener;

    LocalSubscription(
            Session session,
            Interest interest,
            Executor threads,
            MessageListener listener,
            Consumer<LocalSubscription> onClose) {
        this.session = session;
        this.interest = interest;
        this.listener = listener;
        this.onClose = onClose;
        this.tasks = new Mailbox<>(threads, this::runTasks);
    }

    private boolean runTasks() {
        for (Runnable task = tasks.poll(); task != null; task = tasks.poll()) {
            task.run();
        }
        return true;
    }

    /** On the caller's thread, so that the present is marked before it can publish again. */
    void open(OptionalLong after) {
        Feed opening = session.feed(interest, tasks::post, this);
        cursor = after;
        feed = opening;
        opening.open(after);
    }

    /** Closes once the listener has had all up to the mark. With no mark, the store has failed. */
    void finishAt(@Nullable Long mark) {
        stopRetrying.countDown();
        tasks.post(() -> {
            finishing = true;
            Objects.requireNonNull(feed).close();
            if (mark == null || cursor.isEmpty() || !isOpen()) {
                abort();
            } else {
                feed = session.feed(interest, tasks::post, this);
                feed.openUpTo(cursor.getAsLong(), mark);
            }
        });
    }

    boolean awaitClosed(long deadline) {
        try {
            return closed.await(deadline - System.nanoTime(), TimeUnit.NANOSECONDS);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            return false;
        }
    }

    boolean isCallingThisThread() {
        return Thread.currentThread().equals(inListener);
    }

    private boolean isOpen() {
        return closed.getCount() > 0;
    }

    @Override
    public void opened(long start) {
        cursor = OptionalLong.of(start);
    }

    @Override
    public Kind kind() {
        return Kind.EMBEDDED;
    }

    @Override
    public CompletableFuture<?> send(List<Delivery> deliveries) {
        failing = false;
        for (Delivery delivery : deliveries) {
            tell(() -> listener.onMessage(LocalMessage.of(delivery.entry())));
            cursor = OptionalLong.of(delivery.entry().timetoken());
        }
        return CompletableFuture.allOf();
    }

    @Override
    public void missed(long after) {
        tell(() -> listener.onGap(after));
    }

    private void tell(Runnable call) {
        inListener = Thread.currentThread();
        try {
            if (isOpen()) {
                call.run();
            }
        } catch (Exception | Error e) {
            LOG.error("A subscriber's listener failed", e);
        } finally {
            inListener = null;
            // An interrupt that one call leaves behind is not meant for the next.
            Thread.interrupted();
        }
    }

    @Override
    public void completed() {
        close();
    }

    @Override
    public void failed(Throwable reason) {
        abort();
    }

    @Override
    public void abort() {
        if (finishing) {
            if (isOpen()) {
                LOG.warn("Sluice is closing, and a listener's last messages could not be read from the store");
            }
            close();
        } else if (pauseBeforeRetry()) {
            if (!failing) {
                LOG.warn("A subscription could not read from the store, and keeps trying");
            }
            failing = true;
            open(cursor);
        }
    }

    private boolean pauseBeforeRetry() {
        try {
            return !stopRetrying.await(RETRY_PAUSE.toMillis(), TimeUnit.MILLISECONDS);
        } catch (InterruptedException e) {
            return isOpen();
        }
    }

    @Override
    public void close() {
        closed.countDown();
        stopRetrying.countDown();
        onClose.accept(this);
        tasks.post(() -> Objects.requireNonNull(feed).close());
    }
}
