package dev.sluice.jsonpath;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;

class ComplianceTest {
    @TestFactory
    Stream<DynamicTest> passesTheComplianceSuite() throws IOException {
        JsonNode cases = Documents.conformance("jsonpath-cts.json").get("tests");
        assertThat(cases).isNotEmpty();
        return cases.valueStream().map(test -> dynamicTest(test.get("name").asText(), () -> check(test)));
    }

    private static void check(JsonNode test) {
        String selector = test.get("selector").asText();
        if (test.has("invalid_selector")) {
            assertThatThrownBy(() -> JsonPath.compile(selector, Dialect.RFC_9535), selector.replace("%", "%%"))
                    .isInstanceOf(JsonPathSyntaxException.class);
            return;
        }
        JsonPath path = JsonPath.compile(selector, Dialect.RFC_9535);
        JsonNode values = Documents.array(path.values(test.get("document")));
        JsonNode paths = Documents.array(path.paths(test.get("document")));
        if (test.has("result")) {
            assertThat(values).as(selector).isEqualTo(test.get("result"));
            assertThat(paths).as(selector).isEqualTo(test.get("result_paths"));
        } else {
            assertThat(test.get("results")).contains(values);
            assertThat(test.get("results_paths")).contains(paths);
        }
    }
}
