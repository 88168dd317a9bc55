package dev.sluice.internal.http;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.sluice.testing.Client;
import dev.sluice.testing.Folders;
import dev.sluice.testing.Futures;
import dev.sluice.testing.Scripts;
import dev.sluice.testing.TestServer;
import dev.sluice.testing.TestSocket;
import java.net.URLEncoder;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Idempotency keys, and history as an application reads it. */
class RepeatsAndHistoryTest {
    private static TestServer server;
    private static Client client;

    @BeforeAll
    static void start(@TempDir Path root) {
        Folders.project(
                root,
                "functions: { f: { file: f.js, trigger: before-publish, channel: 'counted.*', limits: { cpu: 30s } } }",
                "f.js",
                """
                export default async (r) => {
                  if (r.message === 'no') return r.abort();
                  r.message = await require('kvstore').incrCounter(r.channels[0]);
                  return r.ok();
                }""");
        server = new TestServer(root, root.resolve("data"));
        client = server.client;
    }

    @AfterAll
    static void stop() {
        server.close();
    }

    private static HttpResponse<String> publish(String channel, String body, String key) {
        return client.post("/v1/channels/" + channel + "/messages", body, "Idempotency-Key", key);
    }

    private static List<String> bodies(String channel) {
        return client.history(channel).findValuesAsText("message");
    }

    @Test
    void repeatsRunAndStoreNothingForADayOnTheirOwnChannel() {
        assertThat(publish("counted.a", "\"no\"", "k").statusCode()).isEqualTo(422);
        List<CompletableFuture<HttpResponse<String>>> atOnce = Stream.generate(
                        () -> client.postAsync("/v1/channels/counted.a/messages", "0", "Idempotency-Key", "k"))
                .limit(20)
                .toList();
        assertThat(atOnce.stream().map(reply -> Futures.await(reply).body()).distinct())
                .hasSize(1);
        assertThat(publish("counted.a", "0", "\"k\"").headers().firstValue("idempotent-replayed"))
                .contains("true");
        assertThat(publish("counted.b", "0", "k").headers().firstValue("idempotent-replayed"))
                .isEmpty();
        try (TestSocket socket = new TestSocket(client, "")) {
            socket.send(
                    "{\"type\":\"publish\",\"id\":1,\"channel\":\"counted.a\",\"message\":0,\"idempotencyKey\":\"k\"}");
            assertThat(socket.next())
                    .contains(client.history("counted.a").at("/0/timetoken").asText(), "\"repeat\":true");
        }

        server.clock.advance(Duration.ofHours(24));
        publish("counted.a", "0", "k");

        assertThat(bodies("counted.a")).containsExactly("1", "2");
        assertThat(publish("counted.a", "0", "k".repeat(256)).body()).contains("invalid_idempotency_key");
    }

    @Test
    void theLinesOfABatchHaveKeysByNumberOrByPath() {
        client.post("/v1/channels/lines/batch", "1\n2", "Idempotency-Key", "b");
        String longer = client.post("/v1/channels/lines/batch", "1\n2\n3", "Idempotency-Key", "b")
                .body();
        String byPath = client.post(
                        "/v1/channels/items/batch?keyPath=$.id", "{\"id\":1}\n{}\n{\"id\":\"1\"}\n{\"id\":2}")
                .body();

        assertThat(longer.lines().map(line -> line.contains("repeat"))).containsExactly(true, true, false);
        assertThat(bodies("lines")).containsExactly("1", "2", "3");
        assertThat(byPath.lines().toList().get(1)).contains("invalid_idempotency_key");
        assertThat(client.history("items").findValuesAsText("id")).containsExactly("1", "2");
        assertThat(client.post("/v1/channels/items/batch?keyPath=$..id", "{}").body())
                .contains("must pick one value");
    }

    /** All the pages, by following {@code next}. */
    private static List<Integer> read(String query, String cursor) {
        List<Integer> numbers = new ArrayList<>();
        for (String next = ""; next != null; ) {
            JsonNode page = Scripts.tree(client.get("/v1/channels/h.*/messages?" + query + "&" + cursor + "=" + next)
                    .body());
            page.get("messages")
                    .forEach(entry -> numbers.add(entry.at("/message/n").asInt()));
            next = page.path("next").textValue();
        }
        return numbers;
    }

    @Test
    void historyIsReadFromEitherEndThroughAFilter() {
        String lines = IntStream.range(0, 1200)
                .mapToObj(n -> "{\"n\":" + n + ",\"rare\":" + (n % 550 == 7) + "}")
                .collect(Collectors.joining("\n"));
        client.post("/v1/channels/h.a/batch?uuid=ann", lines);
        JsonNode first = client.history("h.a");
        String rare = "filter=" + URLEncoder.encode("@.rare == true", UTF_8);

        assertThat(first.at("/0/publisher").asText()).isEqualTo("ann");
        assertThat(read("reverse=true&limit=500", "before"))
                .isEqualTo(IntStream.range(0, 1200).boxed().toList().reversed());
        assertThat(read("before=" + first.at("/2/timetoken").asText(), "after")).containsExactly(0, 1);
        assertThat(read(rare + "&limit=2", "after")).containsExactly(7, 557, 1107);
        assertThat(read(rare + "&reverse=true&after=" + first.at("/7/timetoken").asText(), "before"))
                .containsExactly(1107, 557);
        assertThat(client.get("/v1/channels/h.a/messages?filter=@.").body()).contains("invalid_filter");
        assertThat(client.get("/v1/channels/h.a/messages?reverse=maybe").statusCode())
                .isEqualTo(400);
    }
}
