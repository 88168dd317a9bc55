package dev.sluice.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.sluice.cli.serve.CommandServer;
import dev.sluice.internal.concurrent.Resources;
import dev.sluice.testing.Cli;
import dev.sluice.testing.Client;
import dev.sluice.testing.Folders;
import dev.sluice.testing.LogCapture;
import dev.sluice.testing.RedisProcess;
import dev.sluice.testing.Scripts;
import dev.sluice.testing.Waiting;
import java.io.IOException;
import java.net.http.HttpResponse;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A store that is full, damaged, backed up and restored, as an operator meets it. */
class StorageTest {
    private static final String LARGE = '"' + "x".repeat(200_000) + '"';
    private static final Map<String, String> ENVIRONMENT = Map.of("SLUICE_ADMIN_TOKEN", "a-token-for-these-tests");

    private final Resources resources = new Resources();

    @TempDir
    Path root;

    @AfterEach
    void stop() {
        resources.close();
    }

    /** The flag that names a new backend of that kind. */
    private String backend(String kind, String name) {
        return kind.equals("redis")
                ? "--backend="
                        + resources.add(new RedisProcess(root.resolve(name))).url()
                : "--backend=sqlite:" + root.resolve(name);
    }

    private CommandServer serve(String manifest, String... flags) {
        Path project =
                Folders.project(root.resolve("project"), manifest, "w.js", "export default (event) => event.ok()");
        return new CommandServer(ENVIRONMENT, project, root.resolve("keys"), flags);
    }

    private static Cli cli(CommandServer server, Object... arguments) {
        return Cli.run(
                Map.of("SLUICE_URL", server.client.url(), "SLUICE_ADMIN_TOKEN", server.server.adminToken()),
                new byte[0],
                arguments);
    }

    @ParameterizedTest
    @ValueSource(strings = {"sqlite", "redis"})
    void aFullStoreRefusesPublishesUntilAChannelMayDropItsOldest(String kind) throws IOException {
        try (LogCapture log = new LogCapture();
                CommandServer server = serve("functions: {}", backend(kind, "data"), "--max-storage=16MB")) {
            Client client = server.client;
            String start = client.accepted("orders", "1");
            HttpResponse<String> refused = Stream.generate(() -> client.publish("readings", LARGE))
                    .limit(200)
                    .filter(reply -> reply.statusCode() != 200)
                    .findFirst()
                    .orElseThrow();
            assertThat(refused.statusCode()).isEqualTo(503);
            assertThat(refused.body()).contains("the store is full", "16.0 MB");
            if (kind.equals("sqlite")) {
                // What Redis uses moves with its clients' buffers, so there the edge is not sharp.
                assertThat(client.get("/readyz").body()).contains("the store is full");
                assertThat(client.get("/healthz").body()).contains("degraded", "\"store\":\"full\"");
            }

            Path changed =
                    Folders.project(root.resolve("changed"), "channels: { readings: { whenFull: drop-oldest } }");
            assertThat(cli(server, "deploy", changed).status()).isZero();
            IntStream.range(0, 100).forEach(_ -> client.accepted("readings", LARGE));
            client.accepted("orders", "2");

            assertThat(client.history("orders")).hasSize(2);
            try (Client.Events events = client.subscribe("readings", "Last-Event-ID", start)) {
                assertThat(events.next().data()).isEqualTo("{\"after\":\"" + start + "\"}");
            }
            assertThat(client.get("/metrics").body()).containsPattern("sluice_storage_dropped_messages_total [1-9]");
            assertThat(client.get("/readyz").statusCode()).isEqualTo(200);
            Waiting.until(() -> log.lines().stream().anyMatch(line -> line.contains("drop-oldest were dropped")));
        }
    }

    @Test
    void historyGivesWayOnlySlowlyWhenSomethingElseFillsRedis() {
        RedisProcess redis = resources.add(new RedisProcess(root.resolve("redis")));
        try (CommandServer server =
                serve("channels: { c: { whenFull: drop-oldest } }", "--backend=" + redis.url(), "--max-storage=16MB")) {
            IntStream.range(0, 40).forEach(_ -> server.client.accepted("c", LARGE));

            redis.command("SETRANGE other 14000000 x");
            assertThat(server.client.publish("c", "1").statusCode()).isEqualTo(503);
            redis.command("DEL other");

            server.client.getUntil("/readyz", "ok");
            assertThat(server.client.history("c")).isNotEmpty();
        }
    }

    @Test
    void aFunctionIsNotBlamedForAStoreThatIsAway() {
        RedisProcess redis = resources.add(new RedisProcess(root.resolve("redis")));
        Folders.write(
                root.resolve("project/r.js"),
                "export default async (_, out) => out.send(await require('kvstore').getCounter('n'))");
        try (CommandServer server =
                serve("functions: { r: { file: r.js, trigger: request, path: r } }", "--backend=" + redis.url())) {
            assertThat(server.client.get("/fn/r").statusCode()).isEqualTo(200);
            redis.kill();
            assertThat(server.client.get("/fn/r").statusCode()).isEqualTo(503);
        }
    }

    @Test
    void aRedisIsNotEmptiedForABackupThatWouldNotFit() {
        RedisProcess redis = resources.add(new RedisProcess(root.resolve("redis")));
        String backend = "--backend=" + redis.url();
        try (CommandServer server = serve("functions: {}", backend)) {
            IntStream.range(0, 30).forEach(_ -> server.client.accepted("c", LARGE));
            cli(server, "backup", root.resolve("backup"));
        }

        redis.command("CONFIG SET maxmemory 6mb");
        assertThat(Cli.run("", "restore", root.resolve("backup"), backend, "--replace")
                        .err())
                .contains("nothing was deleted");
        redis.command("CONFIG SET maxmemory 14mb");
        assertThat(Cli.run("", "restore", root.resolve("backup"), backend, "--replace")
                        .out())
                .contains("deleted", "Restored");
    }

    @ParameterizedTest
    @CsvSource({"sqlite, redis", "redis, sqlite"})
    void aBackupOfOneBackendIsRestoredIntoTheOther(String from, String to) throws IOException {
        String manifest = "functions: { w: { file: w.js, trigger: window, channel: c, every: 3650d } }";
        Path file = root.resolve("backup");
        String timetoken;
        try (CommandServer server = serve(manifest, backend(from, "from"))) {
            timetoken = server.client
                    .post("/v1/channels/c/messages", "1", "Idempotency-Key", "k")
                    .body();
            cli(server, "kv", "set", "v", "[1.50]", "--if-absent", "--ttl=500000");
            cli(server, "kv", "incr", "n", "2.5");
            assertThat(cli(server, "backup", file).err()).isEmpty();
        }
        String target = backend(to, "to");
        byte[] whole = Files.readAllBytes(file);
        Path cut = Files.write(root.resolve("cut"), Arrays.copyOf(whole, whole.length - 30));

        assertThat(Cli.run("", "restore", cut, target, "--replace").status()).isEqualTo(1);
        assertThat(Cli.run("", "restore", file, target).out()).startsWith("Restored");
        assertThat(Cli.run("", "restore", file, target).err()).contains("--replace");

        Cli.run("", "export", root.resolve("restored"), target);
        assertThat(Files.readString(root.resolve("restored")))
                .contains(
                        Scripts.tree(timetoken).get("timetoken").asText(),
                        "[1.50]",
                        "2.5",
                        "\"c,k\"",
                        "\"message\":\"[1]\"",
                        "\"deployments\"");
    }

    @Test
    void aDamagedStoreSaysSoAndIsReplacedFromABackup() throws IOException {
        String backend = backend("sqlite", "data");
        Path database = root.resolve("data/sluice.db");
        try (CommandServer server = serve("functions: {}", backend)) {
            server.client.accepted("c", "\"findable\"");
            cli(server, "backup", root.resolve("backup"));
        }
        try (CommandServer server = serve("functions: {}", backend)) {
            assertThat(Cli.run("", "restore", root.resolve("backup"), backend, "--replace")
                            .err())
                    .contains("in use");
            byte[] bytes = Files.readAllBytes(database);
            int page = new String(bytes, StandardCharsets.ISO_8859_1).indexOf("findable") / 4096 * 4096;
            Arrays.fill(bytes, page, page + 4096, (byte) 0);
            Files.write(database, bytes, StandardOpenOption.WRITE);

            try (Client.Events events = server.client.subscribe("c", "Last-Event-ID", "1")) {
                assertThat(events.next().data()).contains("sluice.db is damaged");
            }
            assertThat(server.client.get("/healthz").statusCode()).isEqualTo(503);
            assertThat(server.client.get("/healthz").body()).contains("sluice.db is damaged");
        }
        assertThatThrownBy(() -> serve("functions: {}", backend)).hasMessageContaining("is damaged");

        assertThat(Cli.run("", "restore", root.resolve("backup"), backend, "--replace")
                        .out())
                .contains("moved to");

        try (CommandServer server = serve("functions: {}", backend)) {
            assertThat(server.client.history("c")).hasSize(1);
        }
    }

    @Test
    void aRedisIsReplacedOnlyOnceItsNodesHaveStopped() {
        String backend = backend("redis", "data");
        try (CommandServer server = serve("functions: {}", backend)) {
            server.client.accepted("c", "1");
            cli(server, "backup", root.resolve("backup"));
            server.client.accepted("c", "2");
            assertThat(Cli.run("", "restore", root.resolve("backup"), backend, "--replace")
                            .err())
                    .contains("stop every node");
        }

        assertThat(Cli.run("", "restore", root.resolve("backup"), backend, "--replace")
                        .out())
                .contains("deleted");

        try (CommandServer server = serve("functions: {}", backend)) {
            assertThat(server.client.history("c")).hasSize(1);
        }
    }

    @Test
    void valuesAndCountersAreChangedByCommand() {
        try (CommandServer server = serve("functions: {}", "--backend=memory:")) {
            List<Integer> statuses = Stream.of(
                            "a/1 1 --if-absent",
                            "a/1 2 --if-absent",
                            "a/1 [3.0] --if-equals=1",
                            "a/1 4 --if-equals=1",
                            "b 5")
                    .map(words -> cli(server, (Object[]) ("kv set " + words).split(" "))
                            .status())
                    .toList();

            assertThat(statuses).containsExactly(0, 1, 0, 1, 0);
            assertThat(cli(server, "kv", "list", "--prefix=a/", "--values").out())
                    .isEqualTo("a/1\t[3.0]\n");
            assertThat(cli(server, "kv", "incr", "n", "-2", "--ttl=1").out()).isEqualTo("-2\n");
            assertThat(cli(server, "kv", "remove-counter", "n").status()).isZero();
            assertThat(cli(server, "kv", "remove-counter", "n").err()).contains("no counter");
        }
    }
}
