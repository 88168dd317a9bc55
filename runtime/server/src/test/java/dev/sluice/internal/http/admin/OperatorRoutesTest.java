package dev.sluice.internal.http.admin;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.sluice.Subscription;
import dev.sluice.testing.Client;
import dev.sluice.testing.Folders;
import dev.sluice.testing.Futures;
import dev.sluice.testing.Scripts;
import dev.sluice.testing.TestServer;
import dev.sluice.testing.TestSocket;
import java.io.IOException;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What the admin API shows of a running server. */
class OperatorRoutesTest {
    private static final String SECRET = "s3cret-value";
    private static final String MANIFEST = """
            functions:
              strict: { file: throw.mjs, trigger: before-publish, channel: strict }
              later: { file: throw.mjs, trigger: after-publish, channel: later, retries: 0 }
              noisy: { file: throw.mjs, trigger: before-publish, channel: noisy }
              timed: { file: throw.mjs, trigger: before-publish, channel: timed }
              broken: { file: throw.mjs, trigger: request, path: broken }
              echo: { file: echo.mjs, trigger: request, path: echo* }
            """;

    @TempDir
    static Path root;

    static TestServer server;

    @BeforeAll
    static void start() {
        Path project = Folders.project(
                root.resolve("project"),
                MANIFEST.replace(" }", ", limits: { cpu: 30s, timeout: 2m } }"),
                "throw.mjs",
                "export default (request) => { throw new Error('no: ' + request.params.auth); };",
                "lib/word.mjs",
                "export const word = 'heard';",
                "echo.mjs",
                """
                import { word } from './lib/word.mjs';
                export default async (request, response) => {
                  console.log(word);
                  await require('pubnub').publish({ channel: 'echoes', message: 1 });
                  response.headers['x-echo'] = 'yes';
                  const { method, path, params, headers, body } = request;
                  return response.send({ method, path, params, headers, body }, 201);
                };""");
        server = new TestServer(project, root.resolve("data"));
        Futures.await(server.server.vault().set("KEY", SECRET));
    }

    @AfterAll
    static void stop() {
        server.close();
    }

    private static JsonNode get(String path) {
        return Scripts.tree(server.client.get("/admin/" + path, server.admin()).body());
    }

    private static JsonNode getUntil(String path, Predicate<JsonNode> isReady) {
        return Stream.generate(() -> get(path)).filter(isReady).findFirst().orElseThrow();
    }

    @Test
    void aFailedRunKeepsItsEventWithoutSecretsOrCredentials() {
        server.client.post(
                "/v1/channels/strict/messages?uuid=ann&auth=" + server.server.adminToken(), "[\"" + SECRET + "\"]");
        server.client.accepted("later", "{\"n\": 12345678901234567890}");
        server.client.post(
                "/fn/broken?id=7&auth=clients-token&api_key=theirs",
                "clients-token bearers-token " + server.server.adminToken(),
                "Authorization",
                "Bearer bearers-token",
                "Cookie",
                "theirs",
                "X-Plain",
                "kept");

        JsonNode before = get("failures?function=strict").at("/failures/0");
        assertThat(before.at("/body/text").textValue()).isEqualTo("[\"***\"]");
        assertThat(before.get("channel").textValue()).isEqualTo("strict");
        assertThat(getUntil(
                                "failures?function=later",
                                reply -> !reply.get("failures").isEmpty())
                        .at("/failures/0/body/text")
                        .textValue())
                .isEqualTo("{\"n\": 12345678901234567890}");
        JsonNode request = get("failures?function=broken").at("/failures/0");
        assertThat(request.at("/body/text").textValue()).isEqualTo("*** *** ***");
        assertThat(request.get("error").textValue()).contains("no: ***", "throw.mjs:1");
        assertThat(request.toString())
                .contains("{\"name\":\"id\",\"value\":\"7\"}", "{\"name\":\"x-plain\",\"value\":\"kept\"}");
        assertThat(get("failures?limit=100").toString())
                .doesNotContain(SECRET, server.server.adminToken(), "s-token", "theirs");
    }

    @Test
    void failedRunsAreBoundedInCountAndBytes() {
        for (int i = 0; i < 25; i++) {
            server.client.publish("noisy", Integer.toString(i));
        }
        // The cut falls inside the secret, and in the next one inside a character.
        server.client.publish("noisy", '"' + "x".repeat((16 << 10) - 7) + SECRET + '"');
        server.client.publish("noisy", '"' + "é".repeat(100_000) + '"');
        JsonNode failures = get("failures?function=noisy&limit=100").get("failures");

        assertThat(failures).hasSize(20);
        assertThat(failures.at("/0/body"))
                .isEqualTo(Scripts.tree(
                        "{\"text\": \"\\\"" + "é".repeat(8191) + "\", \"bytes\": 200002, \"complete\": false}"));
        assertThat(failures.at("/1/body/text").textValue()).endsWith("x***");
        assertThat(failures.at("/19/body/text").textValue()).isEqualTo("7");
    }

    @Test
    void theTesterPassesOnOnlyTheRequestThatItIsGiven() {
        JsonNode report = Scripts.tree(server.client
                .post("/admin/request?outer=1", """
                        {"method": "put", "path": "/fn/echo/a%20b?c=d", "headers": {"X-One": " 1"}, "body": "é"}""", server.admin())
                .body());

        assertThat(report.get("status").intValue()).isEqualTo(201);
        assertThat(report.get("headers").toString()).contains("{\"name\":\"x-echo\",\"value\":\"yes\"}");
        assertThat(Scripts.tree(report.at("/body/text").textValue()))
                .isEqualTo(Scripts.tree("""
                {"method": "PUT", "path": "/echo/a b", "params": {"c": "d"}, "headers": {"x-one": "1", "host": "%s"}, "body": "é"}""".formatted(server.server.url().getAuthority())));
        assertThat(report.at("/runs/0/logs/0/message").textValue()).isEqualTo("heard");
        assertThat(report.at("/runs/0/published/0/channel").textValue()).isEqualTo("echoes");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            {"path": "echo?auth=TOKEN", "headers": {"authorization": "Bearer TOKEN"}} | 200 | Bearer ***
            {"path": "echo", "body": "a TOKEN"}       | 400 | body holds the admin token
            {"path": "nowhere"}                       | 200 | "status":404,"error":{"code":"not_found"
            []                                        | 400 | the body must be such as
            {"path": "echo", "header": {}}            | 400 | a request has no 'header'
            {"path": "%"}                             | 400 | path has a % that is not
            {"path": 1}                               | 400 | path must be a string
            {"path": "echo", "method": "A B"}         | 400 | method must be
            {"path": "echo", "headers": []}           | 400 | headers must be an object
            {"path": "echo", "headers": {"a b": ""}}  | 400 | 'a b' cannot be the name
            {"path": "echo", "headers": {"a": "\\n"}} | 400 | the header 'a' may not contain
            {"path": "echo", "body": {}}              | 400 | body must be a string
            """)
    void theTesterExplainsWhatItDoesNotSend(String body, int status, String text) {
        String token = server.server.adminToken();
        HttpResponse<String> reply = server.client.post("/admin/request", body.replace("TOKEN", token), server.admin());

        assertThat(reply.body()).contains(text).doesNotContain(token);
        assertThat(reply.statusCode()).isEqualTo(status);
    }

    @Test
    @SuppressWarnings("try") // They only have to be open.
    void clientsOfEveryTransportAreListedUntilTheyLeave() throws IOException {
        String token = server.server.adminToken();
        String names = IntStream.range(10, 40).mapToObj(i -> "room." + i).collect(Collectors.joining(","));
        try (Client.Events events =
                        server.client.events("/v1/channels/news.*/events?uuid=ann&filter=@.n%3E1&auth=" + token);
                TestSocket socket = new TestSocket(server.client, "?uuid=" + token + "&auth=" + token);
                TestSocket idle = new TestSocket(server.client, "");
                Subscription embedded = server.server.subscribe(names, _ -> {})) {
            socket.send("{\"type\":\"subscribe\",\"id\":1,\"channels\":[\"b\",\"a\"]}")
                    .next();
            server.client.accepted("news.a", "{\"n\": 1}");
            String cursor = server.client.accepted("news.a", "{\"n\": 2}");
            events.next();
            CompletableFuture<?> poll = Client.HTTP.sendAsync(
                    server.client
                            .request("/v2/subscribe/demo/polled/0?filter-expr=m==1&tt=" + cursor)
                            .build(),
                    HttpResponse.BodyHandlers.discarding());

            JsonNode all = getUntil("clients", reply -> reply.get("count").intValue() == 5);
            assertThat(all.get("connected")).hasToString("{\"websocket\":2,\"sse\":1,\"long-poll\":1,\"embedded\":1}");
            assertThat(all.toString()).doesNotContain(token).contains("[\"a\",\"b\"]", "\"filter\":\"m==1\"");
            assertThat(get("clients?search=news.sport").findValues("subscriptions"))
                    .hasToString(
                            "[[{\"channelCount\":1,\"channels\":[\"news.*\"],\"filter\":\"@.n>1\",\"delivered\":1}]]");
            JsonNode many = get("clients?search=room.39").at("/clients/0/subscriptions/0");
            assertThat(many.get("channels")).hasSize(20);
            assertThat(many.get("channelCount").intValue()).isEqualTo(30);
            JsonNode first = get("clients?limit=3");
            JsonNode second = get("clients?limit=3&after=" + first.get("next").textValue());
            assertThat(Stream.of(first, second).flatMap(page -> page.findValuesAsText("id").stream()))
                    .containsExactlyElementsOf(all.findValuesAsText("id"));
            assertThat(second.get("next").isNull()).isTrue();

            server.client.post("/v1/channels/polled/messages?meta=%7B%22m%22:1%7D", "1");
            Futures.await(poll);
        }
        getUntil("clients", reply -> reply.get("count").intValue() == 0);
    }

    @Test
    void theLastHourIsKeptInSteps() {
        server.client.publish("timed", "1");
        server.client.publish("timed", "2");
        server.clock.advance(Duration.ofSeconds(10));
        JsonNode step =
                getUntil("activity", reply -> !reply.get("steps").isEmpty()).at("/steps/0");
        JsonNode timed = step.get("functions")
                .valueStream()
                .filter(function -> function.get("name").textValue().equals("timed"))
                .findFirst()
                .orElseThrow();

        assertThat(step.get("durationMs").intValue()).isEqualTo(10_000);
        assertThat(timed.toString()).contains("\"runs\":2,\"errors\":2");
        assertThat(timed.get("buckets")
                        .valueStream()
                        .mapToInt(JsonNode::intValue)
                        .sum())
                .isEqualTo(2);
        String later = "activity?after=" + step.get("time").textValue();
        assertThat(get(later).get("steps")).isEmpty();

        server.clock.advance(Duration.ofHours(1));
        getUntil(later, reply -> !reply.get("steps").isEmpty());
        assertThat(get("activity").get("steps")).hasSize(1);
        assertThat(get("activity").at("/steps/0/functions")).isEmpty();
    }

    @Test
    void aFunctionsSourceHasTheFilesThatItImports() {
        JsonNode source = get("functions/echo/source");

        assertThat(source.findValuesAsText("path")).containsExactly("echo.mjs", "lib/word.mjs");
        assertThat(source.at("/files/1/text").textValue()).isEqualTo("export const word = 'heard';");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            functions/absent/source | has no function 'absent'
            versions/9/diff?from=1  | no version 9 is kept
            versions/1/diff?from=9  | no version 9 is kept
            versions/1/diff         | from must be the number of a version
            versions/x/diff?from=1  | the version must be the number
            activity?after=noon     | after must be a time
            clients?after=x         | after must be the id of a client
            channels?limit=101      | limit must be a whole number from 1 to 100
            """)
    void aBadQuerySaysWhatIsWrong(String path, String text) {
        assertThat(get(path).at("/error/message").textValue()).contains(text);
        assertThat(server.client.get("/admin/" + path).statusCode()).isEqualTo(401);
    }
}
