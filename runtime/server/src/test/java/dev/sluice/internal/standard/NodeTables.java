package dev.sluice.internal.standard;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.sluice.testing.Folders;
import dev.sluice.testing.Scripts;
import dev.sluice.testing.TestProject;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** Runs a table of src/test/js/tables both on Node and in a function. Each export gives its answers by their labels. */
final class NodeTables {
    private static final ObjectMapper JSON = new ObjectMapper();
    private static final Path FOLDER = Folders.ROOT.resolve("runtime/server/src/test/js/tables");

    private NodeTables() {}

    static void assertSameAnswers(String file, String export, Object input) throws IOException {
        JsonNode expected = onNode(file, export, input);
        JsonNode actual = inFunction(file, export, input);
        assertThat(expected.size()).isPositive().isEqualTo(actual.size());
        assertThat(expected.propertyStream()
                        .filter(answer -> !answer.getValue().equals(actual.get(answer.getKey())))
                        .map(answer -> "\n%s\n  Node:   %s\n  Sluice: %s"
                                .formatted(answer.getKey(), answer.getValue(), actual.get(answer.getKey())))
                        .toList())
                .isEmpty();
    }

    static JsonNode onNode(String file, String export, Object input) throws IOException {
        Process node = new ProcessBuilder(
                        "node", "--no-warnings", FOLDER.resolve("on-node.mjs").toString(), file, export)
                .redirectError(ProcessBuilder.Redirect.INHERIT)
                .start();
        JSON.writeValue(node.getOutputStream(), input);
        return JSON.readTree(node.getInputStream());
    }

    static JsonNode inFunction(String file, String export, Object input) throws IOException {
        try (TestProject project = TestProject.of(
                "functions: { f: { file: f.js, trigger: before-publish, channel: in, limits: { cpu: 1m, timeout: 2m, allocation: 8GB } } }",
                "f.js",
                "import * as table from './" + file + "';\n" + Scripts.function("return table." + export + "(input);"),
                file,
                Files.readString(FOLDER.resolve(file)),
                "answers.mjs",
                Files.readString(FOLDER.resolve("answers.mjs")))) {
            return Scripts.tree(project.passed(JSON.writeValueAsString(input)));
        }
    }
}
