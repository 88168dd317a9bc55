package dev.sluice.cli;

import static dev.sluice.testing.Futures.await;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.sluice.api.Json;
import dev.sluice.cli.serve.CommandServer;
import dev.sluice.internal.redis.RedisAddress;
import dev.sluice.internal.secrets.AdminToken;
import dev.sluice.internal.sqlite.SqliteBackend;
import dev.sluice.internal.store.Backend;
import dev.sluice.internal.store.BackendAddress;
import dev.sluice.internal.store.Entry;
import dev.sluice.internal.store.Item;
import dev.sluice.internal.store.Jobs;
import dev.sluice.internal.store.StoreException;
import dev.sluice.internal.store.StoredMessage;
import dev.sluice.testing.Cli;
import dev.sluice.testing.Client;
import dev.sluice.testing.Folders;
import dev.sluice.testing.RedisProcess;
import dev.sluice.testing.Relay;
import dev.sluice.testing.Stores;
import dev.sluice.testing.TestClock;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The files in formats/ were written by released formats. They are never edited: add another for a new format. */
class TransferTest {
    private static final Path FORMATS = Folders.ROOT.resolve("runtime/src/test/resources/formats");
    private static final Path EXPORT = FORMATS.resolve("export-1.jsonl");
    private static final Map<String, String> ENVIRONMENT =
            Map.of("SLUICE_VAULT_KEY", "A".repeat(43) + "=", "SLUICE_ADMIN_TOKEN", "a-token-for-these-tests");

    @TempDir
    Path root;

    private String data() {
        return "--data=" + root.resolve("data");
    }

    private static void succeed(Object... arguments) {
        Cli result = Cli.run("", arguments);
        assertThat(result.status()).as(result.err()).isZero();
    }

    /** Without the format, and the clock, which moves on. */
    private static List<String> lines(Path export) throws IOException {
        return Files.readAllLines(export).stream()
                .skip(1)
                .filter(line -> !line.startsWith("{\"type\":\"clock\""))
                .toList();
    }

    private List<String> exported(String backend) throws IOException {
        Path file = root.resolve(UUID.randomUUID() + ".jsonl");
        succeed("export", file, backend);
        return lines(file);
    }

    private void assertServesTheFixture(String... flags) throws IOException {
        try (CommandServer server = new CommandServer(
                ENVIRONMENT, Folders.project(root.resolve("empty"), "functions: {}"), root.resolve("data"), flags)) {
            Client client = server.client;
            server.deployer().rollBack(1);

            assertThat(client.get("/fn/look").body()).isEqualTo("[\"v\",0.2,\"sesame\"]");
            assertThat(client.get("/v1/channels/c/messages").body()).contains("17976227321338435", "9007199254740993");
            assertThat(client.history("large").at("/0/message").asText()).hasSize(8200);
            assertThat(client.get("/v1/channel-registration/sub-key/demo/channel-group/g")
                            .body())
                    .contains("[\"c\"]");
            assertThat(client.get(
                                    "/admin/dead-letters",
                                    "Authorization",
                                    "Bearer " + ENVIRONMENT.get("SLUICE_ADMIN_TOKEN"))
                            .body())
                    .contains("Error: no");
            assertThat(Long.parseLong(client.accepted("c", "6"))).isGreaterThan(17976227325076906L);
            try (Client.Events events = client.subscribe("brief", "Last-Event-ID", "1")) {
                assertThat(events.next().data()).isEqualTo("{\"after\":\"1\"}");
            }
        }
    }

    @Test
    void format1ImportsIntoSqlite() throws IOException {
        succeed("import", EXPORT, data());

        assertThat(exported(data())).isEqualTo(lines(EXPORT));
        assertServesTheFixture();
    }

    @Test
    void format1ImportsIntoRedisOnce() throws IOException {
        try (RedisProcess redis = new RedisProcess(root.resolve("redis"))) {
            String backend = "--backend=" + redis.url();
            assertThat(Cli.run("", "export", root.resolve("none"), backend).err())
                    .contains("holds no data");
            succeed("import", EXPORT, backend);

            assertThat(Cli.run("", "import", EXPORT, backend).err()).contains("holds data already");
            assertThat(exported(backend)).containsExactlyInAnyOrderElementsOf(lines(EXPORT));
            assertServesTheFixture(backend);
        }
    }

    @Test
    void sqlitesFormat1StillOpens() throws IOException {
        Files.copy(
                FORMATS.resolve("sqlite-1.db"),
                Files.createDirectory(root.resolve("data")).resolve(SqliteBackend.FILE_NAME));
        assertThat(exported(data())).isEqualTo(lines(EXPORT));
        assertServesTheFixture();
    }

    @Test
    void redissLayoutOfFormat1StillOpens() throws IOException {
        Files.copy(FORMATS.resolve("redis-1.rdb"), root.resolve("dump.rdb"));
        try (RedisProcess redis = new RedisProcess(root)) {
            assertThat(exported("--backend=" + redis.url())).containsExactlyInAnyOrderElementsOf(lines(EXPORT));
            assertThat(redis.command("HGET {sluice}:state format"))
                    .as("an export leaves old nodes running")
                    .endsWith("\n1");
            RedisAddress.parse(redis.url())
                    .open(Stores.settings(new TestClock()))
                    .close();
            assertThat(redis.command("HGET {sluice}:state format")).endsWith("\n2");
            assertThat(exported("--backend=" + redis.url())).containsExactlyInAnyOrderElementsOf(lines(EXPORT));
            assertServesTheFixture("--backend=" + redis.url());
        }
    }

    /** Each step of the upgrade is atomic, so a kill is the same as a connection that ends between two. */
    @Test
    void anUpgradeOfRedisThatIsKilledHalfwayIsFinishedByTheNextNode() throws IOException {
        Files.copy(FORMATS.resolve("redis-1.rdb"), root.resolve("dump.rdb"));
        try (RedisProcess redis = new RedisProcess(root);
                Relay relay = new Relay(redis.port())) {
            // More messages in format 1's layout, so that it takes several steps.
            redis.command("""
                    EVAL "for i = 1000, 2199 do local t = '1797622800000' .. i local place = 'hc' .. string.char(0) .. '00' .. t \
                    redis.call('XADD', '{sluice}:log', t .. '-0', 'channel', 'c', 'record', string.char(0, 1) .. string.char(255):rep(8) .. i) \
                    redis.call('ZADD', '{sluice}:index', 0, place) redis.call('ZADD', '{sluice}:expiries', 2^45, place) \
                    redis.call('HSET', '{sluice}:state', 'timetoken', '00' .. t) end" 0""");
            List<String> before = exported("--backend=" + redis.url());
            relay.cutAtNextFault();
            var _ = relay.loseReplyTo("$7\r\nupgrade\r\n");

            assertThatThrownBy(() -> BackendAddress.parse("redis://127.0.0.1:" + relay.port())
                            .open(Stores.settings(new TestClock())))
                    .isInstanceOf(StoreException.class);
            assertThat(redis.command("XLEN {sluice}:order")).isEqualTo(":500");

            assertThat(exported("--backend=" + redis.url()))
                    .hasSize(lines(EXPORT).size() + 1200)
                    .containsExactlyInAnyOrderElementsOf(before);
            assertThat(redis.command("EXISTS {sluice}:log {sluice}:large")).isEqualTo(":0");
        }
    }

    @Test
    void manyPagesGoToRedisAndComeBackTheSameButForTheAdminToken() throws IOException {
        List<Item> items = new ArrayList<>();
        for (int i = 1; i <= 1200; i++) {
            Json json = Json.parse("[" + i + " ".repeat(i % 200 == 0 ? 1_000_000 : 0) + "]");
            String key = i == 1 ? "" : "k\0é" + i;
            Jobs.Task task = new Jobs.Task("f" + i % 2, Json.parse("" + i), Json.NULL);
            Collections.addAll(
                    items,
                    new Item.Logged(
                            new Entry(i, new StoredMessage(StoredMessage.Kind.MESSAGE, "c", json, null, "", true)),
                            1L << 45),
                    new Item.Value(key, json, 1L << 45),
                    new Item.Counter(key, i / 7e-300, i % 2 * (1L << 45)),
                    new Item.Row("t", key, Json.NULL),
                    new Item.Waiting(new Jobs.Job(i, task, i % 3, 0, null), i % 3));
        }
        try (Backend sqlite = SqliteBackend.open(root.resolve("data"), Stores.settings(new TestClock()))) {
            sqlite.contents().add(items);
        }
        Path file = root.resolve("all.jsonl");
        succeed("export", file, data());

        try (RedisProcess redis = new RedisProcess(root.resolve("redis"))) {
            succeed("import", file, "--backend=" + redis.url());
            try (Backend backend = RedisAddress.parse(redis.url()).open(Stores.settings(new TestClock()))) {
                AdminToken.obtain(Map.of(), backend.table(AdminToken.TABLE));
            }

            assertThat(new HashSet<>(exported("--backend=" + redis.url())))
                    .hasSize(items.size() + 1)
                    .isEqualTo(new HashSet<>(lines(file)));
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            "format":1 | "format":3 | has format 3, and this Sluice reads up to format 2
            sluice-export | other | is not a Sluice export
            {"type":"end","items":16} | {"type":"gap","channel":"c","timetoken":"1"} | is cut short after line 18
            "items":16} | "items" | :18: the line is not JSON
            "items":16 | "items":17 | :18: lines have been added or removed
            "body":"2" | "body":"{" | :3: 'body' must hold JSON
            17976227321804239 | 17 | :3: messages must be in order
            "kind":"signal" | "kind":"smoke" | :4: 'kind' must be message, signal or presence
            "value":0.1 | "value":1e999 | :10: 'value' must be a number
            "type":"gap" | "type":"hole" | :8: there is no type 'hole'
            """)
    void aBadFileIsRefusedBeforeAnythingIsTouched(String good, String bad, String problem) throws IOException {
        Path file = Folders.write(
                root.resolve("bad.jsonl"), Files.readString(EXPORT).replace(good, bad));

        Cli result = Cli.run("", "import", file, data());

        assertThat(result.status()).isEqualTo(1);
        assertThat(result.err()).contains("bad.jsonl", problem);
        assertThat(root.resolve("data")).doesNotExist();
    }

    @Test
    void anInterruptedImportIsNotServed() {
        try (Backend sqlite = SqliteBackend.open(root.resolve("data"), Stores.settings(new TestClock()))) {
            await(sqlite.table("import").put("unfinished", Json.parse("true")));
        }

        assertThatThrownBy(() -> new CommandServer(Folders.project(root, "functions: {}"), root.resolve("data")))
                .hasMessageContaining("import into the backend has not finished");
    }

    @Test
    void exportNeedsDataThatIsNotInUseAndANewFile() throws IOException {
        Path file = root.resolve("out.jsonl");
        assertThat(Cli.run("", "export", file, data()).err()).contains("is not a data folder");
        assertThat(Cli.run("", "export", file, data(), "--backend=redis://").err())
                .contains("not both");
        try (CommandServer _ = new CommandServer(Folders.project(root, "functions: {}"), root.resolve("data"))) {
            assertThat(Cli.run("", "export", file, data()).err()).contains("in use by another Sluice server");
        }
        succeed("export", file, data());

        assertThat(Cli.run("", "export", file, data()).err()).contains("exists already");
        assertThat(root).isDirectoryNotContaining("glob:**.part");
    }
}
