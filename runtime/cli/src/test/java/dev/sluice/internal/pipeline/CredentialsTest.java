package dev.sluice.internal.pipeline;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.api.Json;
import dev.sluice.cli.serve.CommandServer;
import dev.sluice.internal.sqlite.SqliteBackend;
import dev.sluice.internal.store.Backend;
import dev.sluice.internal.store.Jobs;
import dev.sluice.testing.Cli;
import dev.sluice.testing.Folders;
import dev.sluice.testing.Futures;
import dev.sluice.testing.Scripts;
import dev.sluice.testing.Stores;
import dev.sluice.testing.TestClock;
import dev.sluice.testing.TestSocket;
import dev.sluice.testing.Waiting;
import java.io.IOException;
import java.net.URLEncoder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class CredentialsTest {
    private static final String SECRET = "sec/ret+key=0123456789";
    private static final String ADMIN = "the-admin-token-of-this-test";

    /** What every spelling of the two has in it, however the rest is encoded. */
    private static final String[] TRACES = {"0123456789", "of-this-test"};

    @TempDir
    Path folder;

    private Path data() {
        return folder.resolve("data");
    }

    private CommandServer serve() {
        Folders.project(
                folder,
                """
        functions:
          before: { file: before.js, trigger: before-publish, channel: c }
          after: { file: after.js, trigger: after-publish, channel: c, retries: 1 }
          echo: { file: echo.js, trigger: request, path: echo* }
        """,
                "before.js",
                "export default (r) => { r.message = { uri: r.uri, params: r.params }; return r.ok(); }",
                "after.js",
                "export default (r) => { console.log(r.uri, r.params); throw new Error(r.params.auth + r.uri); }",
                "echo.js",
                "export default (r, reply) => reply.send([r.uri, r.path, r.params, r.headers, r.meta])");
        return new CommandServer(Map.of("SLUICE_SECRET_KEY", SECRET, "SLUICE_ADMIN_TOKEN", ADMIN), folder, data());
    }

    private static String admin(CommandServer server, String path) {
        return server.client.get("/admin/" + path, server.admin()).body();
    }

    private static String awaitDeadLetters(CommandServer server, int count) {
        Waiting.until(() -> {
            server.clock.advance(Duration.ofMillis(20));
            return Scripts.tree(admin(server, "dead-letters"))
                            .get("deadLetters")
                            .size()
                    == count;
        });
        return admin(server, "dead-letters");
    }

    private String export() throws IOException {
        Path file = folder.resolve("export");
        assertThat(Cli.run(Map.of(), new byte[0], "export", file, "--data", data())
                        .status())
                .isZero();
        return Files.readString(file);
    }

    @Test
    void theServersOwnReachNothing() throws IOException {
        String encoded = URLEncoder.encode(SECRET, UTF_8);
        List<String> seen = new ArrayList<>();
        try (CommandServer server = serve()) {
            for (String query : List.of(
                    "auth=" + encoded,
                    "%61uth=%74" + ADMIN.substring(1),
                    "auth=" + SECRET + "&x=" + encoded.replace("%", "%25") + "&auth=" + ADMIN)) {
                assertThat(server.client
                                .post("/v1/channels/c/messages?" + query, "1")
                                .statusCode())
                        .isEqualTo(200);
                seen.add(server.client
                        .get(
                                "/fn/echo/" + ADMIN + "?" + query,
                                "Authorization",
                                "Bearer " + SECRET,
                                "X-Original-Uri",
                                "/?" + query)
                        .body());
            }
            assertThat(server.client
                            .get("/publish/demo/demo/0/c/0/1?auth=" + encoded)
                            .statusCode())
                    .isEqualTo(200);
            try (TestSocket socket = new TestSocket(server.client, "?auth=" + ADMIN)) {
                socket.send("{\"type\":\"publish\",\"id\":1,\"channel\":\"c\",\"message\":1}")
                        .next();
            }
            seen.add(server.client
                    .post("/admin/trace/c?auth=" + ADMIN, "1", server.admin())
                    .body());
            String basic = Base64.getEncoder().encodeToString(("me:" + ADMIN).getBytes(UTF_8));
            assertThat(server.client
                            .get("/fn/echo?signature=v2." + "s".repeat(43), "Authorization", "Basic " + basic)
                            .body())
                    .contains("Basic ***")
                    .doesNotContain("sss");
            assertThat(server.client
                            .get("/fn/echo?signature=theirs&auth=mine", "Authorization", "Bearer other")
                            .body())
                    .contains("signature=theirs&auth=mine", "Bearer other");
            seen.add(awaitDeadLetters(server, 6));
            seen.addAll(server.recorder.logs());
            seen.add(admin(server, "backup"));
        }
        seen.add(export());
        assertThat(String.join("\n", seen)).contains("auth=***").doesNotContain(TRACES);
    }

    @Test
    void aClientsTokenIsSeenByFunctionsButNeitherStoredNorLogged() throws IOException {
        String token;
        try (CommandServer server = serve()) {
            token = Scripts.tree(server.client
                            .post(
                                    "/admin/tokens",
                                    "{\"ttl\":600,\"permissions\":{\"resources\":{\"channels\":{\"c\":3}}}}",
                                    server.admin())
                            .body())
                    .get("token")
                    .asText();

            // It would copy the token into the message.
            assertThat(server.client
                            .post("/admin/functions/before/stop", "", server.admin())
                            .statusCode())
                    .isEqualTo(200);
            server.client.post("/v1/channels/c/messages?auth=" + URLEncoder.encode(token, UTF_8), "1");
            assertThat(awaitDeadLetters(server, 1) + admin(server, "logs") + admin(server, "backup"))
                    .doesNotContain(token.substring(0, 40));
            assertThat(server.recorder.logs()).as("the retry too").hasSize(2).allMatch(line -> line.contains(token));
        }
        assertThat(export()).doesNotContain(token.substring(0, 40));
    }

    @Test
    void jobsThatWereStoredWithThemRunAndDoNotShowThem() throws IOException {
        Json context = Json.parse("""
        {"verb":"publish","channel":"c","hops":0,"uri":"/c?auth=%s","params":{"auth":"%s"}}""".formatted(ADMIN, ADMIN));
        try (Backend backend = SqliteBackend.open(data(), Stores.settings(new TestClock()))) {
            Jobs.Addition job = new Jobs.Addition(new Jobs.Task("after", Json.NULL, context), false);
            Futures.await(backend.commits().commit(Stores.commitOf(job, job)));
            Futures.await(backend.jobs()
                    .bury(Futures.await(backend.jobs().claim("after", 1)).getFirst(), "Error: " + ADMIN));
        }
        try (CommandServer server = serve()) {
            assertThat(awaitDeadLetters(server, 2) + server.recorder.logs() + admin(server, "backup"))
                    .doesNotContain(TRACES);
        }
        assertThat(export()).doesNotContain(TRACES);
    }
}
