package dev.sluice.internal.http;

import static dev.sluice.testing.Futures.await;
import static dev.sluice.testing.Waiting.until;

import dev.sluice.api.Json;
import dev.sluice.internal.server.Server;
import dev.sluice.internal.server.ServerBuilder;
import dev.sluice.internal.store.BackendAddress;
import dev.sluice.testing.Client;
import dev.sluice.testing.Folders;
import dev.sluice.testing.GateModule;
import dev.sluice.testing.Nginx;
import dev.sluice.testing.NodeSuite;
import dev.sluice.testing.RawRequest;
import dev.sluice.testing.RedisProcess;
import dev.sluice.testing.TestProject;
import io.vertx.core.Vertx;
import io.vertx.ext.web.Router;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedDeque;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Real subscribers, directly and behind nginx, through each kind of interruption. The subscribers and the assertions are
 * in resume.test.mjs, which asks this class to begin and end the interruptions.
 */
class ResumeTest {
    private static final Path SUITE = Folders.ROOT.resolve("runtime/server/src/test/js/resume/resume.test.mjs");

    private final Deque<AutoCloseable> started = new ConcurrentLinkedDeque<>();

    @TempDir
    Path root;

    @AfterEach
    void stop() throws Exception {
        for (AutoCloseable part : started) {
            part.close();
        }
    }

    private <T extends AutoCloseable> T closeLater(T part) {
        started.push(part);
        return part;
    }

    @Test
    void subscribersComeBackAndLoseAndRepeatNothing() throws Exception {
        Map<String, Interruption> interruptions =
                Map.of("drain", new Drain(), "restart", new Restart(), "outage", new Outage(), "limit", new Limit());
        Vertx vertx = Vertx.vertx();
        closeLater(() -> vertx.close().await());
        Router control = Router.router(vertx);
        control.post("/:interruption/:step").handler(routing -> {
            Interruption interruption = interruptions.get(routing.pathParam("interruption"));
            // Not one of Vert.x's workers, on which a server cannot be stopped.
            Thread.ofPlatform().daemon().start(() -> {
                try {
                    routing.end(interruption.take(routing.pathParam("step")));
                } catch (IOException | RuntimeException | AssertionError e) {
                    routing.fail(e);
                }
            });
        });
        int port = vertx.createHttpServer()
                .requestHandler(control)
                .listen(0, "127.0.0.1")
                .await()
                .actualPort();

        NodeSuite.run(SUITE, Map.of("CONTROL_URL", "http://127.0.0.1:" + port), root);
    }

    /** One server and its proxies. Each subclass publishes message 2 at the worst moment it has. */
    private abstract class Interruption {
        final Path folder = root.resolve(getClass().getSimpleName());
        volatile Server server;
        volatile int port;

        abstract void begin() throws IOException;

        abstract void end() throws IOException;

        ServerBuilder settings() {
            return new ServerBuilder()
                    .project(Folders.project(folder.resolve("project"), "functions: {}"))
                    .backend(BackendAddress.ofFolder(folder.resolve("data")))
                    .sandboxes(TestProject.SANDBOXES);
        }

        final String take(String step) throws IOException {
            switch (step) {
                case "start" -> {
                    server = start(0);
                    port = server.port();
                    return server.url().toString();
                }
                case "proxy" -> {
                    return closeLater(new Nginx(Files.createTempDirectory(folder, "nginx"), port, port))
                            .url();
                }
                case "begin" -> begin();
                case "end" -> end();
                default -> {
                    return publish(server, step);
                }
            }
            return "";
        }

        final Server start(int onPort) {
            Server next = settings().listen(onPort).start();
            closeLater(next::stop);
            return next;
        }

        final String publish(Server to, String message) {
            return String.valueOf(await(to.publish("c", Json.parse(message))).timetoken());
        }

        final boolean isReady() {
            return RawRequest.send(port, "GET /readyz", "Host: localhost").startsWith("HTTP/1.1 200");
        }
    }

    /** Two messages wait at gates: one is delivered during the drain, and the other keeps the drain going. */
    private final class Drain extends Interruption {
        private final String delivered = GateModule.newGate();
        private final String held = GateModule.newGate();
        private volatile CompletableFuture<Void> closed;

        @Override
        ServerBuilder settings() {
            return super.settings()
                    .module(new GateModule())
                    .project(Folders.project(
                            folder.resolve("gated"),
                            "functions: {hold: {trigger: before-publish, channel: '*', file: hold.mjs, limits: {timeout: 30s}}}",
                            "hold.mjs",
                            """
                            export default async (request) => {
                              const gate = { 2: %s, 0: %s }[request.message];
                              if (gate) await require('gate').wait(gate);
                              return request.ok();
                            }""".formatted(delivered, held)));
        }

        @Override
        void begin() {
            var _ = server.publish("other", Json.parse("0"));
            CompletableFuture<?> second = server.publish("c", Json.parse("2"));
            closed = CompletableFuture.runAsync(server::close, Thread.ofPlatform()::start);
            until(() -> !isReady());
            GateModule.open(delivered);
            await(second);
        }

        @Override
        void end() {
            GateModule.open(held);
            await(closed);
            server = start(port);
        }
    }

    private final class Restart extends Interruption {
        @Override
        void begin() {
            server.stop();
            try (Server elsewhere = settings().start()) {
                publish(elsewhere, "2");
            }
        }

        @Override
        void end() {
            server = start(port);
        }
    }

    private final class Outage extends Interruption {
        private final RedisProcess redis = closeLater(RedisProcess.durable(folder.resolve("redis")));

        @Override
        ServerBuilder settings() {
            return super.settings().keyFolder(folder.resolve("keys")).backend(redis.url());
        }

        @Override
        void begin() {
            publish(server, "2");
            redis.kill();
            until(() -> !isReady());
        }

        @Override
        void end() {
            redis.start();
            until(() ->
                    new Client(server.url().toString()).publish("other", "0").statusCode() == 200);
        }
    }

    private final class Limit extends Interruption {
        private static final int CONNECTIONS = 40;

        private final List<Socket> crowd = new ArrayList<>();

        @Override
        ServerBuilder settings() {
            return super.settings().maxConnections(CONNECTIONS);
        }

        @Override
        synchronized void begin() throws IOException {
            for (int i = 0; i < CONNECTIONS; i++) {
                crowd.add(closeLater(new Socket(InetAddress.getLoopbackAddress(), port)));
            }
            until(() -> !isReady());
            publish(server, "2");
        }

        @Override
        synchronized void end() throws IOException {
            for (Socket socket : crowd) {
                socket.close();
            }
        }
    }
}
