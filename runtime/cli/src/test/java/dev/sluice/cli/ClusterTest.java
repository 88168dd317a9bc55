package dev.sluice.cli;

import static dev.sluice.testing.Futures.await;
import static dev.sluice.testing.Scripts.tree;
import static dev.sluice.testing.Waiting.until;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.sluice.cli.common.ServerNotes;
import dev.sluice.cli.serve.CommandServer;
import dev.sluice.testing.Cli;
import dev.sluice.testing.Client;
import dev.sluice.testing.Folders;
import dev.sluice.testing.LogCapture;
import dev.sluice.testing.RedisProcess;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Whole servers, in this process, on one Redis. */
class ClusterTest {
    private static final Map<String, String> VAULT_KEY = Map.of("SLUICE_VAULT_KEY", "A".repeat(43) + "=");
    private static final String LIMITS = "limits: { cpu: 30s, timeout: 2m }";

    @TempDir
    Path root;

    private RedisProcess redis;
    private final List<CommandServer> servers = new CopyOnWriteArrayList<>();

    @BeforeEach
    void startRedis() {
        redis = RedisProcess.durable(root.resolve("redis"));
        tagging("folder", "a");
    }

    @AfterEach
    void stop() {
        servers.forEach(CommandServer::close);
        redis.close();
    }

    private Path project(String folder, String binding, String source) {
        return Folders.project(
                root.resolve(folder),
                "functions: { f: { file: f.js, " + binding + ", " + LIMITS + " } }",
                "f.js",
                source);
    }

    private Path tagging(String folder, String tag) {
        return project(
                folder,
                "trigger: before-publish, channel: in",
                "export default (r) => { r.message.tag = '" + tag + "'; return r.ok(); }");
    }

    /** Its commands find the admin token as an operator's on the same machine would. */
    private record Node(CommandServer server, Client client, Map<String, String> environment) {
        Cli cli(String input, Object... arguments) {
            return Cli.run(environment, input.getBytes(UTF_8), arguments);
        }

        String[] admin() {
            int port = URI.create(client.url()).getPort();
            return new String[] {
                "Authorization",
                "Bearer " + new ServerNotes(environment).tokenOf(port).orElseThrow()
            };
        }

        String tag() {
            return tree(client.post("/admin/trace/in", "{}", admin()).body())
                    .at("/message/tag")
                    .asText("none");
        }

        int readiness() {
            return client.get("/readyz").statusCode();
        }
    }

    private Node start(Map<String, String> variables, String... flags) {
        Map<String, String> environment =
                new HashMap<>(Map.of("SLUICE_BACKEND", redis.url(), "XDG_STATE_HOME", root.toString()));
        environment.putAll(variables);
        CommandServer server = new CommandServer(environment, root.resolve("folder"), root.resolve("data"), flags);
        servers.add(server);
        return new Node(
                server, server.client, Map.of("SLUICE_URL", server.client.url(), "XDG_STATE_HOME", root.toString()));
    }

    private Node start() {
        return start(Map.of());
    }

    private static <T> List<T> atOnce(int count, IntFunction<T> work) {
        return IntStream.range(0, count)
                .mapToObj(i -> CompletableFuture.supplyAsync(() -> work.apply(i), Thread.ofPlatform()::start))
                .toList()
                .stream()
                .map(result -> await(result))
                .toList();
    }

    @Test
    void aSubscriberOnAnyNodeMissesNothingAcrossARestartOfRedis() throws IOException {
        Node a = start();
        Node b = start();
        a.server().clock.advance(Duration.ofDays(400));
        String first = a.client().accepted("c", "1");
        String second = b.client().accepted("c", "2");
        try (Client.Events events = b.client().subscribe("c", "Last-Event-ID", first)) {
            assertThat(events.next().id()).isEqualTo(second);

            redis.kill();
            HttpResponse<String> refused = a.client().publish("c", "3");
            assertThat(refused.statusCode()).isEqualTo(503);
            assertThat(refused.body()).contains("Redis cannot be reached");
            assertThat(a.readiness()).isEqualTo(503);
            assertThat(a.client().get("/healthz").statusCode()).isEqualTo(200);
            redis.start();
            until(() -> a.readiness() == 200);

            assertThat(a.client().accepted("c", "4")).isEqualTo(events.next().id());
            assertThat(a.client().history("c").findValuesAsText("message")).containsExactly("1", "2", "4");
        }
        assertThat(root.resolve("data")).doesNotExist();
    }

    @Test
    void nodesThatStartOrDeployAtOnceAgree() {
        List<Node> nodes = atOnce(3, _ -> start());
        assertThat(nodes)
                .extracting(node ->
                        node.server().deployer().status().history().versions().size())
                .containsOnly(1);
        assertThat(nodes)
                .extracting(node -> node.admin()[1])
                .containsOnly(nodes.getFirst().admin()[1]);

        List<Integer> numbers = atOnce(
                3,
                i -> tree(nodes.get(i)
                                .cli("", "deploy", tagging("v" + i, "t" + i), "--json")
                                .out())
                        .get("version")
                        .asInt());

        assertThat(numbers).containsExactlyInAnyOrder(2, 3, 4);
        until(() -> nodes.stream().allMatch(node -> node.tag().equals("t" + numbers.indexOf(4))));
        assertThat(nodes.getFirst().cli("", "rollback", 2).status()).isZero();
        until(() -> nodes.stream().allMatch(node -> node.tag().equals("t" + numbers.indexOf(2))));
        assertThat(redis.command("HKEYS {sluice}:rows").split("files/", -1)).hasSize(1 + 4);
    }

    @Test
    void stopsReachEveryNodeAndOutliveTheLossOfRedissData() {
        Node a = start();
        Node b = start();
        a.cli("", "deploy", tagging("next", "b"));
        assertThat(b.cli("", "stop", "f").status()).isZero();
        until(() -> a.tag().equals("none"));

        redis.command("FLUSHALL");
        assertThat(a.cli("", "start", "f").err()).isEmpty();

        until(() -> b.tag().equals("b"));
        assertThat(start().server().deployer().status().history().current()).isEqualTo(2);
    }

    @Test
    void secretsAreSharedOnlyUnderAKeyThatEveryNodeIsGiven() {
        project(
                "folder",
                "trigger: request, path: s",
                "export default async (_, out) => out.send(await require('vault').get('s'))");
        Node keyless = start();
        Node a = start(VAULT_KEY);
        Node b = start(VAULT_KEY);

        assertThat(keyless.cli("sesame", "secret", "set", "s").err()).contains("the same SLUICE_VAULT_KEY");
        assertThat(a.cli("sesame", "secret", "set", "s").status()).isZero();
        assertThat(b.client().get("/fn/s").body()).contains("sesame");
        assertThat(a.cli("", "backup", root.resolve("copy")).status()).isZero();
        assertThat(root.resolve("copy")).content().doesNotContain("sesame");
    }

    @Test
    void aRevocationOnOneNodeEndsASubscriptionOnAnother() throws IOException {
        String[] keys = {"--publish-key=pub", "--subscribe-key=sub", "--secret-key=sec"};
        Node a = start(Map.of(), keys);
        Node b = start(Map.of(), keys);
        String terms = "{\"ttl\":60,\"permissions\":{\"resources\":{\"channels\":{\"c\":1}}}}";
        String token = tree(a.client().post("/admin/tokens", terms, a.admin()).body())
                .get("token")
                .asText();

        try (Client.Events events = b.client().events("/v1/channels/c/events?auth=" + token)) {
            a.cli("", "token", "revoke", token);

            assertThat(events.next().data()).contains("revoked");
        }
    }

    @Test
    void presenceAndGroupsAreSharedAndAJoinIsAnnouncedOnce() throws IOException {
        List<Node> nodes = List.of(start(), start());
        Client b = nodes.getLast().client();
        String room = "/v2/presence/sub-key/demo/channel/room";
        String group = "/v1/channel-registration/sub-key/demo/channel-group/g";
        try (Client.Events events = b.subscribe("room-pnpres")) {
            atOnce(2, i -> nodes.get(i).client().get(room + "/heartbeat?uuid=ann"));
            atOnce(2, i -> nodes.get(i).client().get(group + "?add=c" + i));
            assertThat(b.get(room).body()).contains("ann");
            assertThat(b.get(group).body()).contains("c0", "c1");
            nodes.getFirst().client().get(room + "/leave?uuid=ann");

            assertThat(Stream.generate(events::next)
                            .limit(2)
                            .map(event -> event.message().get("action").asText()))
                    .containsExactly("join", "leave");
            b.getUntil(room, "\"occupancy\":0");
        }
    }

    @Test
    void anAfterFunctionRunsOnOneNodeAndItsDeadLetterCanBeReplayedOnAnother() {
        project("folder", "trigger: after-publish, channel: in", """
                export default async (r) => {
                  const run = await require('kvstore').incrCounter('runs');
                  if (run === 1) throw new Error('the first fails');
                  await require('pubnub').publish({ channel: 'out', message: run });
                  return r.ok();
                }""");
        Node a = start();
        Node b = start();

        a.client().accepted("in", "1");
        until(() -> b.cli("", "dead-letters", "list").out().contains("the first fails"));
        assertThat(b.cli("", "dead-letters", "replay", "--all").status()).isZero();

        a.client().getUntil("/v1/channels/out/messages", "\"message\":2");
        assertThat(a.server().recorder.ran().size() + b.server().recorder.ran().size())
                .isEqualTo(2);
    }

    @Test
    void anIntervalNeverOverlapsItselfAndOutlivesANode() throws IOException {
        project("folder", "trigger: interval, every: 10ms", """
                export default async (event) => {
                  const kv = require('kvstore');
                  await require('pubnub').publish({ channel: 'inside', message: await kv.incrCounter('inside') });
                  await kv.incrCounter('inside', -1);
                  return event.ok();
                }""");
        Node a = start();
        Node b = start();
        until(() -> b.client().history("inside").size() >= 20);

        a.server().drain();
        a.server().close();
        int before = b.client().history("inside").size();
        until(() -> b.client().history("inside").size() >= before + 5);

        assertThat(b.client().history("inside").findValuesAsText("message")).containsOnly("1");
    }

    @Test
    void durabilityIsRedissToSet() {
        Cli result = Cli.run("", "serve", root.resolve("folder"), "--backend", redis.url(), "--durability", "fsync");

        assertThat(result.status()).isEqualTo(2);
        assertThat(result.err()).contains("appendfsync always");
    }

    @Test
    void aNodeThatJoinsDeploysNothingAndOneFromAnOldFolderWarns() {
        Node early = start(Map.of("SLUICE_JOIN", "true"), "--join");
        assertThat(early.client().publish("c", "1").body()).contains("no project has been deployed");
        start();
        until(() -> early.tag().equals("a"));
        tagging("folder", "b");
        start();
        tagging("folder", "a");

        assertThat(start(Map.of(), "--join").tag()).isEqualTo("b");
        try (LogCapture log = new LogCapture()) {
            assertThat(start().tag()).isEqualTo("a");
            assertThat(log.lines()).anyMatch(line -> line.contains("older version 1") && line.contains("--join"));
        }
    }

    @Test
    void keysUpdatesAndRepeatsHoldAcrossNodes() {
        project("folder", "trigger: after-publish, channel: in, key: $.k", """
                const kv = require('kvstore');
                export default async (r) => {
                  await kv.set(`seen:${r.message.k}`, [...((await kv.get(`seen:${r.message.k}`)) ?? []), r.timetoken]);
                  await kv.update('total', (n) => n + 1);
                  return r.ok();
                }""");
        List<Node> nodes = List.of(start(), start());

        atOnce(
                4,
                i -> IntStream.range(0, 60)
                        .map(n -> nodes.get(i % 2)
                                .client()
                                .post(
                                        "/v1/channels/in/messages",
                                        "{\"k\":" + n % 3 + "}",
                                        "Idempotency-Key",
                                        i / 2 + "-" + n)
                                .statusCode())
                        .sum());

        Node node = nodes.getFirst();
        until(() -> tree(node.client()
                                .get("/admin/kv/value?key=total", node.admin())
                                .body())
                        .path("value")
                        .asInt()
                == 120);
        JsonNode stored = node.client().history("in");
        assertThat(stored).hasSize(120);
        IntStream.range(0, 3)
                .forEach(key -> assertThat(tree(node.client()
                                        .get("/admin/kv/value?key=seen:" + key, node.admin())
                                        .body())
                                .get("value"))
                        .containsExactlyElementsOf(stored.valueStream()
                                .filter(entry -> entry.at("/message/k").asInt() == key)
                                .map(entry -> entry.get("timetoken"))
                                .toList()));
    }
}
