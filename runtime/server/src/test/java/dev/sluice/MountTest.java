package dev.sluice;

import static dev.sluice.testing.Futures.await;
import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.testing.Client;
import dev.sluice.testing.TestSocket;
import io.vertx.core.DeploymentOptions;
import io.vertx.core.ThreadingModel;
import io.vertx.core.Vertx;
import io.vertx.core.http.HttpServer;
import io.vertx.ext.web.Router;
import io.vertx.ext.web.handler.BodyHandler;
import java.io.IOException;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executors;
import java.util.function.Consumer;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The routes in an embedder's own Vert.x server. */
class MountTest {
    @TempDir
    Path folder;

    private final Vertx vertx = Vertx.vertx();
    private Sluice sluice;

    @BeforeEach
    void start() {
        // As a service would, which must not block its event loop.
        sluice = vertx.executeBlocking(() ->
                        Sluice.builder().project(SluiceTest.project(folder)).start())
                .await();
    }

    @AfterEach
    void stop() {
        vertx.executeBlocking(Executors.callable(sluice::close)).await();
        vertx.close().await();
    }

    private Client serve(ThreadingModel threads, String prefix, Consumer<Router> inFront) {
        CompletableFuture<HttpServer> server = new CompletableFuture<>();
        vertx.deployVerticle(
                        _ -> {
                            Router router = Router.router(vertx);
                            inFront.accept(router);
                            router.route(prefix + "/*").subRouter(sluice.router(vertx));
                            router.get("/own").handler(routing -> routing.end("own"));
                            return vertx.createHttpServer()
                                    .requestHandler(router)
                                    .listen(0, "127.0.0.1")
                                    .onSuccess(server::complete);
                        },
                        new DeploymentOptions().setThreadingModel(threads))
                .await();
        return new Client("http://127.0.0.1:" + await(server).actualPort() + prefix);
    }

    private Client serve(String prefix, Consumer<Router> inFront) {
        return serve(ThreadingModel.EVENT_LOOP, prefix, inFront);
    }

    @ParameterizedTest
    @CsvSource({"EVENT_LOOP, ''", "EVENT_LOOP, /apps/sluice", "VIRTUAL_THREAD, /s", "WORKER, /s"})
    void everyTransportWorksUnderAPrefix(ThreadingModel threads, String prefix) throws IOException {
        Client client = serve(threads, prefix, _ -> {});
        try (Client.Events events = client.subscribe("c");
                TestSocket socket = new TestSocket(client, "")) {
            socket.send("{\"type\":\"subscribe\",\"channels\":[\"c\"]}").next();

            assertThat(client.get("/publish/demo/demo/0/c/0/%22a%2Fb%22").body())
                    .contains("Sent");
            assertThat(events.next().message().asText()).isEqualTo("a/b");
            assertThat(socket.next()).contains("a/b");
            assertThat(client.get("/v2/subscribe/demo/c/0?tt=1").body()).contains("a/b");
            assertThat(client.post("/fn/echo/x", "hi").body()).contains("\"path\":\"/echo/x\"", "\"body\":\"hi\"");
            assertThat(client.get("/v1/blocks/sub-key/demo/echo/y").body()).contains("\"path\":\"/echo/y\"");
            assertThat(client.publish("in.a", "1").body()).contains("\"code\":\"schema\"");
            assertThat(client.get("/console").statusCode()).isEqualTo(200);
        }
    }

    @Test
    void theOwnersRoutesAndFailuresStayTheOwners() {
        Client client = serve("", router -> {
            router.get("/broken").handler(routing -> routing.fail(409));
            router.errorHandler(
                    409, routing -> routing.response().setStatusCode(409).end("the owner's"));
        });

        assertThat(client.get("/own").body()).isEqualTo("own");
        assertThat(client.get("/broken").body()).isEqualTo("the owner's");
    }

    @Test
    void metricsAndTheAdminApiNeedTheToken() {
        Client client = serve("/s", _ -> {});
        for (String path : List.of("/metrics", "/admin/versions")) {
            assertThat(client.get(path).statusCode()).isEqualTo(401);
            assertThat(client.get(path, "Authorization", "Bearer " + sluice.adminToken())
                            .statusCode())
                    .isEqualTo(200);
        }
    }

    @Test
    void aBodyIsFoundWhateverHandlersCameFirst() {
        Client read = serve("/s", router -> router.route().handler(BodyHandler.create(false)));
        Client paused = serve(
                "/s",
                router -> router.route().handler(routing -> {
                    routing.request().pause();
                    vertx.runOnContext(_ -> routing.next());
                }));
        Client lost = serve(
                "/s",
                router -> router.route().handler(routing -> routing.request().endHandler(_ -> routing.next())));

        read.accepted("c", "1");
        paused.accepted("c", "2");
        assertThat(read.publish("c", '"' + "x".repeat(1 << 20) + '"').statusCode())
                .isEqualTo(413);
        assertThat(lost.publish("c", "3").body()).contains("it must pause the request");
        assertThat(lost.get("/fn/echo").statusCode()).isEqualTo(418);
        assertThat(read.history("c").findValuesAsText("message")).containsExactly("1", "2");
    }

    @Test
    void overHttp2() {
        Client client = serve("/s", _ -> {});
        try (HttpClient http2 =
                HttpClient.newBuilder().version(HttpClient.Version.HTTP_2).build()) {
            await(http2.sendAsync(client.request("/healthz").build(), HttpResponse.BodyHandlers.discarding()));
            HttpResponse<String> reply = await(http2.sendAsync(
                    client.request("/fn/echo")
                            .POST(HttpRequest.BodyPublishers.ofString("hi"))
                            .build(),
                    HttpResponse.BodyHandlers.ofString()));

            assertThat(reply.version()).isEqualTo(HttpClient.Version.HTTP_2);
            assertThat(reply.body()).contains("\"body\":\"hi\"");
        }
    }

    @Test
    void closingEndsSubscriptionsAndLeavesTheOwnersServerRunning() throws IOException {
        Client client = serve("/s", _ -> {});
        try (Client.Events events = client.subscribe("c");
                TestSocket socket = new TestSocket(client, "")) {
            socket.send("{}").next();
            sluice.close();

            assertThat(events.next().data()).contains("shutting down");
            assertThat(events.next()).isNull();
            assertThat(socket.next()).isEqualTo("closed 1001");
            assertThat(client.publish("c", "1").statusCode()).isEqualTo(503);
            assertThat(new Client(client.url().replace("/s", "")).get("/own").body())
                    .isEqualTo("own");
        }
    }
}
