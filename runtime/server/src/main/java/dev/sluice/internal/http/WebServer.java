package dev.sluice.internal.http;

import io.vertx.core.DeploymentOptions;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpServer;
import io.vertx.core.http.HttpServerOptions;
import io.vertx.core.net.PemKeyCertOptions;
import io.vertx.core.net.SocketAddress;
import io.vertx.ext.web.Router;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletionException;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Listens on one port with several event loops. */
public final class WebServer implements AutoCloseable {
    /** Half the cores, leaving the rest for scripts and the store. */
    public static final int EVENT_LOOPS = Math.max(1, Runtime.getRuntime().availableProcessors() / 2);

    static final int MAX_URL_BYTES = 64 * 1024;
    static final int MAX_HEADER_BYTES = 32 * 1024;

    /** Two PEM files. */
    public record Tls(Path certificate, Path privateKey) {}

    private final Vertx vertx;
    private final String deployment;
    private final List<HttpServer> servers;

    private WebServer(Vertx vertx, String deployment, List<HttpServer> servers) {
        this.vertx = vertx;
        this.deployment = deployment;
        this.servers = servers;
    }

    /** Blocks until it is listening. Port 0 takes any free one. */
    public static WebServer start(
            Vertx vertx, String host, int port, @Nullable Tls tls, Admission admission, List<Routes> api)
            throws IOException {
        List<HttpServer> servers = new CopyOnWriteArrayList<>();
        SocketAddress address =
                port == 0 ? SocketAddress.sharedRandomPort(1, host) : SocketAddress.inetSocketAddress(port, host);
        HttpServerOptions options = new HttpServerOptions()
                .setHttp2ClearTextEnabled(false)
                .setMaxWebSocketFrameSize(SocketInbox.MAX_MESSAGE_BYTES)
                // Compression would cost each socket its own buffers, and each message an encoding for each socket.
                .setPerMessageWebSocketCompressionSupported(false)
                .setPerFrameWebSocketCompressionSupported(false);
        if (tls != null) {
            options.setSsl(true)
                    .setKeyCertOptions(new PemKeyCertOptions()
                            .setCertValue(Buffer.buffer(Files.readAllBytes(tls.certificate())))
                            .setKeyValue(Buffer.buffer(Files.readAllBytes(tls.privateKey()))));
        }
        try {
            String deployment = vertx.deployVerticle(
                            () -> _ -> listen(vertx, address, options, admission, api)
                                    .onSuccess(servers::add),
                            new DeploymentOptions().setInstances(EVENT_LOOPS))
                    .toCompletionStage()
                    .toCompletableFuture()
                    .join();
            return new WebServer(vertx, deployment, servers);
        } catch (CompletionException e) {
            String reason =
                    String.valueOf(e.getCause() == null ? e : e.getCause().getMessage());
            throw new IOException(
                    "cannot listen on " + host + ":" + port + (tls == null ? "" : " with TLS") + ": "
                            + reason.replaceFirst("^bind.*?: ", ""),
                    e);
        }
    }

    private static Future<HttpServer> listen(
            Vertx vertx, SocketAddress address, HttpServerOptions options, Admission admission, List<Routes> api) {
        Router router = Router.router(vertx);
        Admission.ConnectionGuard guard = admission.guardFor(vertx, router);
        api.forEach(routes -> routes.addTo(router));
        Methods.addHead(router);
        Failures.handleFor(router);
        return vertx.createHttpServer(options)
                .connectionHandler(guard::connected)
                .requestHandler(guard)
                .invalidRequestHandler(Failures::answerInvalid)
                .listen(address);
    }

    public int port() {
        return servers.getFirst().actualPort();
    }

    /** Stops listening, and gives the replies that are under way a moment before it closes the connections. */
    public void finishReplies() {
        Future.join(servers.stream()
                        .map(server -> server.shutdown(1, TimeUnit.SECONDS))
                        .toList())
                .await();
    }

    @Override
    public void close() {
        vertx.undeploy(deployment).await();
    }
}
