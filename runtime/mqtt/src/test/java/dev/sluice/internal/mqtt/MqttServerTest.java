package dev.sluice.internal.mqtt;

import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.api.Json;
import dev.sluice.internal.json.JsonTrees;
import dev.sluice.internal.server.ServerBuilder;
import dev.sluice.internal.store.Backend;
import dev.sluice.internal.store.BackendAddress;
import dev.sluice.testing.Folders;
import dev.sluice.testing.RedisProcess;
import dev.sluice.testing.Stores;
import dev.sluice.testing.TestServer;
import dev.sluice.testing.Waiting;
import java.nio.file.Path;
import java.time.InstantSource;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Whole servers and a real broker. */
class MqttServerTest {
    private static final String CONVERT = """
            export default (request) => {
              if (request.message.celsius < -273) return request.abort();
              request.message.fahrenheit = request.message.celsius * 1.8 + 32;
              return request.ok();
            };
            """;

    @TempDir
    Path folder;

    private ServerBuilder settings(String manifest) {
        return TestServer.settings(
                Folders.project(folder.resolve("project"), manifest, "convert.js", CONVERT), folder.resolve("data"));
    }

    private static void awaitState(TestServer server, String source, String state) {
        server.client.getUntil(
                "/healthz", "\"name\":\"%s\",\"kind\":\"source\",\"state\":\"%s\"".formatted(source, state));
    }

    private static String reading(int celsius) {
        return "{\"celsius\":" + celsius + "}";
    }

    private static String converted(int celsius) {
        return "site1/readings/plant/a {\"celsius\":%d,\"fahrenheit\":%d}".formatted(celsius, celsius * 9 / 5 + 32);
    }

    @Test
    void messagesGoThroughAFunctionAcrossRestartsOfBoth() throws Exception {
        try (Mosquitto broker = new Mosquitto(folder.resolve("broker"), Mosquitto.DURABLE)) {
            ServerBuilder settings = settings("""
                    functions:
                      convert: { file: convert.js, trigger: before-publish, channel: readings.* }
                    sources:
                      plant: { url: "%s", topic: "plant/#", channel: "readings.{topic}" }
                    sinks:
                      uplink: { url: "%1$s", channel: readings.*, topic: "site1/{channel}" }
                    """.formatted(broker.url()));
            Device device = new Device(broker, "device").subscribe("site1/#");
            try (TestServer server = new TestServer(settings)) {
                awaitState(server, "plant", "running");
                device.publish("plant/a", reading(0))
                        .publish("plant/a", "not JSON")
                        .publish("plant/a", reading(-300))
                        .publish("plant/a", "1".repeat(3 << 20))
                        .publish("plant/a", reading(5));

                assertThat(device.next(2)).containsExactly(converted(0), converted(5));
                assertThat(server.client.history("readings.plant.a").findValuesAsText("topic"))
                        .containsExactly("plant/a", "plant/a");
                String letters =
                        server.client.get("/admin/dead-letters", server.admin()).body();
                assertThat(JsonTrees.read(Json.trusted(letters)).orElseThrow().findValuesAsText("message").stream()
                                .map(String::length))
                        .hasSize(2)
                        .contains("not JSON".length());
                Waiting.until(() -> broker.logged("Sending PUBACK to sluice") == 2);
            }
            device.publish("plant/a", reading(10)).awaitSaved();
            broker.kill();

            try (TestServer server = new TestServer(settings)) {
                awaitState(server, "plant", "disconnected");
                server.client.accepted("readings.plant.a", reading(15));
                broker.start(Mosquitto.DURABLE);
                assertThat(new Device(broker, "device").next(2)).containsExactly(converted(15), converted(10));
            }
        }
    }

    @Test
    void aChangeOfTopicKeepsTheQueueAndLeavesTheOldTopic() {
        String manifest = "sources: { plant: { url: '%s', topic: '%s', channel: in, decode: text } }";
        try (Mosquitto broker = new Mosquitto(folder.resolve("broker"));
                Device device = new Device(broker)) {
            try (TestServer server = new TestServer(settings(manifest.formatted(broker.url(), "old")))) {
                awaitState(server, "plant", "running");
            }
            device.publish("old", "queued");
            try (TestServer server = new TestServer(settings(manifest.formatted(broker.url(), "new")))) {
                awaitState(server, "plant", "running");
                device.publish("old", "unwanted").publish("new", "last");
                server.client.getUntil("/v1/channels/in/messages", "last");
                assertThat(server.client.history("in").findValuesAsText("message"))
                        .containsExactly("queued", "last");
            }
        }
    }

    private static void leaseToADeadNode(RedisProcess redis, long until) {
        try (Backend store = BackendAddress.parse(redis.url()).open(Stores.settings(InstantSource.system()))) {
            store.table("source-leases")
                    .put("ordered", Json.trusted("{\"runner\":\"dead\",\"until\":" + until + "}"))
                    .join();
        }
    }

    @Test
    void severalNodesTakeEachMessageOnce() throws Exception {
        try (Mosquitto broker = new Mosquitto(folder.resolve("broker"));
                RedisProcess redis = new RedisProcess(folder.resolve("redis"));
                Device device = new Device(broker)) {
            String manifest = """
                    sources:
                      ordered: { url: "%s", topic: a, channel: ordered }
                      spread: { url: "%1$s", topic: $share/sluice/a, channel: spread }
                    """.formatted(broker.url());
            Function<String, TestServer> node = name -> new TestServer(settings(manifest)
                    .backend(redis.url())
                    .keyFolder(folder.resolve("keys"))
                    .environment(Map.of("SLUICE_NODE", name)));
            List<String> sent =
                    IntStream.range(0, 40).mapToObj(Integer::toString).toList();
            try (TestServer first = node.apply("first")) {
                awaitState(first, "ordered", "running");
                try (TestServer second = node.apply("second")) {
                    awaitState(second, "ordered", "standby");
                    awaitState(first, "spread", "running");
                    awaitState(second, "spread", "running");
                    sent.subList(0, 20).forEach(text -> device.publish("a", text));
                    Waiting.until(() -> broker.logged("Received PUBACK from sluice") == 40);
                    assertThat(second.client.history("spread").findValuesAsText("message"))
                            .containsExactlyInAnyOrderElementsOf(sent.subList(0, 20));

                    leaseToADeadNode(redis, Long.MAX_VALUE);
                    awaitState(first, "ordered", "standby");
                }
                sent.subList(20, 40).forEach(text -> device.publish("a", text));
                leaseToADeadNode(redis, 0);
                first.client.getUntil("/v1/channels/ordered/messages", "\"message\":39");
                assertThat(first.client.history("ordered").findValuesAsText("message"))
                        .isEqualTo(sent);
            }
        }
    }
}
