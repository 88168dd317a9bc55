package dev.sluice.internal.server;

import dev.sluice.api.Json;
import dev.sluice.internal.concurrent.Threads;
import dev.sluice.internal.graal.Inspector;
import dev.sluice.internal.http.OriginGuard;
import dev.sluice.internal.json.JsonOutput;
import io.vertx.core.Vertx;
import io.vertx.core.VertxOptions;
import io.vertx.core.file.FileSystemOptions;
import io.vertx.core.http.HttpServerOptions;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.http.ServerWebSocket;
import java.io.IOException;
import java.util.UUID;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import org.slf4j.LoggerFactory;

/** Where Chrome and VS Code find the functions, in the way that they find Node. It listens on loopback only. */
final class DebuggerPort implements AutoCloseable {
    private static final String HOST = "127.0.0.1";
    private static final int MAX_MESSAGE_BYTES = 16 << 20;

    private interface Step {
        void run() throws IOException;
    }

    private final Inspector inspector;

    /** Any web page may open a WebSocket, but none can read this. */
    private final String id = UUID.randomUUID().toString();

    private final Vertx vertx = Vertx.vertx(new VertxOptions()
            .setEventLoopPoolSize(1)
            .setFileSystemOptions(new FileSystemOptions().setClassPathResolvingEnabled(false)));
    private final ExecutorService toEngine = Executors.newSingleThreadExecutor(new Threads("debugger"));
    private final int port;
    private boolean attached; // Only the event loop touches it.

    /** Blocks until it is listening. Port 0 takes a free one. */
    DebuggerPort(Inspector inspector, int wanted) throws IOException {
        this.inspector = inspector;
        try {
            port = vertx.createHttpServer(new HttpServerOptions()
                            .setMaxWebSocketFrameSize(MAX_MESSAGE_BYTES)
                            .setMaxWebSocketMessageSize(MAX_MESSAGE_BYTES))
                    .requestHandler(this::answer)
                    .listen(wanted, HOST)
                    .toCompletionStage()
                    .toCompletableFuture()
                    .join()
                    .actualPort();
        } catch (CompletionException e) {
            close();
            throw new IOException(
                    "the debugger cannot listen on port " + wanted + "; name another, as in --inspect=9230", e);
        }
    }

    String url() {
        return "ws://" + HOST + ":" + port + "/" + id;
    }

    private void answer(HttpServerRequest request) {
        String path = String.valueOf(request.path()).replaceFirst("/$", "");
        if (!OriginGuard.namesLoopback(request)) {
            request.response().setStatusCode(403).end("the debugger answers only to localhost\n");
        } else if (path.equals("/json") || path.equals("/json/list")) {
            reply(request, "[" + target() + "]");
        } else if (path.equals("/json/version")) {
            reply(request, "{\"Browser\":\"Sluice\",\"Protocol-Version\":\"1.2\"}");
        } else if (!path.equals("/" + id) || !request.canUpgradeToWebSocket()) {
            request.response().setStatusCode(404).end();
        } else if (attached) {
            request.response().setStatusCode(409).end("another debugger is attached\n");
        } else {
            attached = true;
            request.toWebSocket().onSuccess(this::attach).onFailure(_ -> attached = false);
        }
    }

    private Json target() {
        return JsonOutput.object(out -> {
            out.writeStringField("id", id);
            out.writeStringField("type", "node");
            out.writeStringField("title", "Sluice");
            out.writeStringField("description", "Sluice's functions");
            out.writeStringField("url", "file://");
            out.writeStringField("webSocketDebuggerUrl", url());
            out.writeStringField(
                    "devtoolsFrontendUrl",
                    "devtools://devtools/bundled/js_app.html?v8only=true&" + url().replace("://", "="));
        });
    }

    private static void reply(HttpServerRequest request, String json) {
        request.response().putHeader("content-type", "application/json").end(json);
    }

    private void attach(ServerWebSocket socket) {
        // In one frame, since not every client takes a message in parts.
        inOrder(() -> inspector.attach(socket::writeFinalTextFrame));
        socket.textMessageHandler(message -> inOrder(() -> inspector.send(message)));
        socket.closeHandler(_ -> {
            attached = false;
            inOrder(inspector::detach);
        });
    }

    private void inOrder(Step step) {
        toEngine.execute(() -> {
            try {
                step.run();
            } catch (IOException | RuntimeException e) {
                LoggerFactory.getLogger(DebuggerPort.class).warn("The engine did not take a debugger's message", e);
            }
        });
    }

    /** Lets paused scripts go on. */
    @Override
    public void close() {
        if (!toEngine.isShutdown()) {
            vertx.close().await();
            toEngine.close();
        }
    }
}
