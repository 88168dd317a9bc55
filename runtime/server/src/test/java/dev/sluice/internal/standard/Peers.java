package dev.sluice.internal.standard;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.sluice.testing.Folders;
import dev.sluice.testing.Scripts;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** Evaluates expressions both in a function and on Node, with {@code jwt}, {@code qs}, {@code uuid} and {@code input} in scope. */
final class Peers {
    private static final ObjectMapper JSON = new ObjectMapper();

    private Peers() {}

    static void assertSameAnswers(List<String> expressions, Object input) throws IOException {
        JsonNode expected = onNode(expressions, input);
        JsonNode actual = inFunction(expressions, input);
        List<String> differences = IntStream.range(0, expressions.size())
                .filter(i -> !actual.get(i).equals(expected.get(i)))
                .mapToObj(i ->
                        "\n" + expressions.get(i) + "\n  Node:   " + expected.get(i) + "\n  Sluice: " + actual.get(i))
                .toList();
        assertThat(differences).isEmpty();
    }

    static JsonNode onNode(List<String> expressions, Object input) throws IOException {
        Process node = new ProcessBuilder(
                        "env",
                        "TZ=UTC",
                        "LC_ALL=en_US.UTF-8",
                        "node",
                        Folders.ROOT
                                .resolve("runtime/server/src/test/js/peers/answers.mjs")
                                .toString())
                .redirectError(ProcessBuilder.Redirect.INHERIT)
                .start();
        JSON.writeValue(node.getOutputStream(), Map.of("expressions", expressions, "input", input));
        return JSON.readTree(node.getInputStream());
    }

    static JsonNode inFunction(List<String> expressions, Object input) throws IOException {
        return Scripts.tree(
                Scripts.eval("""
                const modules = [require('jwt'), require('codec/query_string'), require('uuid')];
                return input.expressions.map((expression) => {
                  try {
                    return new Function('jwt', 'qs', 'uuid', 'input', `return ${expression}`)(...modules, input.input) ?? null;
                  } catch (error) {
                    if (error.message.includes('internal error')) throw error;
                    return /Token|NotBefore/.test(error.name) ? `${error.name}: ${error.message}` : 'throws';
                  }
                });
                """, JSON.writeValueAsString(Map.of("expressions", expressions, "input", input))));
    }
}
