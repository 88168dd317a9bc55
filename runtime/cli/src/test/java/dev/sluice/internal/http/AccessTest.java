package dev.sluice.internal.http;

import static dev.sluice.testing.Futures.await;
import static dev.sluice.testing.Scripts.tree;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.sluice.cli.serve.CommandServer;
import dev.sluice.testing.Cli;
import dev.sluice.testing.Client;
import dev.sluice.testing.Folders;
import dev.sluice.testing.TestSocket;
import java.io.IOException;
import java.io.InputStream;
import java.net.http.HttpRequest.BodyPublishers;
import java.net.http.HttpResponse;
import java.net.http.HttpResponse.BodyHandlers;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Base64;
import java.util.List;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class AccessTest {
    private static final String[] KEYS = {"--publish-key=pub", "--subscribe-key=sub", "--secret-key=sec"};
    private static final String ALL_OF_C = "\"resources\":{\"channels\":{\"c\":15},\"groups\":{\"g\":15}}";

    private static Path project;
    private static CommandServer server;
    private static Client client;
    private static String good;
    /** None, nonsense, another server's, an expired one, a revoked one, one for another channel, and the public keys. */
    private static List<String> useless;

    @BeforeAll
    static void start(@TempDir Path folder) throws IOException {
        project = Folders.project(folder, "functions: {}");
        String foreign;
        try (CommandServer other =
                new CommandServer(project, folder.resolve("other"), KEYS[0], KEYS[1], "--secret-key=x")) {
            foreign = token(other, 600, ALL_OF_C);
        }
        server = new CommandServer(project, folder.resolve("data"), KEYS);
        client = server.client;
        String expired = token(server, 1, ALL_OF_C);
        server.clock.advance(Duration.ofMinutes(1));
        good = token(server, 600, ALL_OF_C);
        String revoked = token(server, 600, ALL_OF_C);
        assertThat(server.cli("", "token", "revoke", revoked).status()).isZero();
        String elsewhere = token(server, 600, "\"resources\":{\"channels\":{\"d\":15},\"groups\":{\"h\":15}}");
        useless = List.of("", "nonsense", foreign, expired, revoked, elsewhere, "pub", "sub");
    }

    @AfterAll
    static void stop() {
        server.close();
    }

    private static HttpResponse<String> issue(CommandServer issuer, int minutes, String permissions) {
        return issuer.client.post(
                "/admin/tokens", "{\"ttl\":" + minutes + ",\"permissions\":{" + permissions + "}}", issuer.admin());
    }

    private static String token(CommandServer issuer, int minutes, String permissions) {
        return tree(issue(issuer, minutes, permissions).body())
                .required("token")
                .asText();
    }

    private static int status(Client target, String method, String path, String credential) throws IOException {
        HttpResponse<InputStream> reply = await(Client.HTTP.sendAsync(
                target.request(path + (path.contains("?") ? "&" : "?") + "uuid=u&auth=" + credential)
                        .method(method, method.equals("POST") ? BodyPublishers.ofString("1") : BodyPublishers.noBody())
                        .build(),
                BodyHandlers.ofInputStream()));
        reply.body().close();
        return reply.statusCode();
    }

    private static void publish(String channel, String message) {
        assertThat(client.post("/v1/channels/" + channel + "/messages", message, server.admin())
                        .statusCode())
                .isEqualTo(200);
    }

    @ParameterizedTest
    @CsvSource(delimiter = ' ', textBlock = """
            POST /v1/channels/c/messages
            POST /v1/channels/c/batch
            GET /v1/channels/c/messages
            GET /v1/channels/c/events
            GET /publish/pub/sub/0/c/0/1
            GET /publish/pub/sub/0/c/0/1?store=0&norep=true
            POST /publish/pub/sub/0/c/0
            GET /signal/pub/sub/0/c/0/1
            GET /v2/subscribe/sub/c/0
            GET /v2/subscribe/sub/c/0?tt=1
            GET /v2/subscribe/sub/,/0?channel-group=g
            GET /v2/history/sub-key/sub/channel/c
            GET /v3/history/sub-key/sub/channel/c
            DELETE /v3/history/sub-key/sub/channel/c?start=1
            GET /v3/history/sub-key/sub/message-counts/c?timetoken=1
            GET /v2/presence/sub-key/sub/channel/c
            GET /v2/presence/sub-key/sub/channel/,?channel-group=g
            GET /v2/presence/sub-key/sub/channel/c/heartbeat
            GET /v2/presence/sub-key/sub/channel/c/leave
            GET /v2/presence/sub-key/sub/channel/c/uuid/u
            GET /v2/presence/sub-key/sub/channel/c/uuid/u/data?state=%7B%7D
            GET /v1/channel-registration/sub-key/sub/channel-group/g
            GET /v1/channel-registration/sub-key/sub/channel-group/g?add=c
            GET /v1/channel-registration/sub-key/sub/channel-group/g?remove=c
            GET /v1/channel-registration/sub-key/sub/channel-group/g/remove
            """)
    void eachRouteOpensOnlyToAGoodToken(String method, String path) throws IOException {
        publish("c", "0");
        List<Integer> refusals = path.startsWith("/v1/channels") ? List.of(401, 403) : List.of(403);
        for (String credential : useless) {
            assertThat(status(client, method, path, credential)).as(credential).isIn(refusals);
        }
        assertThat(status(client, method, path, good)).isEqualTo(200);
    }

    @ParameterizedTest
    @CsvSource(delimiter = ' ', textBlock = """
            POST /v3/pam/sub/grant
            DELETE /v3/pam/sub/grant/x
            GET /v2/auth/grant/sub-key/sub?r=1
            POST /admin/tokens
            GET /v1/channels/c,d/messages
            GET /v1/channels/*/events
            GET /v2/subscribe/sub/c,c-pnpres/0
            GET /v2/subscribe/sub/c/0?channel-group=g-pnpres
            GET /v3/history/sub-key/sub/channel/c,d
            GET /v1/channel-registration/sub-key/sub/channel-group/g?add=d
            """)
    void aGoodTokenReachesNoFurtherThanItSays(String method, String path) throws IOException {
        assertThat(status(client, method, path, good)).isIn(401, 403);
    }

    @Test
    void eachPermissionIsItsOwn() throws IOException {
        String reader = server.cli("", "token", "issue", "--read=c", "--read-group=g")
                .out()
                .strip();
        String writer =
                server.cli("", "token", "issue", "--write=c", "--ttl=2h").out().strip();

        assertThat(status(client, "GET", "/v1/channels/c/messages", reader)).isEqualTo(200);
        assertThat(status(client, "POST", "/v1/channels/c/messages", writer)).isEqualTo(200);
        assertThat(List.of(
                        status(client, "POST", "/v1/channels/c/messages", reader),
                        status(client, "GET", "/v1/channels/c/messages", writer),
                        status(client, "DELETE", "/v3/history/sub-key/sub/channel/c", reader),
                        status(client, "DELETE", "/v3/history/sub-key/sub/channel/c", writer),
                        status(client, "GET", "/v1/channel-registration/sub-key/sub/channel-group/g?add=c", reader)))
                .containsOnly(403);
        assertThat(server.cli("", "token", "issue")).extracting(Cli::status).isEqualTo(2);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "\"type\":\"publish\",\"channel\":\"c\",\"message\":1",
                "\"type\":\"subscribe\",\"channels\":[\"c\"]"
            })
    void aSocketIsHeldToTheSame(String request) {
        for (String credential : useless) {
            if (useless.subList(3, 5).contains(credential)) {
                assertThatThrownBy(() -> new TestSocket(client, "?auth=" + credential))
                        .hasStackTraceContaining("401");
                continue;
            }
            try (TestSocket socket = new TestSocket(client, "?auth=" + credential)) {
                assertThat(socket.send("{" + request + "}").next()).containsAnyOf("unauthorized", "forbidden");
            }
        }
        try (TestSocket socket = new TestSocket(client, "", "Authorization", "Bearer " + good)) {
            assertThat(socket.send("{" + request + "}").next()).doesNotContain("error");
        }
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "/v2/presence/sub-key/sub",
                "/v2/presence/sub-key/sub/uuid/u",
                "/v1/channel-registration/sub-key/sub/channel-group"
            })
    void listingsShowOnlyWhatTheCallerMayRead(String path) {
        client.get("/v2/presence/sub-key/sub/channel/c/heartbeat?uuid=u&auth=" + good);
        client.get("/v1/channel-registration/sub-key/sub/channel-group/g?add=c&auth=" + good);

        assertThat(client.get(path + "?auth=" + good).body()).containsAnyOf("\"c\"", "\"g\"");
        useless.forEach(credential ->
                assertThat(client.get(path + "?auth=" + credential).body()).doesNotContain("\"c\"", "\"g\""));
    }

    @Test
    void noChangedBitOfATokenIsAccepted() throws IOException {
        byte[] bytes = Base64.getUrlDecoder().decode(good);
        for (int i = 0; i < bytes.length; i++) {
            bytes[i] ^= 1;
            String forged = Base64.getUrlEncoder().withoutPadding().encodeToString(bytes);
            assertThat(status(client, "GET", "/v1/channels/c/messages", forged)).isEqualTo(401);
            bytes[i] ^= 1;
        }
    }

    @Test
    void aWildcardNeverDeliversWhatCouldNotBeReadByName() throws IOException {
        String oneLetter = "auth=" + token(server, 600, "\"patterns\":{\"channels\":{\"w[.].\":1}}");
        try (Client.Events events = client.events("/v1/channels/w.*/events?" + oneLetter)) {
            publish("w.secret", "1");
            publish("w.a", "2");

            assertThat(events.next().message()).hasToString("2");
        }
        for (String path : List.of("/v1/channels/w.*/messages?", "/v2/subscribe/sub/w.*/0?tt=1&")) {
            assertThat(client.get(path + oneLetter).body()).contains("w.a").doesNotContain("secret");
        }
    }

    @Test
    void aTokenForOneUserSendsAsThatUser() {
        String auth = "?auth=" + token(server, 600, "\"uuid\":\"ann\",\"resources\":{\"channels\":{\"own\":3}}");

        assertThat(client.post("/v1/channels/own/messages" + auth + "&uuid=bob", "1")
                        .statusCode())
                .isEqualTo(403);
        assertThat(client.get("/v2/presence/sub-key/sub/channel/own/uuid/bob/data" + auth + "&state=%7B%7D")
                        .statusCode())
                .isEqualTo(403);
        client.post("/v1/channels/own/messages" + auth, "1");
        assertThat(client.get("/v3/history/sub-key/sub/channel/own" + auth + "&include_uuid=true")
                        .body())
                .contains("\"uuid\":\"ann\"");
    }

    @ParameterizedTest
    @CsvSource({"expired, false", "expired, true", "revoked, false", "revoked, true"})
    void anOpenSubscriptionEndsWithItsToken(String how, boolean withTraffic) throws IOException {
        String token = token(server, 1, "\"resources\":{\"channels\":{\"live\":1}}");
        String cursor = tree(client.get("/v2/subscribe/sub/live/0?auth=" + token)
                        .body())
                .at("/t/t")
                .asText();
        var poll = Client.HTTP.sendAsync(
                client.request("/v2/subscribe/sub/live/0?tt=" + cursor + "&auth=" + token)
                        .build(),
                BodyHandlers.ofString());
        try (Client.Events events = client.events("/v1/channels/live/events?auth=" + token);
                TestSocket socket = new TestSocket(client, "?auth=" + token)) {
            socket.send("{\"type\":\"subscribe\",\"channels\":[\"live\"]}").next();

            if (how.equals("expired")) {
                server.clock.advance(Duration.ofMinutes(1));
            } else {
                server.cli("", "token", "revoke", token);
            }
            if (withTraffic) {
                publish("live", "1");
            }

            assertThat(events.next().data()).contains(how);
            assertThat(events.next()).isNull();
            assertThat(socket.next()).contains(how);
            assertThat(await(poll).body()).contains("403", how);
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            0     | "resources":{"channels":{"c":1}}             | ttl must be from 1
            43201 | "resources":{"channels":{"c":1}}             | ttl must be from 1
            1     | "resources":{}                               | must name a resource
            1     | "resources":{"channels":{"c":true}}          | must be a number
            1     | "patterns":{"channels":{"(":1}}              | is not valid
            1     | "patterns":{"channels":{"(?i)[a-z]":1}}      | may not ignore case
            1     | "patterns":{"channels":{"(a{99}){2,99}":1}}  | repeats more than
            1     | "resources":{"groups":{"g":1}},"meta":[1]    | meta must be an object
            """)
    void badTermsAreRefused(int minutes, String permissions, String expected) {
        assertThat(issue(server, minutes, permissions).body()).contains("bad_request", expected);
    }

    @Test
    void aRevocationSurvivesARestart(@TempDir Path data) throws IOException {
        String kept;
        String revoked;
        try (CommandServer first = new CommandServer(project, data, KEYS)) {
            kept = token(first, 5, ALL_OF_C);
            revoked = token(first, 5, ALL_OF_C);
            first.cli("", "token", "revoke", revoked);
        }
        try (CommandServer second = new CommandServer(project, data, KEYS)) {
            assertThat(status(second.client, "GET", "/v1/channels/c/messages", kept))
                    .isEqualTo(200);
            assertThat(status(second.client, "GET", "/v1/channels/c/messages", revoked))
                    .isEqualTo(401);
            assertThat(status(second.client, "GET", "/v1/channels/c/messages", "sec"))
                    .isEqualTo(200);
        }
    }

    @Test
    void withoutASecretKeyThePublicKeysAreTheCredentials(@TempDir Path data) throws IOException {
        try (CommandServer keyed = new CommandServer(project, data, KEYS[0], KEYS[1])) {
            String path = "/v1/channels/c/messages";

            assertThat(List.of(
                            status(keyed.client, "GET", path, ""),
                            status(keyed.client, "GET", path, "sub"),
                            status(keyed.client, "POST", path, "sub"),
                            status(keyed.client, "POST", path, "pub"),
                            status(keyed.client, "GET", "/publish/pub/sub/0/c/0/1", ""),
                            status(keyed.client, "GET", "/publish/demo/sub/0/c/0/1", "")))
                    .containsExactly(401, 200, 403, 200, 200, 400);
            assertThat(keyed.cli("", "token", "issue", "--read=c").err()).contains("SLUICE_SECRET_KEY");
        }
    }
}
