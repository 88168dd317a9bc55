package dev.sluice.internal.server;

import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.sluice.FunctionRequest;
import dev.sluice.FunctionResponse;
import dev.sluice.Message;
import dev.sluice.MessageListener;
import dev.sluice.RefusedException;
import dev.sluice.Subscription;
import dev.sluice.api.Json;
import dev.sluice.api.port.OutboundHttp;
import dev.sluice.api.port.Publisher;
import dev.sluice.internal.concurrent.Threads;
import dev.sluice.internal.manifest.ChannelSpec;
import dev.sluice.internal.manifest.SizeLimits;
import dev.sluice.internal.names.InvalidNameException;
import dev.sluice.internal.pipeline.Receipt;
import dev.sluice.internal.pipeline.Refusal;
import dev.sluice.internal.pipeline.Reply;
import dev.sluice.internal.pipeline.RequestFunctions;
import dev.sluice.internal.pipeline.Verb;
import dev.sluice.internal.sandbox.Event;
import dev.sluice.internal.sandbox.Outcome;
import dev.sluice.internal.sandbox.Sender;
import dev.sluice.internal.session.Interest;
import dev.sluice.internal.session.MessageTest;
import dev.sluice.internal.session.Session;
import dev.sluice.internal.store.MessageLog;
import dev.sluice.internal.text.Quantities;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.ForkJoinWorkerThread;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.SynchronousQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.slf4j.LoggerFactory;

/**
 * The transport for code in the same process. It hands results and messages to threads of its own, since the embedder's
 * code may block, and the threads of sandboxes and the store must not.
 */
final class LocalClient implements AutoCloseable {
    /** How many of the embedder's callbacks can block at once before results wait. */
    private static final int MAX_RESULT_THREADS = 32;

    private final Session session;
    private final RequestFunctions functions;
    private final Threads threads = new Threads("callback");

    /** It starts a thread only when those it has are busy, and one more for each that waits on another result. */
    private final ForkJoinPool results = new ForkJoinPool(MAX_RESULT_THREADS, this::newResultThread, null, true);

    /** A subscription holds at most one of these, and only while it has messages. */
    private final ThreadPoolExecutor listeners =
            new ThreadPoolExecutor(0, Integer.MAX_VALUE, 1, TimeUnit.MINUTES, new SynchronousQueue<>(), threads);

    private final Set<LocalSubscription> subscriptions = ConcurrentHashMap.newKeySet();
    private volatile boolean refusing;

    LocalClient(Session session, RequestFunctions functions) {
        this.session = session;
        this.functions = functions;
    }

    private ForkJoinWorkerThread newResultThread(ForkJoinPool pool) {
        ForkJoinWorkerThread thread = ForkJoinPool.defaultForkJoinWorkerThreadFactory.newThread(pool);
        thread.setName("sluice-result");
        thread.setContextClassLoader(Thread.currentThread().getContextClassLoader());
        return threads.adopt(thread);
    }

    CompletableFuture<Message> publish(String channel, Json message, Publisher.Options options) {
        Objects.requireNonNull(channel, "channel");
        Objects.requireNonNull(message, "message");
        Duration retention = Objects.requireNonNull(options, "options").retention();
        if (retention != null && (!retention.isPositive() || retention.compareTo(ChannelSpec.FOREVER) > 0)) {
            throw new IllegalArgumentException(
                    "a retention must be more than nothing and at most 10,000 years, not " + retention);
        }
        if (refusing) {
            return failedFuture(refused(Refusal.STOPPING));
        }
        return handOver(session.writerTo(channel).send(Verb.PUBLISH, message, options), receipt -> switch (receipt) {
            case Receipt.Accepted accepted ->
                new LocalMessage(
                        accepted.channel(),
                        accepted.timetoken(),
                        accepted.message(),
                        Optional.ofNullable(options.meta()),
                        Optional.empty());
            case Refusal refusal -> throw refused(refusal);
        });
    }

    CompletableFuture<FunctionResponse> request(FunctionRequest request) {
        Event.Request event;
        try {
            event = Event.Request.to(
                    request.method(), request.target(), request.headers(), request.body(), Sender.LOCAL);
        } catch (IllegalArgumentException e) {
            throw new IllegalArgumentException("the request's target " + e.getMessage(), e);
        }
        if (refusing) {
            return failedFuture(refused(Refusal.STOPPING));
        } else if (event.body().length > SizeLimits.MAX_MESSAGE_BYTES) {
            return failedFuture(refused(new Refusal(
                    Refusal.Reason.TOO_LARGE,
                    "the body is larger than " + Quantities.formatBytes(SizeLimits.MAX_MESSAGE_BYTES))));
        }
        return handOver(functions.call(event), reply -> switch (reply) {
            case Reply.Sent sent -> new LocalResponse(sent.response());
            case Refusal refusal -> throw refused(refusal);
        });
    }

    Subscription subscribe(String channels, OptionalLong after, MessageListener listener) {
        if (refusing) {
            throw refused(Refusal.STOPPING);
        }
        Interest interest;
        try {
            interest = session.interestIn(List.of(channels.split(",", -1)), MessageTest.EVERYTHING);
        } catch (InvalidNameException e) {
            throw new IllegalArgumentException("cannot subscribe to '" + channels + "': " + e.getMessage(), e);
        }
        LocalSubscription subscription = new LocalSubscription(
                session, interest, listeners, Objects.requireNonNull(listener, "listener"), subscriptions::remove);
        subscription.open(after);
        subscriptions.add(subscription);
        if (refusing) {
            subscription.close();
        }
        return subscription;
    }

    /** The embedder gets a copy, so that cancelling it cannot stop the work halfway. */
    private <T, R> CompletableFuture<R> handOver(CompletableFuture<T> result, Function<T, R> convert) {
        CompletableFuture<R> handed = new CompletableFuture<>();
        var _ = result.thenApply(convert)
                .whenCompleteAsync(
                        (value, failure) -> {
                            if (failure == null) {
                                handed.complete(value);
                            } else {
                                handed.completeExceptionally(Objects.requireNonNullElse(failure.getCause(), failure));
                            }
                        },
                        this::runCallback);
        return handed;
    }

    private void runCallback(Runnable callback) {
        try {
            results.execute(callback);
        } catch (RejectedExecutionException closed) {
            listeners.execute(callback);
        }
    }

    private static RefusedException refused(Refusal refusal) {
        return new RefusedException(refusal.code(), refusal.message());
    }

    void refuseCalls() {
        refusing = true;
    }

    /** A listener that closes Sluice cannot be waited for. */
    void closeCallersOwnSubscription() {
        subscriptions.stream().filter(LocalSubscription::isCallingThisThread).forEach(LocalSubscription::close);
    }

    /** Lets each listener have what has been published so far, until {@code deadline}. */
    void finishSubscriptions(MessageLog log, long deadline) {
        if (subscriptions.isEmpty()) {
            return;
        }
        var _ = log.mark()
                .whenComplete((mark, _) -> subscriptions.forEach(subscription -> subscription.finishAt(mark)));
        for (LocalSubscription subscription : subscriptions) {
            if (!subscription.awaitClosed(deadline)) {
                LoggerFactory.getLogger(LocalClient.class)
                        .warn("Sluice is closing, and a listener has not taken all its messages");
            }
        }
    }

    /** Results that come while the other parts close are still handed over. */
    @Override
    public void close() {
        refusing = true;
        subscriptions.forEach(LocalSubscription::close);
        results.shutdown();
        Threads.releaseWhenIdle(listeners);
    }

    /** Two callbacks that each close Sluice must not wait for each other. */
    void awaitCallbacks() {
        if (!threads.includes(Thread.currentThread())) {
            threads.awaitEnd();
        }
    }

    private record LocalResponse(Outcome.Responded sent) implements FunctionResponse {
        @Override
        public int status() {
            return sent.status();
        }

        @Override
        public Map<String, List<String>> headers() {
            return sent.headers().stream()
                    .collect(Collectors.groupingBy(
                            header -> header.name().toLowerCase(Locale.ROOT),
                            LinkedHashMap::new,
                            Collectors.mapping(OutboundHttp.Header::value, Collectors.toList())));
        }

        @Override
        public byte[] body() {
            return sent.body().clone();
        }

        @Override
        public String toString() {
            return "FunctionResponse[" + status() + ", " + sent.body().length + " bytes]";
        }
    }
}
