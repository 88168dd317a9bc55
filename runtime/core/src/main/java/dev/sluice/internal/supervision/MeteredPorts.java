package dev.sluice.internal.supervision;

import dev.sluice.api.ModuleException;
import dev.sluice.api.port.Channels;
import dev.sluice.api.port.Grants;
import dev.sluice.api.port.KeyValue;
import dev.sluice.api.port.Log;
import dev.sluice.api.port.OutboundHttp;
import dev.sluice.api.port.Ports;
import dev.sluice.api.port.Publisher;
import dev.sluice.api.port.Scheduler;
import dev.sluice.api.port.Secrets;
import dev.sluice.api.port.State;
import dev.sluice.internal.sandbox.HeldResults;
import dev.sluice.internal.sandbox.InvocationListener;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Proxy;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Future;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** An invocation's ports as its modules see them: each call is counted, and waits for the end of the entry it is made in. */
public final class MeteredPorts implements Ports {
    private static final int MAX_LOG_LINES = 1000;
    private static final int MAX_LOG_LINE_LENGTH = 16 * 1024;

    private final InvocationListener listener;
    private final Ports ports;
    private final Budget budget;
    private final PreparedProgram prepared;

    // Guarded by this.
    private List<Runnable> heldBack = new ArrayList<>();
    private final List<Future<?>> httpCalls = new ArrayList<>();
    private @Nullable Thread scriptThread;
    private int logLines;
    private boolean closed;

    /** Null except in a test. */
    private volatile @Nullable Queue<Future<?>> notedCalls;

    MeteredPorts(InvocationListener listener, Budget budget, PreparedProgram prepared) {
        this.listener = listener;
        this.ports = listener.ports();
        this.budget = budget;
        this.prepared = prepared;
    }

    /** Holds back the calls of this thread, which is about to run the script, until the next flush. */
    public synchronized void holdBack() {
        scriptThread = Thread.currentThread();
    }

    /** Makes the calls that were held back, in order. */
    void flush() {
        List<Runnable> calls;
        synchronized (this) {
            scriptThread = null;
            if (heldBack.isEmpty()) {
                return;
            }
            calls = heldBack;
            heldBack = new ArrayList<>();
        }
        calls.forEach(Runnable::run);
    }

    /** Makes {@link #hasUnansweredCall} work, which a server has no use for. */
    void noteCalls() {
        notedCalls = new ConcurrentLinkedQueue<>();
    }

    boolean hasUnansweredCall() {
        Queue<Future<?>> calls = Objects.requireNonNull(notedCalls);
        calls.removeIf(Future::isDone);
        return !calls.isEmpty();
    }

    void close() {
        List<Future<?>> unfinished;
        synchronized (this) {
            closed = true;
            unfinished = List.copyOf(httpCalls);
        }
        unfinished.forEach(call -> call.cancel(false));
    }

    @Override
    public KeyValue keyValue() {
        return new MeteredKeyValue(this, ports);
    }

    @Override
    public State state() {
        return new MeteredKeyValue(this, ports);
    }

    @Override
    public Scheduler scheduler() {
        return new Scheduler() {
            @Override
            public CompletableFuture<Void> publishAfter(Message message, Duration delay) {
                budget.countPublish();
                return call(() -> ports.scheduler().publishAfter(message, delay));
            }

            @Override
            public CompletableFuture<Void> publishAt(Message message, Instant time) {
                budget.countPublish();
                return call(() -> ports.scheduler().publishAt(message, time));
            }

            @Override
            public CompletableFuture<Boolean> cancel(String id) {
                return countedKvCall(() -> ports.scheduler().cancel(id));
            }
        };
    }

    <T extends @Nullable Object> CompletableFuture<T> countedKvCall(Supplier<CompletableFuture<T>> port) {
        budget.countKvCall();
        return call(port);
    }

    @Override
    public Publisher publisher() {
        return (kind, channel, message, options) -> {
            budget.countPublish();
            return call(() -> ports.publisher().send(kind, channel, message, options));
        };
    }

    @Override
    public Channels channels() {
        return countedAsKeyValue(Channels.class, ports::channels);
    }

    @Override
    public Grants grants() {
        return countedAsKeyValue(Grants.class, ports::grants);
    }

    /** For a port whose methods all return a future. */
    private <P> P countedAsKeyValue(Class<P> type, Supplier<P> port) {
        InvocationHandler handler = (_, method, arguments) -> {
            if (method.getDeclaringClass() == Object.class) {
                return method.invoke(this, arguments);
            }
            budget.countKvCall();
            return call(() -> {
                try {
                    return (CompletableFuture<?>) method.invoke(port.get(), arguments);
                } catch (ReflectiveOperationException e) {
                    return CompletableFuture.failedFuture(e.getCause() == null ? e : e.getCause());
                }
            });
        };
        return type.cast(Proxy.newProxyInstance(type.getClassLoader(), new Class<?>[] {type}, handler));
    }

    @Override
    public Secrets secrets() {
        return name -> {
            budget.countKvCall();
            return call(() -> ports.secrets().get(name));
        };
    }

    @Override
    public OutboundHttp http() {
        return request -> {
            budget.countXhrCall();
            return call(() -> cancelledOnClose(ports.http().send(request)));
        };
    }

    private synchronized <T> CompletableFuture<T> cancelledOnClose(CompletableFuture<T> httpCall) {
        httpCalls.add(httpCall);
        // A finished call would keep its reply in memory.
        var _ = httpCall.whenComplete((_, _) -> forget(httpCall));
        return httpCall;
    }

    @SuppressWarnings("CollectionUndefinedEquality") // Identity is what is meant.
    private synchronized void forget(Future<?> httpCall) {
        httpCalls.remove(httpCall);
    }

    @Override
    public Log log() {
        return this::write;
    }

    private void write(Log.Level level, String text) {
        int line;
        synchronized (this) {
            line = closed || logLines > MAX_LOG_LINES ? Integer.MAX_VALUE : ++logLines;
        }
        if (line <= MAX_LOG_LINES) {
            String kept = text.length() <= MAX_LOG_LINE_LENGTH ? text : text.substring(0, MAX_LOG_LINE_LENGTH) + "…";
            dispatch(() -> ports.log().write(level, prepared.withUsersPlaces(kept)));
        } else if (line == MAX_LOG_LINES + 1) {
            dispatch(() ->
                    ports.log().write(Log.Level.WARN, "logged " + MAX_LOG_LINES + " lines; the rest are dropped"));
        }
    }

    @Override
    public InstantSource clock() {
        return ports.clock();
    }

    /** For a further step of a call that has been counted. */
    <T extends @Nullable Object> CompletableFuture<T> uncountedCall(Supplier<CompletableFuture<T>> port) {
        budget.requireNoOverrun();
        return call(port);
    }

    private <T extends @Nullable Object> CompletableFuture<T> call(Supplier<CompletableFuture<T>> port) {
        CompletableFuture<T> result = new CompletableFuture<>();
        boolean accepted = dispatch(() -> {
            try {
                CompletableFuture<T> answer = port.get();
                Queue<Future<?>> noted = notedCalls;
                if (noted != null) {
                    noted.add(answer);
                }
                var _ = answer.whenComplete((value, failure) -> {
                    if (failure != null) {
                        result.completeExceptionally(failure);
                    } else if (listener.holdResult(value)) {
                        result.complete(value);
                    } else {
                        result.completeExceptionally(new ModuleException(HeldResults.NO_ROOM));
                    }
                });
            } catch (RuntimeException e) {
                result.completeExceptionally(e);
            }
        });
        return accepted ? result : CompletableFuture.failedFuture(new ModuleException("the invocation has ended"));
    }

    boolean dispatch(Runnable call) {
        synchronized (this) {
            if (closed) {
                return false;
            } else if (Thread.currentThread().equals(scriptThread)) {
                return heldBack.add(call);
            }
        }
        call.run();
        return true;
    }
}
