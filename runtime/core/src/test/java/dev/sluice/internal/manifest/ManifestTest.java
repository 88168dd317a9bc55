package dev.sluice.internal.manifest;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.sluice.testing.Folders;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ManifestTest {
    private static Manifest read(String text) {
        return Folders.manifest(text, "f.js", "export default (r) => r.ok()");
    }

    @Test
    void readsEverySetting() {
        Manifest manifest = read("""
                functions:
                  first: &base
                    file: ./f.js
                    trigger: before-publish
                    channel: [a.*, 2026, no]
                    onError: pass
                    limits: { cpu: 1.5s, timeout: 2m, allocation: 1GiB, publishes: 0, xhrCalls: 2, kvCalls: 3 }
                  second: { <<: *base, channel: "*", onError: reject }
                channels:
                  a.*: { retention: 36h }
                  b: { retention: forever }
                """);
        FunctionSpec first = manifest.functions().getFirst();
        assertThat(first.limits())
                .isEqualTo(new FunctionLimits(Duration.ofMillis(1500), Duration.ofMinutes(2), 1L << 30, 0, 2, 3));
        assertThat(((Binding.Channels) first.binding()).channels()).hasToString("[a.*, 2026, no]");
        assertThat(manifest.functions()).extracting(FunctionSpec::passOnError).containsExactly(true, false);
        assertThat(manifest.channels())
                .extracting(ChannelSpec::retention)
                .containsExactly(Duration.ofHours(36), ChannelSpec.FOREVER);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            trigger: before-publish ¶ chanel: a            | 5:5: unknown key 'chanel'; did you mean 'channel'?
            trigger: before-publish ¶ channel: *           | 5:14: YAML takes a bare * for an alias; put the value in quotes, as in channel: "*"
            trigger: before-publish ¶ channel: *.eu        | 5:14: YAML takes a bare * for an alias
            trigger: before-publish ¶ channel: a*          | 5:14: 'a*' cannot be used: a star must stand alone
            trigger: before-publish ¶ channel: []          | 5:14: 'channel' needs at least one
            trigger: before-publish ¶ channel:             | 5:13: 'channel' needs a value
            trigger: before-publish                        | 2:3: function 'f' needs 'channel'; add a line such as channel: orders.*
            trigger: before_publish                        | 4:14: 'trigger' cannot be 'before_publish'; did you mean 'before-publish'?
            trigger: request ¶ path: a ¶ channel: a        | 6:5: 'channel' has no meaning for trigger request
            trigger: request ¶ path: a ¶ path: b           | 6:5: 'path' appears twice
            trigger: request ¶ path: a ¶ limits: {cpu: 5}  | 6:19: 'cpu' must be a duration with a unit
            trigger: request ¶ path: a ¶ limits: {timout: 5s} | 6:14: unknown key 'timout'; did you mean 'timeout'?
            trigger: interval ¶ cron: "0 0 30 2 *"         | 5:11: 'cron' must be five fields
            trigger: interval ¶ cron: "* * * * *" ¶ every: 1s | 5:11: give 'every' or 'cron', not both
            """)
    void errorsNameTheLineAndTheFix(String settings, String expected) {
        assertThatThrownBy(
                        () -> read("functions:\n  f:\n    file: f.js\n    " + settings.replace(" ¶ ", "\n    ") + "\n"))
                .hasMessageStartingWith("sluice.yaml:" + expected);
    }

    @Test
    void everyFaultyEntryIsReported() {
        assertThatThrownBy(() -> read("""
                        functions:
                          a: { file: gone.js, trigger: request, path: a }
                          b: { file: ../f.js, trigger: request, path: b }
                          c: { file: f.js, trigger: request, path: "v1/*" }
                          d: { file: f.js, trigger: request, path: "*/x" }
                        """)).hasMessage("""
                        sluice.yaml:2:14: gone.js: no such file
                        sluice.yaml:3:14: '../f.js' must be a relative path inside the project folder
                        sluice.yaml:5:44: path '*/x' overlaps 'v1/*' of function 'c'; a request must match only one""");
    }

    @Test
    void filesAreReadAsPeopleSaveThem(@TempDir Path folder) throws IOException {
        Files.writeString(
                folder.resolve("sluice.yaml"),
                "\uFEFFfunctions:\r\n  café: { file: f.js, trigger: request, path: p }\r\n",
                StandardCharsets.UTF_16LE);
        Files.writeString(folder.resolve("f.js"), "\uFEFF// é");
        FunctionSpec function =
                Manifest.read(new ProjectFolder(folder)).functions().getFirst();
        assertThat(function.name()).isEqualTo("café");
        assertThat(function.code().files()).containsEntry("f.js", "// é");

        Files.writeString(folder.resolve("f.js"), "\n// é!", StandardCharsets.ISO_8859_1);
        assertThatThrownBy(() -> Manifest.read(new ProjectFolder(folder)))
                .hasMessageEndingWith("f.js: byte 0xE9 is not valid UTF-8 at line 2, column 4; save the file as UTF-8");
    }

    @Test
    void aLinkCannotLeadOutOfTheProject(@TempDir Path folder) throws IOException {
        Path project = Folders.project(
                folder.resolve("project"),
                "functions: { f: { file: f.js, trigger: request, path: p } }",
                "f.js",
                "require('./key.json')");
        Files.createSymbolicLink(project.resolve("key.json"), Folders.write(folder.resolve("key.json"), "{}"));
        assertThatThrownBy(() -> Manifest.read(new ProjectFolder(project)))
                .hasMessageContaining("outside the project folder");
    }

    @Test
    void namesWhatCannotBeSeen() {
        assertThatThrownBy(() -> read("# nothing\n")).hasMessageContaining("the file is empty");
        assertThatThrownBy(() -> read("functions:\n  f:\n    file:\u00A0f.js\n    trigger: request\n"))
                .hasMessageStartingWith("sluice.yaml:3:10: this is a no-break space");
    }

    @Property(seed = "1", tries = 3000)
    void anyTextGivesAManifestOrAProblemWithItsFile(@ForAll("nearlyManifests") String text) {
        try {
            assertThat(read(text).functions())
                    .allMatch(function -> function.code().entry().equals("f.js"));
        } catch (ProjectException e) {
            assertThat(e.problems()).isNotEmpty().allMatch(problem -> problem.startsWith("sluice.yaml:"));
        }
    }

    @Provide
    Arbitrary<String> nearlyManifests() {
        return Arbitraries.of(
                        "functions: ",
                        "channels: ",
                        "{",
                        "}",
                        "[",
                        "]",
                        ", ",
                        "f: ",
                        "file: f.js",
                        "trigger: request",
                        "path: ",
                        "limits: ",
                        "retention: ",
                        "\n",
                        "  ",
                        "\t",
                        "- ",
                        "*",
                        "&a ",
                        "*a",
                        "<<: ",
                        "? ",
                        "!!x ",
                        "'",
                        "\0",
                        "5s",
                        "---")
                .list()
                .ofMaxSize(12)
                .map(parts -> String.join("", parts));
    }
}
