package dev.sluice.internal.http.pubnub;

import static dev.sluice.testing.Futures.await;
import static dev.sluice.testing.Scripts.tree;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.sluice.testing.Client;
import dev.sluice.testing.Folders;
import dev.sluice.testing.TestServer;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.net.URLEncoder;
import java.net.http.HttpRequest.BodyPublishers;
import java.net.http.HttpResponse;
import java.net.http.HttpResponse.BodyHandlers;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import java.util.zip.DeflaterOutputStream;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The protocol on the wire: what the SDK never sends, and what takes control of the clock or the server. */
class ProtocolTest {
    private static final String GROUPS = "/v1/channel-registration/sub-key/demo/channel-group/";
    private static final String PRESENCE = "/v2/presence/sub-key/demo/channel/";

    private static Path project;
    private static TestServer server;
    private static Client client;

    @BeforeAll
    static void start(@TempDir Path folder) throws IOException {
        project = Folders.project(folder, "functions: {}");
        server = new TestServer(project, folder.resolve("data"));
        client = server.client;
    }

    @AfterAll
    static void stop() {
        server.close();
    }

    private static JsonNode ok(Client client, String path) {
        HttpResponse<String> reply = client.get(path);
        assertThat(reply.statusCode()).as(reply.body()).isEqualTo(200);
        return tree(reply.body());
    }

    private static JsonNode ok(String path) {
        return ok(client, path);
    }

    private static String subscribe(String channels, String cursor) {
        return "/v2/subscribe/demo/" + channels + "/0?tt=" + cursor;
    }

    private static String cursor(JsonNode reply) {
        return reply.at("/t/t").textValue();
    }

    private static String now() {
        return cursor(ok(subscribe("any", "0")));
    }

    private static List<String> data(JsonNode reply) {
        return reply.get("m").valueStream().map(m -> m.get("d").toString()).toList();
    }

    private static CompletableFuture<JsonNode> hold(String path) {
        return Client.HTTP
                .sendAsync(client.request(path).build(), BodyHandlers.ofString())
                .thenApply(reply -> tree(reply.body()));
    }

    private static HttpResponse<String> postCompressed(String channel, String encoding, String json)
            throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (OutputStream out =
                encoding.equals("gzip") ? new GZIPOutputStream(bytes) : new DeflaterOutputStream(bytes)) {
            out.write(json.getBytes(UTF_8));
        }
        return client.send(client.request("/publish/demo/demo/0/" + channel + "/0", "content-encoding", encoding)
                .POST(BodyPublishers.ofByteArray(bytes.toByteArray())));
    }

    private static String stringOfBytes(int size) {
        return '"' + "x".repeat(size - 2) + '"';
    }

    @Test
    void aMessageInThePathArrivesByteForByte() {
        ok("/publish/demo/demo/0/raw/0/%7B%22a%22:%22+/./%2F//b%25%C3%A9%22,%22n%22:12345678901234567891.0%7D");

        assertThat(client.get("/v2/history/sub-key/demo/channel/raw").body())
                .startsWith("[[{\"a\":\"+/.////b%é\",\"n\":12345678901234567891.0}],");
    }

    @Test
    void aMessageMayHave32KibHoweverItIsSent() throws IOException {
        String largest = stringOfBytes(32 << 10);
        String over = stringOfBytes((32 << 10) + 1);
        String path = "/publish/demo/demo/0/large/0";

        assertThat(List.of(
                        client.get(path + "/" + URLEncoder.encode(largest, UTF_8)),
                        client.post(path, largest),
                        postCompressed("large", "gzip", largest),
                        postCompressed("large", "deflate", largest)))
                .allMatch(reply -> reply.statusCode() == 200);
        assertThat(List.of(
                        client.get(path + "/" + URLEncoder.encode(over, UTF_8)),
                        client.post(path, over),
                        client.post(path, stringOfBytes(1 << 20)),
                        postCompressed("large", "gzip", stringOfBytes(20 << 20))))
                .allMatch(reply -> reply.statusCode() == 413 && reply.body().startsWith("[0,"));
        assertThat(client.history("large").findValuesAsText("message")).hasSize(4);
    }

    @Test
    void aBodyThatIsNotWhatItsEncodingSaysIsRefused() {
        String path = "/publish/demo/demo/0/c/0";

        assertThat(client.post(path, "1", "content-encoding", "gzip").body()).contains("not valid gzip");
        assertThat(client.post(path, "1", "content-encoding", "br").statusCode())
                .isEqualTo(415);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            /publish/wrong/demo/0/c/0/1                                | 400 | [0,"Invalid Publish Key","
            /publish/demo/demo/0/c/0/%7B                               | 400 | [0,"the message is not JSON
            /publish/demo/demo/0/c/0/%22%FF%22                         | 400 | UTF-8
            /publish/demo/demo/0/c/0/                                  | 400 | the message is not JSON
            /publish/demo/demo/0/c/0/1?meta=x                          | 400 | meta is not JSON
            /publish/demo/demo/0/c/0/1?ttl=-1                          | 400 | ttl must be a whole number
            /publish/demo/demo/0/c-pnpres/0/1                          | 400 | kept for presence events
            /publish/demo/demo/0/c/callback/1                          | 501 | not supported
            /v2/subscribe/wrong/c/0                                    | 400 | "message":"Invalid Subscribe Key"
            /v2/subscribe/demo/,/0                                     | 400 | name a channel
            /v2/subscribe/demo/a*/0                                    | 400 | a star must
            /v2/subscribe/demo/c/0?tt=1.5e16                           | 400 | tt must be a timetoken
            /v2/subscribe/demo/c/0?filter-expr=a=1                     | 400 | filter-expr is not valid at character 2
            /v2/subscribe/demo/c/0?uuid=u&state=1                      | 400 | state must be a JSON object
            /v2/subscribe/demo/c/0?uuid=u&state=%7B%22c%22:1%7D        | 400 | the state must be an object
            /v2/subscribe/demo/c/0?uuid=%00                            | 400 | a uuid may not contain
            /v2/history/sub-key/demo/channel/a.*                       | 400 | may not contain '*'
            /v3/history/sub-key/demo/message-counts/a,b                | 400 | give one timetoken
            /v2/presence/sub-key/demo/channel/a.*                      | 400 | may not contain '*'
            /v2/presence/sub-key/demo/channel/c/heartbeat              | 400 | a uuid must have
            /v2/presence/sub-key/demo/channel/c/uuid/u/data            | 400 | state is missing
            /v1/channel-registration/sub-key/demo/channel-group/g?add=* | 400 | may not contain '*'
            /v1/channel-registration/sub-key/demo/channel-group/*      | 400 | a group is named as a channel is
            /v2/objects/demo/uuids                                     | 501 | not supported: Sluice has no App Context
            """)
    void aBadRequestIsToldWhy(String path, int status, String expected) {
        HttpResponse<String> reply = client.get(path);

        assertThat(reply.body()).contains(expected);
        assertThat(reply.statusCode()).isEqualTo(status);
    }

    @Test
    void theFirstCursorDividesMessagesThoughTheClockStandsStill() {
        client.accepted("first", "1");
        String cursor = now();
        client.accepted("first", "2");

        assertThat(data(ok(subscribe("first", cursor)))).containsExactly("2");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "flow.*",
                "flow.0,flow.1,flow.2",
                "flow.1%2Cflow.%2A,flow.1",
                "a,b,c,d,e,f,g,h,i,j,k,l,m,n,flow.0,flow.1,flow.2"
            })
    void pollsGetEveryMessageOnceAndInOrderWhilePublishingGoesOn(String channels) {
        String cursor = now();
        client.accepted("elsewhere", "-1");
        IntStream.range(0, 150).forEach(i -> client.accepted("flow." + i % 3, "" + i));
        CompletableFuture<Void> rest = CompletableFuture.runAsync(() ->
                IntStream.range(150, 400).forEach(i -> client.accepted("flow." + i % 3, "" + i)));

        List<String> received = new ArrayList<>();
        while (received.size() < 400) {
            JsonNode reply = ok(subscribe(channels, cursor));
            assertThat(reply.get("m").size()).isBetween(1, 100);
            received.addAll(data(reply));
            cursor = cursor(reply);
        }

        await(rest);
        assertThat(received)
                .isEqualTo(IntStream.range(0, 400).mapToObj(i -> "" + i).toList());
    }

    @Test
    void aWildcardGetsEitherMessagesOrPresence() {
        String cursor = now();
        ok(PRESENCE + "split.a/heartbeat?uuid=u");
        client.accepted("split.a", "1");

        assertThat(ok(subscribe("split.*", cursor)).findValuesAsText("c")).containsExactly("split.a");
        assertThat(ok(subscribe("split.*-pnpres", cursor)).findValuesAsText("c"))
                .containsExactly("split.a-pnpres");
    }

    @Test
    void largeMessagesComeFewerAtATime() {
        String cursor = now();
        IntStream.range(0, 3).forEach(_ -> client.accepted("bulky", stringOfBytes(100_000)));

        JsonNode first = ok(subscribe("bulky", cursor));

        assertThat(first.get("m").size()).isEqualTo(2);
        assertThat(ok(subscribe("bulky", cursor(first))).get("m").size()).isEqualTo(1);
    }

    @Test
    void aFilteredPollWaitsPastWhatDoesNotMatch() {
        CompletableFuture<JsonNode> poll = hold(subscribe("sieve", now()) + "&filter-expr=data.n%3E600");
        IntStream.rangeClosed(1, 601).forEach(n -> client.accepted("sieve", "{\"n\":" + n + "}"));

        assertThat(data(await(poll))).containsExactly("{\"n\":601}");
    }

    @Test
    void aChangeToAGroupAppliesToExactlyTheMessagesAfterIt() {
        ok(GROUPS + "team?add=old");
        String joins = subscribe("old-pnpres", now());
        CompletableFuture<JsonNode> poll = hold(subscribe(",", now()) + "&channel-group=team&uuid=u");
        // The join shows that the poll has read its group.
        ok(joins);

        client.accepted("new", "1");
        ok(GROUPS + "team?add=new");
        client.accepted("new", "2");

        JsonNode cut = await(poll);
        assertThat(data(cut)).isEmpty();
        JsonNode next = ok(subscribe(",", cursor(cut)) + "&channel-group=team");
        assertThat(data(next)).containsExactly("2");
        assertThat(next.at("/m/0/b").textValue()).isEqualTo("team");
    }

    @Test
    void aPollOnAnEmptyGroupWaitsForItsFirstChannel() {
        CompletableFuture<JsonNode> poll = hold(subscribe(",", now()) + "&channel-group=empty");
        for (int i = 0; !poll.isDone(); i++) {
            ok(GROUPS + "empty?add=late" + i);
            client.accepted("late" + i, "1");
        }

        assertThat(await(poll).has("m")).isTrue();
    }

    @Test
    void anAbortedPollIsNotALeaveButSilenceIsATimeout() {
        String cursor = now();
        var poll = Client.HTTP.sendAsync(
                client.request(subscribe("room", cursor) + "&uuid=ann&heartbeat=20")
                        .build(),
                BodyHandlers.discarding());
        JsonNode join = ok(subscribe("room-pnpres", cursor));
        poll.cancel(true);
        assertThat(ok(PRESENCE + "room").get("uuids")).hasToString("[\"ann\"]");

        server.clock.advance(Duration.ofSeconds(25));

        JsonNode timeout = ok(subscribe("room-pnpres", cursor(join)));
        assertThat(data(timeout))
                .containsExactly("{\"action\":\"timeout\",\"uuid\":\"ann\",\"timestamp\":%d,\"occupancy\":0}"
                        .formatted(server.clock.instant().getEpochSecond()));
    }

    @Test
    void ttlSetsHowLongHistoryKeepsAMessage(@TempDir Path data) throws IOException {
        try (TestServer own = new TestServer(project, data)) {
            ok(own.client, "/publish/demo/demo/0/c/0/1?ttl=1");
            ok(own.client, "/publish/demo/demo/0/c/0/2?ttl=0");
            ok(own.client, "/publish/demo/demo/0/c/0/3");

            own.clock.advance(Duration.ofHours(1));
            assertThat(ok(own.client, "/v2/history/sub-key/demo/channel/c").get(0))
                    .hasToString("[2,3]");
            own.clock.advance(Duration.ofDays(3650));
            assertThat(ok(own.client, "/v2/history/sub-key/demo/channel/c").get(0))
                    .hasToString("[2]");
        }
    }

    @Test
    void cursorsGroupsAndPresenceSurviveARestart(@TempDir Path data) throws IOException {
        String cursor;
        try (TestServer first = new TestServer(project, data)) {
            ok(first.client, GROUPS + "g?add=c");
            cursor = cursor(ok(first.client, subscribe(",", "0") + "&channel-group=g&uuid=ann"));
            first.client.accepted("c", "1");
        }
        try (TestServer second = new TestServer(project, data)) {
            second.client.accepted("c", "2");

            assertThat(data(ok(second.client, subscribe(",", cursor) + "&channel-group=g")))
                    .containsExactly("1", "2");
            assertThat(ok(second.client, PRESENCE + "c").get("uuids")).hasToString("[\"ann\"]");
        }
    }
}
