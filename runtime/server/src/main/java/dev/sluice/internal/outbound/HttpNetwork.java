package dev.sluice.internal.outbound;

import dev.sluice.api.ModuleException;
import dev.sluice.api.port.OutboundHttp.Request;
import dev.sluice.api.port.OutboundHttp.Response;
import dev.sluice.internal.pipeline.Network;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import javax.net.ssl.SSLSocketFactory;

/**
 * The real network. Each call has a virtual thread and reads its socket itself, with Netty to parse what comes. A
 * ready-made client would read ahead of the memory that was reserved, and hide the bytes that follow a reply.
 */
public final class HttpNetwork implements Network, AutoCloseable {
    private static final int MAX_CALLS = 4096;
    private static final int CONNECTIONS_PER_HOST = 128;

    private final HostClient client;
    private final HttpCall.Means means;
    private final Set<HttpCall> calls = ConcurrentHashMap.newKeySet();
    private volatile boolean closed;

    public HttpNetwork() {
        this(Resolver.SYSTEM);
    }

    HttpNetwork(Resolver resolver) {
        this(resolver, MAX_CALLS, CONNECTIONS_PER_HOST);
    }

    HttpNetwork(Resolver resolver, int maxCalls, int connectionsPerHost) {
        this(resolver, () -> (SSLSocketFactory) SSLSocketFactory.getDefault(), maxCalls, connectionsPerHost);
    }

    /** {@code tls} is not asked until a call needs it, since loading the trusted certificates takes time. */
    HttpNetwork(Resolver resolver, Supplier<SSLSocketFactory> tls, int maxCalls, int connectionsPerHost) {
        client = new HostClient(new LookUps(resolver, maxCalls), tls);
        means = new HttpCall.Means(
                client, new HostTurns(connectionsPerHost, System::nanoTime), new CallSlots(maxCalls));
    }

    @Override
    public CompletableFuture<Response> send(Request request, Terms terms) {
        boolean urgent = terms.waits() == null;
        if (urgent) {
            try {
                means.slots().takeOrRefuse();
            } catch (ModuleException e) {
                return CompletableFuture.failedFuture(e);
            }
        }
        HttpCall call = new HttpCall(means, request, terms);
        CompletableFuture<Response> result = new CompletableFuture<>();
        var _ = result.whenComplete((_, _) -> call.abandon());
        calls.add(call);
        Thread.ofVirtual().name("outbound").start(() -> {
            // The reply's memory is held until whoever follows the result has had the chance to take it over.
            try (call) {
                result.complete(run(call, urgent));
            } catch (RuntimeException | Error e) {
                result.completeExceptionally(e);
            }
        });
        return result;
    }

    private Response run(HttpCall call, boolean holdsSlot) {
        try {
            if (closed) {
                throw HttpCall.stopping();
            }
            return call.run();
        } finally {
            calls.remove(call);
            if (holdsSlot) {
                means.slots().release();
            }
        }
    }

    @Override
    public void close() {
        closed = true;
        calls.forEach(HttpCall::abandon);
        client.close();
    }
}
