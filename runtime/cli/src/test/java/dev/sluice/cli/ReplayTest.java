package dev.sluice.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.sluice.cli.serve.CommandServer;
import dev.sluice.testing.Cli;
import dev.sluice.testing.Folders;
import dev.sluice.testing.Scripts;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ReplayTest {
    private static final String SINCE = "--since=2026-01-01T00:00:00Z";

    private static final String MANIFEST = """
            functions:
              price: { file: price.js, trigger: before-publish, channel: orders.*, limits: SLOW }
              tally: { file: tally.js, trigger: after-publish, channel: orders.*, limits: SLOW }
              mean: { file: mean.js, trigger: window, channel: orders.*, key: $.who, every: 1m, limits: SLOW }
            """.replace("SLOW", "{ cpu: 30s, timeout: 2m }");

    private static final String PRICE = """
            const kv = require('kvstore');
            export default async (r) => {
              const m = r.message;
              m.id = crypto.randomUUID();
              m.at = Date.now();
              m.by = [r.params.uuid, r.params.meta];
              m.total = m.n * ((await kv.get('rate:' + m.who)) ?? 1);
              m.nth = await kv.incrCounter('orders:' + m.who);
              await kv.set('order:' + m.id, { n: m.n });
              return r.ok();
            };""";

    private static final String TALLY = """
            export default async (r) => {
              await require('pubnub').publish({ channel: 'audit', message: { n: r.message.n, luck: Math.random() } });
              await require('scheduler').publish({ channel: 'remind', message: r.message.n, delay: 5000 });
              return r.ok();
            };""";

    private static final String MEAN = """
            export default async (w) => {
              await require('kvstore').set('size:' + w.key, w.messages.length);
              return w.ok();
            };""";

    @TempDir
    static Path root;

    static CommandServer server;

    @BeforeAll
    static void start() {
        server = new CommandServer(shop("served", "", ""), root.resolve("data"));
        server.cli("", "kv", "set", "rate:ann", "10");
        server.cli("s3cret", "secret", "set", "API_KEY");
        for (int n = 1; n <= 6; n++) {
            server.clock.advance(Duration.ofSeconds(7));
            String message = "{\"n\":%d,\"who\":\"%s\"}".formatted(n, n % 2 == 0 ? "ann" : "bob");
            assertThat(server.client
                            .post("/v1/channels/orders.eu/messages?uuid=u1&meta=7", message)
                            .statusCode())
                    .isEqualTo(200);
        }
    }

    @AfterAll
    static void stop() {
        server.close();
    }

    /** The served project, with one text replaced in all its files. */
    private static Path shop(String name, String text, String replacement) {
        UnaryOperator<String> edit = file -> file.replace(text, replacement);
        return Folders.project(
                root.resolve(name),
                edit.apply(MANIFEST),
                "price.js",
                edit.apply(PRICE),
                "tally.js",
                edit.apply(TALLY),
                "mean.js",
                edit.apply(MEAN));
    }

    private static Path single(String name, String body) {
        return Folders.project(
                root.resolve(name),
                "functions: { f: { file: f.js, trigger: before-publish, channel: c, limits: { cpu: 30s, timeout: 2m } } }",
                "f.js",
                "const kv = require('kvstore'); export default async (r) => { " + body + "; return r.ok(); };");
    }

    private static JsonNode replay(Path folder) {
        Cli replay = server.cli("", "replay", folder, "--channel=orders.*", SINCE, "--json");
        assertThat(replay.err()).isEmpty();
        JsonNode report = Scripts.tree(replay.out());
        assertThat(replay.status())
                .isEqualTo(
                        report.get("differences").isEmpty()
                                        && report.at("/messages/same").asInt() > 0
                                ? 0
                                : 1);
        return report;
    }

    private static Cli offline(String input, Path before, Path after, Object... more) {
        return Cli.run(
                input,
                Stream.concat(Stream.of("replay", after, "-", "--against", before, "--channel=c"), Stream.of(more))
                        .toArray());
    }

    private static List<String> groups(JsonNode list) {
        return list.valueStream()
                .map(group -> "%s %s: %s"
                        .formatted(
                                group.get("count"),
                                group.get("place").asText(),
                                group.get("change").asText()))
                .toList();
    }

    private static Cli test(Path folder, String testCase) {
        Folders.write(folder.resolve("pasted.test.yaml"), "cases:\n" + testCase);
        return Cli.run("", "test", folder);
    }

    @Test
    void theSameCodeHasTheSameOutcomesAndTheServerIsOnlyRead() {
        Supplier<String> stored = () -> server.cli("", "kv", "list", "--values").out()
                + server.cli("", "kv", "counters").out()
                + server.client.get("/v1/channels/orders.*/messages").body()
                + server.cli("", "versions").out();
        String before = stored.get();

        JsonNode report = replay(shop("same", "", ""));

        assertThat(report.get("messages")).hasToString("{\"count\":6,\"differ\":0,\"same\":6,\"notJudged\":0}");
        assertThat(report.get("timers")).hasToString("{\"count\":7,\"differ\":0,\"same\":7,\"notJudged\":0}");
        assertThat(groups(report.get("random")))
                .containsExactlyInAnyOrder(
                        "6 message.id: changed", "6 kv[order:*] key: changed", "6 published[audit].luck: changed");
        assertThat(stored.get()).isEqualTo(before);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            m.n * (            | m.n + (                                           | 6 message.total: changed
            m.at =             | m.extra = 1; m.at =                               | 6 message.extra: added
            m.at =             | if (m.n > 4) return r.abort('big'); m.at =        | 2 outcome: passed → aborted
            m.at =             | if (m.n > 5) m.no.such; m.at =                    | 1 outcome: passed → failed
            m.at =             | if (m.n < 3) r.channels[0] = 'orders.low'; m.at = | 2 channel: changed
            functions:         | channels: { orders.*: { schema: { required: [x] } } }\\nfunctions: | 6 outcome: passed → refused
            { n: r.message.n,  | { n: String(r.message.n),                         | 6 published[audit].n: number → string
            message: r.message.n | message: 0                                      | 6 scheduled[remind]: changed
            'orders:' + m.who) | 'orders:' + m.who, 2)                             | 6 counters[orders:*]: changed
            m.at =             | await kv.set('rate:bob', 1); m.at =               | 6 kv[rate:*]: added
            """)
    void findsEachKindOfChangeAndWritesACaseThatTellsTheVersionsApart(String text, String replacement, String group) {
        Path changed = shop("changed" + replacement.hashCode(), text, replacement.replace("\\n", "\n"));

        JsonNode differences = replay(changed).get("differences");

        assertThat(groups(differences)).contains(group);
        String testCase =
                differences.get(groups(differences).indexOf(group)).get("case").asText();
        assertThat(test(shop("kept" + replacement.hashCode(), "", ""), testCase).out())
                .as(testCase)
                .endsWith("1 passed, 0 failed\n");
        assertThat(test(changed, testCase).out()).as(testCase).endsWith("0 passed, 1 failed\n");
    }

    @Test
    void usesEachMessagesOwnTimeAndSenderAndTheServersValues() {
        JsonNode differences = replay(shop(
                        "bare", "await kv.set('order:'", "m.at = m.by = m.total = m.nth = null; await kv.set('order:'"))
                .get("differences");

        assertThat(differences
                        .valueStream()
                        .map(group -> group.get("examples").findValues("before").toString()))
                .containsExactlyInAnyOrder(
                        "[1767225607000, 1767225614000, 1767225621000]", "[[\"u1\",\"7\"]]", "[1, 20, 3]", "[4, 5, 6]");
    }

    @Test
    void saysWhatHistoryLacks() {
        Cli replay = server.cli("", "replay", root.resolve("served"), "--channel=orders.eu", SINCE, "--limit=2");

        assertThat(replay.out()).contains("2 messages: 0 differ, 2 the same");
        assertThat(replay.err()).startsWith("note: history holds what Before functions left");
    }

    @Test
    void comparesWhatWindowsAndDelaysLeadTo() {
        assertThat(groups(replay(shop("window", "w.messages.length", "w.messages.length + 1"))
                        .get("differences")))
                .containsExactly("1 kv[size:*]: changed");
        assertThat(groups(replay(shop("delay", "5000", "6000")).get("differences")))
                .containsExactlyInAnyOrder(
                        "6 scheduled[remind] delay: changed",
                        "6 published[remind]: removed",
                        "6 published[remind]: added");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            await fetch('https://ann:pw@rates.example/today?key=1')    | called https://rates.example
            await require('vault').get('apiKey')                       | needed the secret apiKey, which is not in .dev.vars
            await require('pubnub').hereNow({ channels: ['orders.eu'] }) | used history, presence or groups
            """)
    void doesNotJudgeARunThatNeedsMoreThanItCanGive(String call, String reason) {
        JsonNode report = replay(shop(
                "needs" + call.hashCode(), "m.at =", "if (m.n > 4) try { m.got = 1; " + call + " } catch {} m.at ="));

        assertThat(report.get("messages")).hasToString("{\"count\":6,\"differ\":0,\"same\":4,\"notJudged\":2}");
        assertThat(report.at("/notJudged/0/reason").asText()).isEqualTo(reason);
    }

    @Test
    void takesSecretsFromTheFolderAndJudgesAVerdictBeforeAWebhook() {
        Path folder = shop("hook", "m.at =", "m.key = await require('vault').get('API_KEY'); m.at =");
        Folders.write(folder.resolve(".dev.vars"), "API_KEY=local");
        Folders.write(
                folder.resolve("tally.js"),
                "export default async (r) => { await fetch('https://hook.example/'); return r.ok(); };");

        JsonNode report = replay(folder);

        assertThat(report.get("messages")).hasToString("{\"count\":6,\"differ\":6,\"same\":0,\"notJudged\":0}");
        assertThat(report.at("/differences/0/examples/0/after").asText()).isEqualTo("***");
        assertThat(test(folder, report.at("/differences/0/case").asText()).out())
                .contains("message.key: expected nothing")
                .doesNotContain("no mock");
    }

    @Test
    void comparesSecretsButNeverPrintsThem() {
        String get = "const key = await require('vault').get('%s'); ";
        String use = "r.message = { long: 'x'.repeat(60) + key, [key]: [{ [key]: key }] }; await kv.set(key, key)";
        Path before = single("secret-a", get.formatted("A") + use);
        Path after = single("secret-b", get.formatted("B") + use);
        Folders.write(after.resolve(".dev.vars"), "A=horse-battery-staple\nB=zebra-battery-staple");

        Cli text = offline("1", before, after);
        Cli json = offline("1", before, after, "--json");

        assertThat(text.out()).contains("1 differs", "kv[***]: removed", "cases:");
        assertThat(groups(Scripts.tree(json.out()).get("differences"))).contains("1 message.long: changed");
        assertThat(text.out() + text.err() + json.out()).doesNotContain("horse", "zebra");
    }

    @Test
    void readsAStoreThatIsLargerThanAPageOnDemand() {
        Path filler = single(
                "filler", "for (let i = 0; i < 5; i++) await kv.set('k' + (1000 + r.message + i), r.message + i)");
        try (CommandServer large = new CommandServer(filler, root.resolve("large"))) {
            String batch = IntStream.range(0, 220).mapToObj(i -> i * 5 + "\n").collect(Collectors.joining());
            assertThat(large.client.post("/v1/channels/c/batch", batch).statusCode())
                    .isEqualTo(200);
            Path reader = single("reader", """
                    await kv.removeItem('k2091');
                    const { entries } = await kv.list({ prefix: 'k209', limit: 2 });
                    r.message = [await kv.get('k2050'), await kv.get('k205'), entries.map((each) => each.value)]""");

            JsonNode report = Scripts.tree(large.cli("0", "replay", reader, "-", "--channel=c", "--json")
                    .out());
            JsonNode empty = Scripts.tree(large.cli("0", "replay", reader, "-", "--channel=c", "--json", "--empty-kv")
                    .out());

            assertThat(report.at("/differences/0/examples/0/after")).hasToString("[1050,null,[1090,1092]]");
            assertThat(empty.at("/differences/0/examples/0/after")).hasToString("[null,null,[]]");
        }
    }

    @Test
    void printsAReportThatDoesNotGrowWithTheInput() {
        String input =
                IntStream.range(0, 600).mapToObj(n -> "{\"n\":" + n + "}\n").collect(Collectors.joining());
        String sample = "r.message.sampled = Math.random() < 0.5; ";
        Path before = single("was", sample + "r.message.seen = { ['u-000' + (100 + r.message.n)]: 1 }");
        Path after = single("is", sample + "r.message.seen = { ['u-000' + (100 + r.message.n)]: 1 + r.message.n % 2 }");

        Cli replay = offline(input, before, after, "--limit=500");

        assertThat(replay.status()).isEqualTo(1);
        assertThat(replay.out().replace(root + "/", ""))
                .startsWith("""
                From was to is
                500 messages: 250 differ, 250 the same, 0 not judged
                  in was: 500 passed
                  in is: 500 passed

                Differences:
                      250  message.seen.*: changed
                           stdin:2: message.seen["u-000101"] 1 → 2

                Not compared, since two runs of was differ there too (random values):
                """)
                .contains("  message.sampled: changed\n")
                .hasLineCount(23);
    }

    @Test
    void aCaseCarriesAnyMessage() {
        String message =
                "{\"a: b\":\"\\u2028\\u0085\\u007f\\u00a0\\ufffe#'\\\\😀\\ud800\",\"<<\":{},\"null\":[1.50,1e400,-0,\"no\"],\""
                        + "k".repeat(2000) + "\":null}";
        Path before = single("plain", "");

        String report =
                offline(message, before, single("cleared", "r.message = 1")).out();

        assertThat(test(before, report.substring(report.indexOf("  - name"))).out())
                .as(report)
                .endsWith("1 passed, 0 failed\n");
    }

    @Test
    void readsEntriesAndReportsBadLines() {
        String entries = """
                {"channel":"c","timetoken":"17676072000000000","message":{},"publisher":"ann"}
                {"channel":"other","timetoken":"17676072000000001","message":{}}
                {"message":{}}
                {oops
                """;
        Path plain = single("nothing", "");

        Cli stamped = offline(
                entries,
                plain,
                single("stamp", "r.message.at = r.params.uuid + new Date().toISOString()"),
                "--entries");
        Cli same = offline(entries, plain, plain, "--entries");

        assertThat(stamped.out())
                .contains("1 message: 1 differs", "stdin:1: nothing → \"ann2026-01-05T10:00:00.000Z\"");
        assertThat(same.err()).contains("stdin:3: an entry needs a channel", "stdin: line 4, column 2");
        assertThat(same.status()).isEqualTo(1);
        assertThat(offline("[1, 2]", plain, plain).err()).contains("--split takes its items");
        assertThat(offline("[1, 2]", plain, plain, "--split").out()).contains("2 the same");
    }

    @Test
    void comparesWhatSinksWouldSend() {
        String sink = "sinks: { crm: { url: 'https://crm.example/${PATH}', channel: c, when: '@.n > %d' } }";
        Path before = Folders.project(root.resolve("sink1"), sink.formatted(1));
        Path after = Folders.project(root.resolve("sink2"), sink.formatted(2));

        JsonNode differences = Scripts.tree(
                        offline("{\"n\":2} {\"n\":3}", before, after, "--json").out())
                .get("differences");

        assertThat(groups(differences)).containsExactly("1 sent[crm]: removed");
        assertThat(test(before, differences.at("/0/case").asText()).status()).isZero();
        assertThat(test(after, differences.at("/0/case").asText()).out()).endsWith("0 passed, 1 failed\n");
    }

    @Test
    void aCaseLeavesRoomForRandomNamesAndValues() {
        String random = "r.message = { ids: [crypto.randomUUID(), 1], by: { [crypto.randomUUID()]: 1, n: 2 }, n: %d }";
        Path before = single("random1", random.formatted(1));
        Path after = single("random2", random.formatted(2));

        JsonNode differences =
                Scripts.tree(offline("0", before, after, "--json").out()).get("differences");

        assertThat(groups(differences)).containsExactly("1 message.n: changed");
        assertThat(test(before, differences.at("/0/case").asText()).out()).endsWith("1 passed, 0 failed\n");
        assertThat(test(after, differences.at("/0/case").asText()).out()).endsWith("0 passed, 1 failed\n");
    }

    @Test
    void doesNotWaitForAScriptsTimers() {
        String sleep = "await new Promise((wake) => setTimeout(wake, 100_000));";
        Path sleepy = single("sleepy", "");
        Folders.write(
                sleepy.resolve("f.js"),
                sleep + "export default async (r) => { " + sleep + "r.message = Date.now(); return r.ok(); }");

        assertThat(offline("1\n".repeat(50), single("awake", "r.message = Date.now()"), sleepy)
                        .out())
                .contains("50 the same");
    }

    @Test
    void stopsForAFunctionThatNeverEnds() {
        Path endless = Folders.project(
                root.resolve("endless"),
                "functions: { f: { file: f.js, trigger: before-publish, channel: c, limits: { cpu: 10ms } } }",
                "f.js",
                "export default () => { for (;;); };");

        assertThat(offline("1\n".repeat(1000), single("ends", ""), endless).out())
                .contains("10 messages: 10 differ", "Stopped early", "went over its budget 10 times in a row");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            --channel=quiet --since=30000d    | 1 | if it keeps no history, give a file of messages
            --since=2026-01-01T00:00:43Z      | 1 | no stored messages since 2026-01-01T00:00:43Z
            --against=9                       | 1 | no version 9 is kept
            gone.jsonl --channel=c            | 1 | gone.jsonl: no such file
            --since=yesterday                 | 2 | --since takes a duration
            - --channel=orders.*              | 2 | say which one channel
            - --channel=c --since=1h          | 2 | does not go with files
            --entries                         | 2 | are for files
            --channel=a*b                     | 2 | a star must stand alone
            --limit=0                         | 2 | --limit must be 1 or more
            """)
    void explainsWhyItCannotReplay(String arguments, int status, String problem) {
        Cli replay = server.cli(
                "",
                Stream.concat(Stream.of("replay", root.resolve("served")), Stream.of(arguments.split(" ")))
                        .toArray());

        assertThat(replay.err()).contains(problem);
        assertThat(replay.status()).isEqualTo(status);
    }
}
