package dev.sluice.internal.outbound;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.TimeUnit.SECONDS;

import dev.sluice.api.ModuleException;
import dev.sluice.api.port.OutboundHttp.Header;
import dev.sluice.api.port.OutboundHttp.Request;
import dev.sluice.api.port.OutboundHttp.Response;
import dev.sluice.internal.outbound.CallClock.Shortage;
import dev.sluice.internal.outbound.HostTurns.Priority;
import dev.sluice.internal.outbound.HostTurns.Turn;
import dev.sluice.internal.pipeline.Network.Terms;
import io.netty.handler.codec.http.HttpResponse;
import java.io.IOException;
import java.net.ConnectException;
import java.net.SocketTimeoutException;
import java.net.UnknownHostException;
import java.security.cert.CertificateException;
import java.util.Set;
import javax.net.ssl.SSLException;
import org.jspecify.annotations.Nullable;

/** One call, from its first wait to its last redirect. It blocks its own virtual thread, and holds memory until closed. */
final class HttpCall implements AutoCloseable {
    private static final int MAX_REDIRECTS = 10;
    private static final Set<Integer> REDIRECTS = Set.of(301, 302, 303, 307, 308);

    /** These come quickly from a host that is overloaded, so they are no sign that it can take more. */
    private static final Set<Integer> TOO_BUSY = Set.of(429, 503);

    /** A call that is abandoned after this long was most likely ended by its invocation's timeout. */
    private static final long OVERDUE_NANOS = SECONDS.toNanos(1);

    /** What all calls share. */
    record Means(HopSender client, HostTurns turns, CallSlots slots) {}

    @SuppressWarnings("ArrayRecordComponent") // A body is handed over, never compared.
    private record Received(HttpResponse head, byte[] body) {}

    private final Means means;
    private final Request request;
    private final Terms terms;
    private final CallClock clock;
    private final ReplyMemory memory;

    HttpCall(Means means, Request request, Terms terms) {
        this.means = means;
        this.request = request;
        this.terms = terms;
        clock = new CallClock(request.timeout(), terms.waits());
        memory = new ReplyMemory(terms.memory(), clock);
    }

    Response run() {
        Hop first = Hop.first(request);
        clock.start();
        try {
            return follow(first);
        } catch (InterruptedException e) {
            // A call that was cancelled has its result already.
            throw clock.hasExpired() ? clock.timeoutError(first.url()) : stopping();
        } finally {
            clock.stop();
        }
    }

    /** Any thread may call it. */
    void abandon() {
        clock.abandon();
    }

    static ModuleException stopping() {
        return new ModuleException("the server is stopping");
    }

    private Response follow(Hop first) throws InterruptedException {
        Hop hop = first;
        for (int redirects = 0; redirects <= MAX_REDIRECTS; redirects++) {
            Received reply = sendInTurn(hop);
            HttpResponse head = reply.head();
            String location = redirectOf(head);
            if (location == null) {
                return new Response(
                        head.status().code(),
                        head.status().reasonPhrase(),
                        hop.url().toString(),
                        head.headers().entries().stream()
                                .map(header -> new Header(header.getKey(), header.getValue()))
                                .toList(),
                        reply.body(),
                        redirects > 0);
            }
            hop = hop.redirected(head.status().code(), new String(location.getBytes(ISO_8859_1), UTF_8));
        }
        throw new ModuleException(first.url().hostAndPort() + " led to more than " + MAX_REDIRECTS + " redirects");
    }

    private @Nullable String redirectOf(HttpResponse head) {
        return request.followRedirects() && REDIRECTS.contains(head.status().code())
                ? head.headers().get("location")
                : null;
    }

    private Received sendInTurn(Hop hop) throws InterruptedException {
        try (Turn turn = means.turns().join(hop.url().origin(), Priority.of(terms))) {
            if (!turn.hasCome()) {
                clock.waitFor(Shortage.CONNECTION, turn::await);
            }
            if (terms.waits() == null) {
                return send(hop, turn);
            }
            // The slot comes second, so that one host's backlog holds none that calls to other hosts need.
            means.slots().takePatiently(clock);
            try {
                return send(hop, turn);
            } finally {
                means.slots().releasePatient();
            }
        }
    }

    private Received send(Hop hop, Turn turn) throws InterruptedException {
        long before = clock.hostNanos();
        try {
            Received reply = means.client().send(hop, terms.allowed(), this::read);
            if (!TOO_BUSY.contains(reply.head().status().code())) {
                turn.answered(clock.hostNanos() - before, clock.timeoutNanos() - before);
            }
            return reply;
        } catch (IOException | InterruptedException e) {
            if (!clock.isAbandoned() || clock.hostNanos() - before > OVERDUE_NANOS) {
                turn.unanswered();
            }
            // To a socket, an interrupt is one more way to fail.
            if (clock.hasExpired() || clock.isAbandoned()) {
                throw new InterruptedException();
            }
            throw explain(hop.url(), e);
        }
    }

    private Received read(HttpResponse head, ReplyStream body) throws IOException, InterruptedException {
        if (redirectOf(head) == null) {
            return new Received(head, ReplyBodies.read(head, body, memory));
        }
        ReplyBodies.discard(body);
        return new Received(head, new byte[0]);
    }

    /** In words of our own, since those of the libraries name Java classes and resolved addresses. */
    private static ModuleException explain(HttpUrl url, Throwable failure) {
        String problem = failure instanceof HostClient.Unreached
                ? "could not be reached"
                : "closed the connection, or did not answer in HTTP";
        for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
            switch (cause) {
                case CertificateException _ -> {
                    return new ModuleException(
                            url.hostAndPort() + " has a certificate that is untrusted, expired or for another host");
                }
                case UnknownHostException _ -> {
                    return new ModuleException("the host " + url.host() + " was not found");
                }
                case SSLException _ -> problem = "did not complete a TLS handshake";
                case ConnectException _, SocketTimeoutException _ -> problem = "did not accept the connection";
                default -> {}
            }
        }
        return new ModuleException(url.hostAndPort() + " " + problem);
    }

    @Override
    public void close() {
        memory.close();
    }
}
