package dev.sluice.release;

import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.testing.Cli;
import dev.sluice.testing.Folders;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The keys of sluice.yaml and of *.test.yaml. The pinned project uses them all, which holds their meanings. */
class KeysPinTest {
    /** Too far from every real word for a guess, so the error lists them all. */
    private static final String UNKNOWN = "zzzzzzzzzzzz";

    private static final String FUNCTION = "functions: { f: { file: f.js, channel: c, %s } }";
    private static final String PUBLISH = "channel: c, message: 1, ";
    private static final String PASSES = ", expect: { outcome: passed }";

    @TempDir
    Path folder;

    @Test
    void manifest() throws IOException {
        List<String> facts = new ArrayList<>();
        new TreeMap<>(Map.of(
                        "",
                        "?: 1",
                        "functions.*.",
                        FUNCTION.formatted("?: 1"),
                        "functions.*.trigger: ",
                        FUNCTION.formatted("trigger: ?"),
                        "functions.*.onError: ",
                        FUNCTION.formatted("trigger: before-publish, onError: ?"),
                        "functions.*.limits.",
                        FUNCTION.formatted("trigger: before-publish, limits: { ?: 1 }"),
                        "channels.*.",
                        "channels: { c: { ?: 1 } }",
                        "channels.*.whenFull: ",
                        "channels: { c: { whenFull: ? } }",
                        "outbound.",
                        "outbound: { ?: 1 }"))
                .forEach((place, manifest) -> addChoices(place, manifest, facts));
        addChoices("sinks.*.", "sinks: { k: { url: 'https://example.com', ?: 1 } }", facts);
        addChoices("sinks.*.encode: ", "sinks: { k: { url: 'https://example.com', channel: c, encode: ? } }", facts);
        addChoices("sources.*.", "sources: { s: { url: 'https://example.com', ?: 1 } }", facts);
        addChoices("sources.*.decode: ", "sources: { s: { url: '${URL}', channel: c, decode: ? } }", facts);
        addChoices("mqtt: sources.*.", "sources: { s: { url: 'mqtt://h', ?: 1 } }", facts);
        addChoices("mqtt: sources.*.tls.", "sources: { s: { url: 'mqtts://h', tls: { ?: 1 } } }", facts);
        addChoices("mqtt: sources.*.version: ", "sources: { s: { url: 'mqtt://h', version: ? } }", facts);
        addChoices("mqtt: sinks.*.", "sinks: { k: { url: 'mqtt://h', ?: 1 } }", facts);
        addChoices("kafka: sources.*.", "sources: { s: { url: 'kafka://k', ?: 1 } }", facts);
        addChoices("kafka: sinks.*.", "sinks: { k: { url: 'kafka://k', ?: 1 } }", facts);
        Pin.check("manifest-keys.txt", facts);
    }

    private void addChoices(String place, String manifest, List<String> facts) {
        Folders.project(folder, manifest.replace("?", UNKNOWN), "f.js", "");
        choicesIn(Cli.run("", "check", folder)).forEach(choice -> facts.add(place + choice));
    }

    @Test
    void testFiles() throws IOException {
        Map<String, String> cases = new TreeMap<>(Map.ofEntries(
                Map.entry("", "?: 1"),
                Map.entry("kind: ", PUBLISH + "kind: ?" + PASSES),
                Map.entry("request.", "request: { ?: 1 }" + PASSES),
                Map.entry("steps.", "steps: [{ ?: 1 }]"),
                Map.entry("given.", PUBLISH + "given: { ?: 1 }" + PASSES),
                Map.entry("given.http.", PUBLISH + "given: { http: [{ ?: 1 }] }" + PASSES),
                Map.entry("given.http.reply.", PUBLISH + "given: { http: [{ url: u, reply: { ?: 1 } }] }" + PASSES),
                Map.entry("meta.", PUBLISH + "meta: { ?: 1 }" + PASSES),
                Map.entry("given.http.error: ", PUBLISH + "given: { http: [{ url: u, error: ? }] }" + PASSES),
                Map.entry("given.history.", PUBLISH + "given: { history: [{ ?: 1 }] }" + PASSES),
                Map.entry("expect.http.", PUBLISH + "expect: { http: [{ ?: 1 }] }"),
                Map.entry("expect.grants.", PUBLISH + "expect: { grants: [{ ?: 1 }] }"),
                Map.entry("expect.message: ", PUBLISH + "expect: { message: !? 1 }"),
                Map.entry("expect.message: !type ", PUBLISH + "expect: { message: !type ? }"),
                Map.entry("expect.", PUBLISH + "expect: { ?: 1 }"),
                Map.entry("expect.outcome: ", PUBLISH + "expect: { outcome: ? }"),
                Map.entry("expect.published.", PUBLISH + "expect: { published: [{ ?: 1 }] }"),
                Map.entry("expect.published.kind: ", PUBLISH + "expect: { published: [{ kind: ? }] }"),
                Map.entry("expect.sent.", PUBLISH + "expect: { sent: [{ ?: 1 }] }"),
                Map.entry("expect.response.", "request: { path: p }, expect: { response: { ?: 1 } }")));
        List<String> facts = new ArrayList<>(choicesInTestFile("?: 1"));
        cases.forEach((place, test) ->
                choicesInTestFile("cases: [{ " + test + " }]").forEach(key -> facts.add("cases." + place + key)));
        Pin.check("test-keys.txt", facts);
    }

    private List<String> choicesInTestFile(String text) {
        Folders.project(folder, "functions: {}", "a.test.yaml", text.replace("?", UNKNOWN));
        return choicesIn(Cli.run("", "test", folder));
    }

    private static List<String> choicesIn(Cli refusal) {
        Matcher list = Pattern.compile("use one of (.*)").matcher(refusal.err());
        assertThat(list.find()).as(refusal.err()).isTrue();
        return List.of(list.group(1).split(", "));
    }

    @Test
    void eachKeyDoesWhatItDid() {
        Cli result = Cli.run("", "test", Pin.PROJECT.resolve("holds.test.yaml"));

        assertThat(result.out()).endsWith("\n19 passed, 0 failed\n");
    }

    @Test
    void eachExpectationCanFail() {
        Cli result = Cli.run("", "test", Pin.PROJECT.resolve("fails.test.yaml"));

        assertThat(result.out()).endsWith("\n0 passed, 15 failed\n");
    }
}
