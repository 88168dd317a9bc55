package dev.sluice;

import static dev.sluice.testing.Futures.await;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.sluice.api.Exports;
import dev.sluice.api.Json;
import dev.sluice.api.SluiceModule;
import dev.sluice.api.port.Publisher;
import dev.sluice.testing.Client;
import dev.sluice.testing.Folders;
import dev.sluice.testing.Futures;
import dev.sluice.testing.GateModule;
import dev.sluice.testing.RedisProcess;
import dev.sluice.testing.Waiting;
import java.net.http.HttpRequest;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Sluice as an embedder sees it, through the public API alone. */
class SluiceTest {
    static final String MANIFEST = """
            functions:
              stamp: { file: stamp.js, trigger: before-publish, channel: in.*, limits: { cpu: 30s, timeout: 2m } }
              copy: { file: copy.js, trigger: after-publish, channel: in.*, limits: { cpu: 30s, timeout: 2m } }
              echo: { file: echo.js, trigger: request, path: echo*, limits: { cpu: 30s, timeout: 2m } }
            channels:
              in.*: { schema: { type: object } }""";

    @TempDir
    Path folder;

    static Path project(Path folder) {
        return Folders.project(
                folder,
                MANIFEST,
                "stamp.js",
                """
                export default async (request) => {
                  const { message } = request;
                  if (message.abort) return request.abort(message.abort);
                  if (message.use) message.got = await require(message.use).get(message.key);
                  if (message.gate) await require('gate').wait(message.gate);
                  if (message.to) request.channels[0] = message.to;
                  message.n = await require('kvstore').incrCounter('n');
                  return request.ok();
                };""",
                "copy.js",
                "export default async (r) => { await require('pubnub').publish({ channel: 'copies', message: r.message.n }); return r.ok(); }",
                "echo.js",
                """
                export default ({ method, path, params, headers, body }, response) => {
                  response.status = 418;
                  response.headers['X-Type'] = headers['content-type'] ?? 'none';
                  return response.send({ method, path, params, body });
                };""");
    }

    private Sluice.Builder builder() {
        return Sluice.builder().project(project(folder));
    }

    private static Message publish(Sluice sluice, String channel, String message) {
        return await(sluice.publish(channel, Json.parse(message)));
    }

    private static String refusalOf(CompletableFuture<?> result) {
        return await(result.handle((_, failure) -> ((RefusedException) failure).code() + ": " + failure.getMessage()));
    }

    /** Its one function gives its argument a prefix. */
    record Prefixer(String name, String prefix) implements SluiceModule {
        @Override
        public void define(Exports exports) {
            exports.function("get", call -> prefix + call.argument(0, "text").asString());
        }
    }

    @Test
    void aMessagePassesThroughFunctionsToSubscribersAndLeavesNoFile() throws InterruptedException {
        BlockingQueue<Message> seen = new LinkedBlockingQueue<>();
        try (Sluice sluice = builder().start();
                Subscription _ = sluice.subscribe("in.*,copies", seen::add)) {
            Message stored = await(sluice.publish(
                    "in.a", Json.parse("{\"to\":\"in.b\"}"), Publisher.Options.NONE.withMeta(Json.parse("7"))));

            assertThat(stored.channel()).isEqualTo("in.b");
            assertThat(stored.body()).hasToString("{\"to\":\"in.b\",\"n\":1}");
            assertThat(stored.meta()).contains(Json.parse("7"));
            assertThat(seen.take()).isEqualTo(stored);
            assertThat(seen.take().body()).hasToString("1");
            assertThatThrownBy(sluice::url).hasMessageContaining("listen()");
        }
        assertThat(folder.toFile().list()).containsOnly("sluice.yaml", "stamp.js", "copy.js", "echo.js");
    }

    @Test
    void refusalsSayWhy() {
        Sluice sluice = builder().start();
        try (sluice) {
            assertThat(refusalOf(sluice.publish("in.a", Json.NULL))).startsWith("schema: ");
            assertThat(refusalOf(sluice.publish("in.a", Json.parse("{\"abort\":\"no\"}"))))
                    .isEqualTo("aborted: aborted by function 'stamp': no");
            assertThat(refusalOf(sluice.publish("a*", Json.NULL))).startsWith("invalid_channel: ");
            assertThat(refusalOf(sluice.request(FunctionRequest.of("GET", "/nothing"))))
                    .startsWith("not_found: ");
            assertThat(refusalOf(
                            sluice.request(FunctionRequest.of("PUT", "/echo").withBody(new byte[2 << 20]))))
                    .startsWith("too_large: ");
            assertThatThrownBy(() -> sluice.publish(
                            "c", Json.NULL, Publisher.Options.NONE.withRetention(Duration.ofMillis(Long.MAX_VALUE))))
                    .hasMessageContaining("retention");
            assertThatThrownBy(() -> sluice.subscribe("a*b", _ -> {}))
                    .isInstanceOf(IllegalArgumentException.class)
                    .hasMessageContaining("a*b");
        }
        assertThat(refusalOf(sluice.publish("c", Json.NULL))).startsWith("unavailable: ");
        sluice.close();
    }

    @Test
    void aRequestFunctionIsCalledWithNoPort() {
        try (Sluice sluice = builder().start()) {
            FunctionResponse reply = await(sluice.request(
                    FunctionRequest.of("post", "/echo/caf%C3%A9?a=b+c").withBody(Json.parse("[1]"))));

            assertThat(reply.status()).isEqualTo(418);
            assertThat(reply.headers()).containsEntry("x-type", List.of("application/json"));
            assertThat(reply.text())
                    .isEqualTo(
                            "{\"method\":\"POST\",\"path\":\"/echo/café\",\"params\":{\"a\":\"b c\"},\"body\":\"[1]\"}");
        }
    }

    @Test
    void twoInOneJvmShareNothing() {
        try (Sluice one = builder()
                        .module(new Prefixer("greeter", "hello "))
                        .secret("apiKey", "first")
                        .listen(0)
                        .start();
                Sluice two = builder()
                        .module(new Prefixer("greeter", "hallo "))
                        .listen(0)
                        .start()) {
            String greet = "{\"use\":\"greeter\",\"key\":\"x\"}";
            String secret = "{\"use\":\"vault\",\"key\":\"apiKey\"}";

            assertThat(publish(one, "in.a", greet).body().toString()).endsWith("\"hello x\",\"n\":1}");
            assertThat(publish(two, "in.a", greet).body().toString()).endsWith("\"hallo x\",\"n\":1}");
            assertThat(publish(one, "in.a", secret).body().toString()).contains("\"got\":\"first\"");
            assertThat(publish(two, "in.a", secret).body().toString()).contains("\"got\":null");
            Client client = new Client(two.url().toString());
            assertThat(client.get("/admin/versions", "Authorization", "Bearer " + one.adminToken())
                            .statusCode())
                    .isEqualTo(401);
            one.close();
            client.accepted("in.a", "{}");
            assertThat(client.history("in.a")).hasSize(3);
        }
    }

    @Test
    void theVaultWorksWithNoFolder() {
        try (Sluice sluice = builder().listen(0).start()) {
            Client client = new Client(sluice.url().toString());
            client.send(client.request("/admin/secrets/s", "Authorization", "Bearer " + sluice.adminToken())
                    .PUT(HttpRequest.BodyPublishers.ofString("{\"value\":\"kept\"}")));

            assertThat(publish(sluice, "in.a", "{\"use\":\"vault\",\"key\":\"s\"}")
                            .body()
                            .toString())
                    .contains("kept");
        }
    }

    @Test
    void dataInAFolderOutlivesItAndASubscriberResumes() throws InterruptedException {
        Sluice.Builder builder =
                builder().backend("sqlite:" + folder.resolve("data")).fsync(true);
        long first;
        try (Sluice sluice = builder.start()) {
            first = publish(sluice, "in.a", "{}").timetoken();
            publish(sluice, "in.a", "{}");
            assertThatThrownBy(builder::start)
                    .isInstanceOf(SluiceException.class)
                    .hasMessageContaining("in use");
        }
        BlockingQueue<Message> seen = new LinkedBlockingQueue<>();
        try (Sluice sluice = builder.start();
                Subscription _ = sluice.subscribe("in.a", first, seen::add)) {
            publish(sluice, "in.a", "{}");

            assertThat(List.of(seen.take().body(), seen.take().body())).hasToString("[{\"n\":2}, {\"n\":3}]");
        }
    }

    @Test
    void callbacksMayBlockOnSluiceItselfAndMayThrow() throws InterruptedException {
        BlockingQueue<Message> seen = new LinkedBlockingQueue<>();
        try (Sluice sluice =
                builder().backend("sqlite:" + folder.resolve("data")).start()) {
            sluice.subscribe("out", seen::add);
            sluice.subscribe("plain", message -> {
                sluice.publish("out", message.body()).join();
                if (message.body().equals(Json.parse("0"))) {
                    throw new AssertionError("expected by this test");
                }
            });
            List<CompletableFuture<Message>> nested = IntStream.range(0, 200)
                    .mapToObj(i -> sluice.publish("plain", Json.parse("" + i))
                            .thenApply(
                                    sent -> sluice.publish("again", sent.body()).join()))
                    .toList();

            for (int i = 0; i < 200; i++) {
                assertThat(await(nested.get(i)).body()).hasToString("" + i);
                assertThat(seen.take().body()).hasToString("" + i);
            }
        }
    }

    @Test
    void aListenerThatFallsBehindWhatIsKeptIsToldOfTheGap() throws InterruptedException {
        Json large = Json.trusted('"' + "x".repeat(1_000_000) + '"');
        CompletableFuture<Void> goOn = new CompletableFuture<>();
        BlockingQueue<Long> seen = new LinkedBlockingQueue<>();
        try (Sluice sluice = builder().start()) {
            sluice.subscribe("c", new MessageListener() {
                @Override
                public void onMessage(Message message) {
                    seen.add(message.timetoken());
                    goOn.join();
                }

                @Override
                public void onGap(long after) {
                    seen.add(-after);
                }
            });
            long first = publish(sluice, "c", "0").timetoken();
            assertThat(seen.take()).isEqualTo(first);
            List<Long> sent = IntStream.range(0, 80)
                    .mapToObj(_ -> await(sluice.publish("c", large)).timetoken())
                    .toList();
            goOn.complete(null);

            assertThat(-seen.take()).isEqualTo(first);
            int kept = sent.indexOf(seen.take());
            assertThat(kept).isBetween(1, 20);
            for (long timetoken : sent.subList(kept + 1, 80)) {
                assertThat(seen.take()).isEqualTo(timetoken);
            }
        }
    }

    @Test
    void aSubscriptionOutlastsAnOutageOfTheStore() throws InterruptedException {
        BlockingQueue<Message> seen = new LinkedBlockingQueue<>();
        try (RedisProcess redis = RedisProcess.durable(folder.resolve("redis"));
                Sluice sluice = builder().backend(redis.url()).start()) {
            Message before = publish(sluice, "c", "1");
            redis.kill();
            sluice.subscribe("c", 0, seen::add);
            assertThat(refusalOf(sluice.publish("other", Json.NULL))).startsWith("unavailable: ");
            redis.start();

            assertThat(seen.take()).isEqualTo(before);
        }
    }

    @Test
    void closingLetsWorkUnderWayFinishEvenFromAListener() {
        String gate = GateModule.newGate();
        CompletableFuture<Void> closed = new CompletableFuture<>();
        Sluice sluice = builder().module(new GateModule()).start();
        sluice.subscribe("stop", _ -> {
            sluice.close();
            closed.complete(null);
        });
        CompletableFuture<Message> underWay = sluice.publish("in.a", Json.parse("{\"gate\":" + gate + "}"));

        publish(sluice, "stop", "0");
        Waiting.until(() -> await(sluice.publish("c", Json.NULL).handle((_, failure) -> failure != null)));
        GateModule.open(gate);

        assertThat(await(underWay).body().toString()).endsWith("\"n\":1}");
        await(closed);
    }

    @Test
    void closingRunsTheBacklogInMemoryAndLetsListenersHaveEveryMessage() {
        String gate = GateModule.newGate();
        Folders.write(
                project(folder).resolve("copy.js"),
                "export default async (r) => { await require('gate').wait(" + gate
                        + "); await require('pubnub').publish({ channel: 'copies', message: 1 }); return r.ok(); }");
        AtomicInteger copies = new AtomicInteger();
        Sluice sluice =
                Sluice.builder().project(folder).module(new GateModule()).start();
        sluice.subscribe("copies", _ -> {
            copies.addAndGet(Thread.currentThread().isInterrupted() ? 0 : 1);
            Thread.currentThread().interrupt();
        });
        IntStream.range(0, 1500)
                .mapToObj(_ -> sluice.publish("in.a", Json.parse("{}")))
                .toList()
                .forEach(Futures::await);

        CompletableFuture<Void> closed = CompletableFuture.runAsync(sluice::close);
        Waiting.until(() -> await(sluice.publish("c", Json.NULL).handle((_, failure) -> failure != null)));
        GateModule.open(gate);
        await(closed);

        assertThat(copies).hasValue(1500);
    }

    @Test
    void whatCannotStartSaysWhy() {
        Map<String, Sluice.Builder> wrong = Map.of(
                "name the project's folder", Sluice.builder(),
                "backend() must begin with redis://", builder().backend("postgres://u:hunter2@db"),
                "fsync() does not apply", builder().fsync(true),
                "Set keys()", builder().listen("0.0.0.0", 0).project(folder.resolve("absent")),
                "cannot reach a child process",
                        builder().isolateInProcesses(256 << 20).module(new GateModule()));
        wrong.forEach((problem, builder) -> assertThatThrownBy(builder::start)
                .isInstanceOf(IllegalArgumentException.class)
                .hasMessageContaining(problem)
                .hasMessageNotContaining("hunter2"));

        assertThatThrownBy(builder().module(new Prefixer("xhr", ""))::start)
                .isInstanceOf(SluiceException.class)
                .hasMessageContaining("'xhr' is taken by a built-in module");
        Sluice.Builder broken = builder();
        Folders.write(folder.resolve("copy.js"), "\n(");
        assertThatThrownBy(broken::start).isInstanceOf(SluiceException.class).hasMessageContaining("copy.js:2");
    }
}
