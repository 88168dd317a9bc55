package dev.sluice.cli;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.testing.Cli;
import dev.sluice.testing.Folders;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class PathCommandTest {
    private static final String NODES = """
            # A list, as kubectl prints one.
            items:
              - { metadata: { name: big, labels: { a.b/c: x } }, cpu: "16", ports: [80, 443] }
              - { metadata: { name: small }, cpu: "4" }
            """;

    @Test
    void printsEachMatchOfEachDocumentWithItsDigits() {
        assertThat(Cli.run("{\"a\":[1.50,\"é\"]}\n{\n \"a\": [12345678901234567890123]\n}", "path", "$.a[*]"))
                .isEqualTo(new Cli(0, "1.50\n\"é\"\n12345678901234567890123\n", ""));
        assertThat(Cli.run("{\"a\":[0,5]}", "path", "--paths", "--dialect=plus", "$.a[?(@)]")
                        .out())
                .isEqualTo("$['a'][1]\n");
    }

    @Test
    void aBadDocumentIsReportedAndTheRestGoesOn() {
        Cli run = Cli.run("[1]\n[2,]\n[3]", "path", "$[0]", "-", "gone.json");
        assertThat(run)
                .isEqualTo(new Cli(
                        1,
                        "1\n3\n",
                        "stdin: line 2, column 3: JSON does not allow a trailing comma\ngone.json: no such file\n"));
    }

    @Test
    void aBadQueryIsWrongUsageAndNamesTheDialectThatTakesIt() {
        Cli run = Cli.run("{}", "path", "$.a[?(@.b === 1)]");
        assertThat(run.status()).isEqualTo(2);
        assertThat(run.err()).contains("^").containsIgnoringCase("plus");
    }

    @Test
    void yamlIsReadByTheRulesOfVersionOnePointTwo() {
        String yaml =
                "---\nv: [no, 2026-01-01, '1', !!str 2, 0x1F, 010, 1e3, ~, 1:30, &a {k: true}, *a]\n---\nv: 2\n---\n";
        assertThat(Cli.run(yaml, "path", "$.v").out())
                .isEqualTo(
                        "[\"no\",\"2026-01-01\",\"1\",\"2\",31,10,1E+3,null,\"1:30\",{\"k\":true},{\"k\":true}]\n2\n");
        assertThat(Cli.run("a: &a [*a]", "path", "$").err()).contains("too large or too deep");
        assertThat(Cli.run("a: 1\n b: 2", "path", "$").err()).startsWith("stdin: line 2, column 3");
    }

    @Test
    void encodingsAreDetectedOrAskedFor() {
        assertThat(Cli.run(Map.of(), "\uFEFFa: é\r\n".getBytes(UTF_16LE), "path", "$.a")
                        .out())
                .isEqualTo("\"é\"\n");
        assertThat(Cli.run(Map.of(), "a: é\n".getBytes(ISO_8859_1), "path", "$.a")
                        .err())
                .contains("not valid UTF-8", "--encoding");
    }

    @Test
    void kubectlTextWithoutBracesIsAPathOnlyIfItLooksLikeOne() {
        Map.of("hello there", "hello there", "[note] $5", "[note] $5", "end", "end", ".a", "1", "['a']", "1")
                .forEach((query, printed) -> assertThat(Cli.run("{\"a\":1}", "path", "--dialect=kubectl", query))
                        .isEqualTo(new Cli(0, printed + "\n", "")));
        assertThat(Cli.run("{}", "path", "--dialect=kubectl", ".a[").status()).isEqualTo(2);
    }

    @Test
    void kubectlTemplatesSortAndTabulate(@TempDir Path folder) {
        assertThat(Cli.run(
                                NODES,
                                "path",
                                "--dialect=kubectl",
                                "--sort-by=.cpu",
                                "{range .items[*]}{.metadata.name}{\"\\n\"}{end}")
                        .out())
                .isEqualTo("small\nbig\n");
        String table = """
                NAME    LABEL    PORTS
                small   <none>   <none>
                big     x        80,443
                """;
        String columns = "--columns=NAME:.metadata.name,LABEL:.metadata.labels.a\\.b/c,PORTS:.ports[0,1]";
        Path file = Folders.write(folder.resolve("nodes.yml"), NODES);
        assertThat(Cli.run("", "path", "--dialect=kubectl", columns, "--sort-by=.cpu", file)
                        .out())
                .isEqualTo(table);
        assertThat(Cli.run(NODES, "path", "--dialect=kubectl", columns, "--sort-by=.cpu", "{.items[*]}")
                        .out())
                .isEqualTo(table);
        assertThat(Cli.run(NODES, "path", columns).status()).isEqualTo(2);
    }
}
