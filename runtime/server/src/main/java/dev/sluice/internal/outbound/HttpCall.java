package dev.sluice.internal.outbound;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.api.ModuleException;
import dev.sluice.api.port.OutboundHttp.Header;
import dev.sluice.api.port.OutboundHttp.Response;
import dev.sluice.internal.manifest.AllowList;
import dev.sluice.internal.names.Host;
import io.vertx.core.Future;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpClient;
import io.vertx.core.http.HttpClientRequest;
import io.vertx.core.http.HttpClientResponse;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.RequestOptions;
import io.vertx.core.net.SocketAddress;
import java.net.ConnectException;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.security.cert.CertificateException;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.function.Function;
import javax.net.ssl.SSLException;

/**
 * One call, from the first look-up to the last redirect. It blocks its own virtual thread, and an interrupt abandons it.
 *
 * <p>A name is resolved once for each hop, and the client is given the very address that the guard passed, so a name
 * that changes its answer gains nothing. Connections are pooled by that address.
 */
final class HttpCall {
    private static final int MAX_REDIRECTS = 10;
    private static final Set<Integer> REDIRECTS = Set.of(301, 302, 303, 307, 308);

    private record Received(HttpClientResponse head, Buffer body) {}

    private final HttpClient client;
    private final Function<String, java.util.concurrent.Future<List<InetAddress>>> lookUp;
    private final AllowList allowed;

    HttpCall(
            HttpClient client,
            Function<String, java.util.concurrent.Future<List<InetAddress>>> lookUp,
            AllowList allowed) {
        this.client = client;
        this.lookUp = lookUp;
        this.allowed = allowed;
    }

    Response run(Hop first, boolean followRedirects) throws InterruptedException {
        Hop hop = first;
        for (int redirects = 0; redirects <= MAX_REDIRECTS; redirects++) {
            Received reply = send(hop);
            HttpClientResponse head = reply.head();
            String location = head.getHeader("location");
            if (!followRedirects || location == null || !REDIRECTS.contains(head.statusCode())) {
                return new Response(
                        head.statusCode(),
                        Objects.requireNonNullElse(head.statusMessage(), ""),
                        hop.url().toString(),
                        head.headers().entries().stream()
                                .map(header -> new Header(header.getKey(), header.getValue()))
                                .toList(),
                        ReplyBodies.inflate(reply.body().getBytes(), head.getHeader("content-encoding")),
                        redirects > 0);
            }
            hop = hop.redirected(head.statusCode(), new String(location.getBytes(ISO_8859_1), UTF_8));
        }
        throw new ModuleException(first.url().hostAndPort() + " led to more than " + MAX_REDIRECTS + " redirects");
    }

    private Received send(Hop hop) throws InterruptedException {
        try {
            Iterator<InetAddress> addresses =
                    Guard.permitted(hop.url(), addressesOf(hop.url()), allowed).iterator();
            while (true) {
                try {
                    return sendTo(addresses.next(), hop);
                } catch (Unreached e) {
                    if (!addresses.hasNext()) {
                        throw e;
                    }
                }
            }
        } catch (ExecutionException e) {
            throw explain(hop.url(), e);
        }
    }

    private List<InetAddress> addressesOf(HttpUrl url) throws InterruptedException, ExecutionException {
        InetAddress literal = url.host().address();
        if (literal != null) {
            return List.of(literal);
        }
        var addresses = lookUp.apply(url.host().name());
        try {
            return addresses.get();
        } finally {
            addresses.cancel(false);
        }
    }

    private Received sendTo(InetAddress address, Hop hop) throws InterruptedException, ExecutionException {
        HttpUrl url = hop.url();
        RequestOptions options = new RequestOptions()
                .setServer(SocketAddress.inetSocketAddress(
                        url.port(), Host.of(address).toString()))
                .setHost(url.host().toString())
                .setPort(url.port())
                .setSsl(url.secure())
                .setMethod(HttpMethod.valueOf(hop.method()))
                .setURI(url.path() + url.query());
        hop.headers().forEach(header -> options.addHeader(header.name(), header.value()));
        CompletableFuture<Received> reply = new CompletableFuture<>();
        Future<HttpClientRequest> connected = client.request(options).map(HttpCall::quiet);
        connected
                .recover(failure -> Future.failedFuture(new Unreached(failure)))
                .compose(request -> reply.isDone() ? Future.failedFuture("abandoned") : transfer(request, hop))
                .onComplete(reply::complete, reply::completeExceptionally);
        try {
            return reply.get();
        } catch (InterruptedException e) {
            reply.cancel(false);
            connected.onSuccess(HttpClientRequest::reset);
            throw e;
        } catch (ExecutionException e) {
            throw e.getCause() instanceof Unreached unreached ? unreached : e;
        }
    }

    /** The reply's future tells of every failure; without these handlers Vert.x would log it as well. */
    private static HttpClientRequest quiet(HttpClientRequest request) {
        request.connection().exceptionHandler(_ -> {});
        return request.exceptionHandler(_ -> {});
    }

    private static Future<Received> transfer(HttpClientRequest request, Hop hop) {
        // Set up before anything is sent, so that the reading starts on the event loop, ahead of the first chunk.
        Future<Received> received =
                request.response().compose(head -> ReplyBodies.collect(head).map(body -> new Received(head, body)));
        var _ = hop.hasBody() ? request.end(Buffer.buffer(hop.body())) : request.end();
        return received;
    }

    /** In words of our own, since those of the libraries name Java classes and resolved addresses. */
    private static ModuleException explain(HttpUrl url, Throwable failure) {
        String problem = failure instanceof Unreached
                ? "could not be reached"
                : "closed the connection, or did not answer in HTTP";
        for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
            switch (cause) {
                case ModuleException refusal -> {
                    return refusal;
                }
                case CertificateException _ -> {
                    return new ModuleException(
                            url.hostAndPort() + " has a certificate that is untrusted, expired or for another host");
                }
                case UnknownHostException _ -> {
                    return new ModuleException("the host " + url.host() + " was not found");
                }
                case SSLException _ -> problem = "did not complete a TLS handshake";
                case ConnectException _ -> problem = "did not accept the connection";
                default -> {}
            }
        }
        return new ModuleException(url.hostAndPort() + " " + problem);
    }

    /** No connection was made, so nothing was sent and the host's next address can be tried. */
    private static final class Unreached extends ExecutionException {
        private static final long serialVersionUID = 1L;

        Unreached(Throwable cause) {
            super(cause);
        }
    }
}
