package dev.sluice.internal.relay;

import static dev.sluice.testing.FakeBroker.record;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.sluice.api.Json;
import dev.sluice.api.port.Publisher;
import dev.sluice.internal.connector.Intake;
import dev.sluice.internal.connector.SendResult;
import dev.sluice.internal.connector.SourceRecord;
import dev.sluice.internal.deploy.Version;
import dev.sluice.internal.json.JsonTrees;
import dev.sluice.internal.manifest.Bundle;
import dev.sluice.internal.store.Space;
import dev.sluice.testing.FakeBroker;
import dev.sluice.testing.Folders;
import dev.sluice.testing.Futures;
import dev.sluice.testing.MockService;
import dev.sluice.testing.RawRequest;
import dev.sluice.testing.TestServer;
import dev.sluice.testing.Waiting;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Sources and sinks in a real server with a real store, against a broker that the test plays. */
class RelaysTest {
    private static final String TIDY = """
            export default async (r) => {
              const kv = require('kvstore');
              if (r.message.n % 7 === 0) await kv.get('a slower way');
              if (r.message.drop) return r.abort();
              if (r.message.fail && (await kv.incrCounter('tries' + r.message.n)) <= r.message.fail) throw new Error('no');
              return r.ok();
            }""";

    private final FakeBroker broker = new FakeBroker();
    private TestServer server;

    @TempDir
    Path folder;

    private String filled(String manifest) {
        return manifest.replace("URL", broker.url);
    }

    private void start(String manifest) {
        Folders.project(folder.resolve("project"), filled(manifest), "tidy.js", TIDY);
        server = new TestServer(folder.resolve("project"), folder.resolve("data"));
    }

    private void deploy(String manifest) {
        Map<String, String> files = Folders.files(filled(manifest), "tidy.js", TIDY);
        server.deployer()
                .deploy(Bundle.read(path -> Optional.ofNullable(files.get(path)), null), Version.Source.DEPLOY);
    }

    @AfterEach
    void stop() {
        server.close();
    }

    private JsonNode admin(String path) {
        return JsonTrees.read(Json.parse(server.client.get(path, server.admin()).body()))
                .orElseThrow();
    }

    private JsonNode status(String name) {
        return admin("/admin/connectors")
                .path("connectors")
                .valueStream()
                .filter(each -> each.path("name").asText().equals(name))
                .findFirst()
                .orElseThrow();
    }

    private void awaitStatus(String name, String member, Object value) {
        Waiting.until(() -> status(name).path(member).asText().equals(value.toString()));
    }

    private JsonNode deadLetters(int count) {
        Waiting.until(() -> admin("/admin/dead-letters").path("deadLetters").size() == count);
        return admin("/admin/dead-letters").path("deadLetters");
    }

    private static List<String> numbered(int from, int to) {
        return IntStream.range(from, to).mapToObj(n -> "{\"n\":" + n + "}").toList();
    }

    private void publish(String channel, List<String> messages) {
        messages.stream()
                .map(message -> server.server.publish(channel, Json.parse(message)))
                .toList()
                .forEach(Futures::await);
    }

    @Test
    void aLaneKeepsItsOrderAndStoresNothingTwiceAcrossARestart() {
        String manifest = """
                functions: { tidy: { file: tidy.js, trigger: before-publish, channel: in.* } }
                sources: { plant: { url: "URL", topic: "plant/#", channel: "in.{topic}" } }
                sinks: { up: { url: "URL", channel: in.*, topic: "site/{channel}", key: $.n } }
                """;
        List<String> messages = new ArrayList<>(numbered(0, 600));
        messages.set(5, "{\"n\":5,\"fail\":1}");
        start(manifest);
        List<Integer> acknowledged = new CopyOnWriteArrayList<>();
        Intake first = broker.intake("plant");
        IntStream.range(0, 400).forEach(n -> {
            var _ = first.accept(record("p0", n, messages.get(n))).thenRun(() -> acknowledged.add(n));
        });
        Waiting.until(() -> acknowledged.size() == 400);
        assertThat(acknowledged).isSorted();
        broker.payloads(400);
        server.close();
        assertThat(first.accept(record("p0", 400, "1"))).isCancelled();

        start(manifest);
        Intake second = broker.intake("plant");
        assertThat(Futures.await(second.position("p0"))).hasValue(399);
        IntStream.range(300, 600)
                .mapToObj(n -> second.accept(record("p0", n, messages.get(n))))
                .toList()
                .forEach(Futures::await);

        assertThat(broker.payloads(600)).isEqualTo(messages);
        assertThat(broker.received.getLast().topic()).isEqualTo("site/in/plant/a");
        assertThat(broker.received.getLast().key()).asString(UTF_8).isEqualTo("599");
        Futures.await(second.forget("p0"));
        Futures.await(second.accept(record("p0", 0, "0")));
        assertThat(broker.payloads(601)).endsWith("0");
    }

    @Test
    void badRecordsBecomeDeadLettersWithTheirBytesAndCanBeReplayed() {
        start("""
                functions: { tidy: { file: tidy.js, trigger: before-publish, channel: in } }
                channels: { in: { schema: { required: [n] } } }
                sources: { plant: { url: "URL", channel: in, retries: 1 } }
                """);
        Intake intake = broker.intake("plant");
        byte[] binary = {(byte) 0xff, 0, 1};
        List<SourceRecord> records = List.of(
                new SourceRecord("t", binary, binary, Map.of(), Map.of(), "p", 0),
                record("p", 1, "{}"),
                record("p", 2, "{\"n\":2,\"fail\":2}"),
                record("p", 3, "{\"n\":3,\"drop\":true}"),
                new SourceRecord(
                        "t", "{\"n\":4}".getBytes(UTF_8), null, Map.of("sluice-passes", "9"), Map.of(), "p", 4),
                new SourceRecord(
                        "t",
                        "{\"n\":5}".getBytes(UTF_8),
                        "k".getBytes(UTF_8),
                        Map.of("h", "v"),
                        Map.of("offset", 5L),
                        "p",
                        5));
        for (int delivery = 0; delivery < 2; delivery++) {
            records.stream().map(intake::accept).toList().forEach(Futures::await);
        }

        JsonNode letters = deadLetters(4);
        assertThat(letters.findValuesAsText("function")).containsOnly("source:plant");
        assertThat(letters.findValuesAsText("error"))
                .satisfiesExactly(
                        error -> assertThat(error).contains("not JSON"),
                        error -> assertThat(error).contains("schema of 'in'"),
                        error -> assertThat(error).contains("'tidy' failed"),
                        error -> assertThat(error).contains("in a loop"));
        assertThat(letters.at("/0/base64").asText()).isEqualTo("/wAB");
        assertThat(letters.at("/0/meta/keyBase64").asText()).isEqualTo("/wAB");
        assertThat(letters.at("/1/message").asText()).isEqualTo("{}");
        assertThat(letters.at("/2/attempts").asInt()).isEqualTo(2);
        assertThat(server.client.history("in").findValues("meta"))
                .singleElement()
                .hasToString(
                        "{\"source\":\"plant\",\"topic\":\"t\",\"key\":\"k\",\"headers\":{\"h\":\"v\"},\"offset\":5}");

        deploy("sources: { plant: { url: 'URL', channel: in } }");
        server.client.post("/admin/dead-letters/replay", "", server.admin());

        Waiting.until(() -> server.client.history("in").findValues("message").size() == 4);
        assertThat(server.client.history("in").findValues("message"))
                .hasToString("[{\"n\":5}, {}, {\"n\":2,\"fail\":2}, {\"n\":4}]");
        assertThat(deadLetters(1).at("/0/base64").asText()).isEqualTo("/wAB");
    }

    @Test
    void aFullStorePausesASourceAndLosesNothing() {
        Folders.project(
                folder.resolve("project"),
                filled("sources: { plant: { url: 'URL', channel: in } }\nsinks: { up: { url: 'URL', channel: in } }"));
        server = new TestServer(TestServer.settings(folder.resolve("project"), folder.resolve("data"))
                .maxStorage(Space.MIN_LIMIT));
        Json ballast = Json.parse('"' + "x".repeat(500_000) + '"');
        Publisher.Options brief = Publisher.Options.NONE.withRetention(Duration.ofMinutes(1));
        while (server.server
                .publish("ballast", ballast, brief)
                .handle((_, failure) -> failure == null)
                .join()) {}
        Intake intake = broker.intake("plant");
        List<CompletableFuture<Void>> results = new ArrayList<>();
        while (intake.hasRoom()) {
            results.add(intake.accept(record("session", SourceRecord.NO_POSITION, "{\"n\":" + results.size() + "}")));
        }
        awaitStatus("plant", "state", "retrying");
        assertThat(status("plant").path("lastError").asText()).contains("the store is full");
        CompletableFuture<Void> room = intake.whenRoom();

        server.clock.advance(Duration.ofMinutes(2));

        Futures.await(room);
        Futures.await(results.getLast());
        assertThat(broker.payloads(results.size())).isEqualTo(numbered(0, results.size()));
        awaitStatus("plant", "state", "running");
    }

    @Test
    void aSinkStartsWhenDeployedCatchesUpAfterARestartAndCountsWhatRetentionTook() {
        start("channels: { brief: { retention: 1m } }");
        publish("out", List.of("\"before the sink\""));
        String manifest = """
                channels: { brief: { retention: 1m } }
                sinks: { up: { url: "${UPLINK}", channel: [out, brief], when: "@.n != 3" } }
                """;
        deploy(manifest);
        publish("out", numbered(0, 10_000));
        awaitStatus("up", "state", "failed");
        assertThat(status("up").path("lastError").asText()).contains("'UPLINK' is neither a var nor a secret");
        server.close();
        Folders.project(folder.resolve("project"), manifest);
        broker.answer = _ -> new SendResult.Retry("no way to " + broker.url);
        server = new TestServer(TestServer.settings(folder.resolve("project"), folder.resolve("data"))
                .secret("UPLINK", broker.url));
        awaitStatus("up", "lag", 10_000);
        publish("brief", numbered(20_000, 20_007));
        publish("out", numbered(10_000, 10_001));
        awaitStatus("up", "lag", 10_008);

        server.clock.advance(Duration.ofMinutes(2));
        broker.answer = record -> new String(record.payload(), UTF_8).equals("{\"n\":4}")
                ? new SendResult.Refused("too big")
                : SendResult.SENT;

        List<String> expected = new ArrayList<>(numbered(0, 10_001));
        expected.subList(3, 5).clear();
        assertThat(broker.payloads(expected.size())).isEqualTo(expected);
        awaitStatus("up", "lag", 0);
        assertThat(status("up").path("lost").asInt()).isEqualTo(7);
        assertThat(server.client.get("/healthz").body())
                .contains("degraded", "\"lost\":7")
                .doesNotContain(broker.url);
        assertThat(server.client.get("/metrics").body())
                .contains("sluice_connector_lost_messages_total{connector=\"up\",kind=\"sink\"} 7.0");
        assertThat(deadLetters(1).get(0).toString()).contains("sink:up", "too big", "{\"n\":4}");
        broker.answer = _ -> SendResult.SENT;
        server.client.post("/admin/dead-letters/replay", "", server.admin());
        assertThat(broker.payloads(expected.size() + 1)).endsWith("{\"n\":4}");
    }

    @Test
    void withStoreFalseARecordIsAcknowledgedOnlyWhenEverySinkHasIt() {
        FakeBroker slow = new FakeBroker();
        slow.answer = _ -> new SendResult.Retry("away");
        start("""
                functions: { tidy: { file: tidy.js, trigger: before-publish, channel: in } }
                sources: { orders: { url: "URL", channel: in, store: false } }
                sinks:
                  a: { url: "URL", channel: in }
                  b: { url: "%s", channel: in }
                """.formatted(slow.url));
        Intake intake = broker.intake("orders");
        List<CompletableFuture<Void>> results = IntStream.range(0, 50)
                .mapToObj(n -> intake.accept(new SourceRecord(
                        "t", ("{\"n\":" + n + "}").getBytes(UTF_8), new byte[] {-1}, Map.of(), Map.of(), "p", n)))
                .toList();
        assertThat(broker.payloads(50)).isEqualTo(numbered(0, 50));
        awaitStatus("b", "state", "retrying");
        assertThat(results).noneMatch(CompletableFuture::isDone);

        slow.answer = _ -> SendResult.SENT;

        results.forEach(Futures::await);
        assertThat(slow.payloads(50)).isEqualTo(numbered(0, 50));
        assertThat(slow.received.getFirst().key()).containsExactly(-1);
        assertThat(server.client.history("in").findValues("message")).isEmpty();
        assertThat(Futures.await(intake.position("p"))).isEmpty();
    }

    @Test
    void onlyWhatChangesIsRestarted() {
        String manifest = """
                vars: { SITE: %s }
                sources:
                  same: { url: "URL", channel: a }
                  varied: { url: "URL", channel: a, topic: "${SITE}" }
                sinks: { %s: { url: "URL", channel: b } }
                """;
        start(manifest.formatted("one", "old"));
        Waiting.until(() -> broker.events.size() == 3);
        broker.events.clear();

        deploy("# Moved down a line.\n" + manifest.formatted("two", "new"));

        Waiting.until(() -> broker.events.size() >= 4);
        assertThat(broker.events).containsExactlyInAnyOrder("close varied", "open varied", "close old", "open new");
        assertThat(broker.settings.get("varied").text("topic")).hasValue("two");
        broker.events.clear();
        broker.contexts.get("same").failed("its thread died");
        Waiting.until(() -> broker.events.size() == 2);
        assertThat(broker.events).containsExactly("close same", "open same");
    }

    @Test
    void aWebhookIsSignedRetriedUnderOneIdAndNarrowsARefusedBatchDown() throws Exception {
        record Call(String id, String timestamp, String signature, String body) {}
        List<Call> calls = new CopyOnWriteArrayList<>();
        CompletableFuture<Void> allPublished = new CompletableFuture<>();
        try (MockService hook = new MockService()) {
            hook.on("/hook", exchange -> {
                String body = new String(exchange.getRequestBody().readAllBytes(), UTF_8);
                Function<String, String> header =
                        name -> exchange.getRequestHeaders().getFirst("webhook-" + name);
                allPublished.join();
                calls.add(new Call(header.apply("id"), header.apply("timestamp"), header.apply("signature"), body));
                MockService.reply(
                        exchange,
                        calls.size() == 1 ? 429 : body.contains("3") ? 422 : 204,
                        new byte[0],
                        "Retry-After",
                        "0");
            });
            Folders.project(
                    folder.resolve("project"),
                    "sinks: { crm: { url: '%s/hook', channel: out, secret: SIGNING, batch: 10 } }"
                            .formatted(hook.url()));
            server = new TestServer(TestServer.settings(folder.resolve("project"), folder.resolve("data"))
                    .secret(
                            "SIGNING",
                            "whsec_" + Base64.getEncoder().encodeToString("0123456789abcdef01234567".getBytes(UTF_8))));
            publish("out", List.of("0", "1", "2", "3", "4", "5", "6"));
            allPublished.complete(null);

            awaitStatus("crm", "messages", 6);
        }

        assertThat(calls.get(1).id()).isEqualTo(calls.getFirst().id()).doesNotContain(".");
        assertThat(calls.stream()
                        .skip(1)
                        .map(Call::body)
                        .filter(body -> !body.contains("3"))
                        .collect(Collectors.joining())
                        .replaceAll("\\D", ""))
                .isEqualTo("012456");
        assertThat(deadLetters(1).get(0).toString()).contains("answered 422", "\"message\":3");
        Mac mac = Mac.getInstance("HmacSHA256");
        mac.init(new SecretKeySpec("0123456789abcdef01234567".getBytes(UTF_8), "HmacSHA256"));
        assertThat(calls)
                .allSatisfy(call -> assertThat(call.signature())
                        .isEqualTo("v1,"
                                + Base64.getEncoder()
                                        .encodeToString(
                                                mac.doFinal((call.id() + "." + call.timestamp() + "." + call.body())
                                                        .getBytes(UTF_8)))));
    }

    @Test
    void healthGivesTheTextOfAnErrorOnlyToAnOperator() {
        Folders.project(folder.resolve("project"), filled("sinks: { up: { url: 'URL', channel: out } }"));
        server = new TestServer(TestServer.settings(folder.resolve("project"), folder.resolve("data"))
                .allowOrigin("https://proxy.test"));
        awaitStatus("up", "state", "running");
        broker.contexts.get("up").disconnected("inner.test:1883 refuses");
        int port = server.server.url().getPort();
        String token = String.join(": ", server.admin());

        assertThat(RawRequest.send(port, "GET /healthz", "Host: localhost")).contains("inner.test");
        assertThat(RawRequest.send(port, "GET /healthz", "Host: proxy.test", token))
                .contains("inner.test");
        assertThat(List.of(
                        RawRequest.send(port, "GET /healthz", "Host: proxy.test"),
                        RawRequest.send(port, "GET /healthz", "Host: proxy.test", token + "x"),
                        RawRequest.send(port, "GET /healthz", "Host: localhost", "Origin: https://proxy.test")))
                .allSatisfy(reply -> assertThat(reply)
                        .contains("disconnected", "lastErrorAt")
                        .doesNotContain("inner.test"));
    }

    @Test
    void aWebhookIsLeftAloneForAsLongAsItAsks() throws Exception {
        AtomicInteger calls = new AtomicInteger();
        AtomicInteger ticks = new AtomicInteger();
        broker.answer = _ -> new SendResult.Retry("attempt " + ticks.incrementAndGet());
        try (MockService hook = new MockService()) {
            hook.on(
                    "/hook",
                    exchange -> MockService.reply(
                            exchange, calls.incrementAndGet() == 1 ? 503 : 204, new byte[0], "Retry-After", "120"));
            start("sinks: { crm: { url: '%s/hook', channel: out }, ticker: { url: 'URL', channel: tick } }"
                    .formatted(hook.url()));
            publish("out", List.of("1"));
            awaitStatus("crm", "state", "retrying");

            server.clock.advance(Duration.ofSeconds(119));
            // A sink that fails later, and is asked for no pause, shows that the ordinary ones have passed.
            publish("tick", List.of("1"));
            Waiting.until(() -> ticks.get() >= 3);
            assertThat(calls).hasValue(1);

            server.clock.advance(Duration.ofSeconds(1));
            awaitStatus("crm", "messages", 1);
            assertThat(calls).hasValue(2);
        }
    }

    @Test
    void aSinkIsWellAgainOnceWhatItFailedOnIsWithdrawn() {
        broker.answer = _ -> new SendResult.Retry("away");
        start("""
                sources: { orders: { url: "URL", channel: in, store: false } }
                sinks: { up: { url: "URL", channel: in } }
                """);
        var _ = broker.intake("orders").accept(record("p", 0, "1"));
        awaitStatus("up", "state", "retrying");

        deploy("sinks: { up: { url: \"URL\", channel: in } }");

        awaitStatus("up", "state", "running");
        assertThat(broker.received).isEmpty();
    }

    @Test
    void aRecordThatPassesThroughHasOneIdOnNodesThatShareNothing() {
        start("""
                sources: { orders: { url: "URL", channel: in, store: false } }
                sinks: { up: { url: "URL", channel: in } }
                """);
        Futures.await(broker.intake("orders").accept(record("p0", 7, "1")));
        server.close();
        server = new TestServer(folder.resolve("project"), folder.resolve("other data"));
        Futures.await(broker.intake("orders").accept(record("p0", 7, "1")));
        Futures.await(broker.intake("orders").accept(record("p1", 7, "1")));

        assertThat(broker.received.get(1).id())
                .isEqualTo(broker.received.get(0).id())
                .isNotEqualTo(broker.received.get(2).id());
    }
}
