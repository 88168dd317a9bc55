package dev.sluice.internal.manifest;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.sluice.testing.Folders;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class EnvironmentsTest {
    private static final String MANIFEST = """
            vars: { REGION: eu, RATE: 1.50, DEBUG: true }
            outbound: { allow: ["localhost:9000"] }
            functions:
              f: { file: f.js, trigger: before-publish, channel: [a, b], limits: { cpu: 2s, kvCalls: 5 } }
              debug: { file: f.js, trigger: request, path: debug }
            environments:
              empty:
              prod:
                vars: { REGION: us, DEBUG: null }
                outbound: { allow: [] }
                functions:
                  f: { channel: [c], limits: { cpu: 3s } }
                  debug: null
              wrong:
                functions: { f: { limits: { cpu: 3 } } }
            """;

    private static Bundle read(String manifest, @Nullable String environment) {
        Map<String, String> files = Folders.files(manifest, "f.js", "");
        return Bundle.read(path -> Optional.ofNullable(files.get(path)), environment);
    }

    @Test
    void anEnvironmentIsMergedOverTheRestKeyByKey() {
        assertThat(read(MANIFEST, null).manifest().vars())
                .isEqualTo(Map.of("REGION", "eu", "RATE", "1.50", "DEBUG", "true"));
        assertThat(read(MANIFEST, "empty").manifest().functions()).hasSize(2);

        Manifest prod =
                Bundle.fromJson(read(MANIFEST, "prod").toJson(), "empty").manifest();
        assertThat(prod.vars()).isEqualTo(Map.of("REGION", "us", "RATE", "1.50"));
        assertThat(prod.allowed().rules()).isEmpty();
        assertThat(prod.functions()).singleElement().satisfies(function -> {
            assertThat(function.binding().describe()).containsExactly("c");
            assertThat(function.limits().cpu()).hasSeconds(3);
            assertThat(function.limits().kvCalls()).isEqualTo(5);
        });
    }

    @Test
    void aProjectThatUsesNothingNewIsStoredAsItAlwaysWas() {
        assertThat(read("functions: {}", null).toJson()).hasToString("{\"files\":{\"sluice.yaml\":\"functions: {}\"}}");
    }

    @Test
    void mistakesAreShownWhereTheyWereWritten() {
        assertThatThrownBy(() -> read(MANIFEST, "wrong"))
                .hasMessageStartingWith("sluice.yaml:15:38: 'cpu' must be a duration");
        assertThatThrownBy(() -> read(MANIFEST, "prd")).hasMessageEndingWith("did you mean 'prod'?");
        assertThatThrownBy(() -> read("environments: { a: { var: {} } }", null))
                .hasMessageContaining("did you mean 'vars'?");
        assertThatThrownBy(() -> read("vars: { a-b: 1, C: [1] }", null))
                .hasMessageContainingAll("1:9: a var's name", "1:20: 'C' must be a single value");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            request, path: "/users/:id"                  | write "/users/*"
            request, path: "users/{id}/posts/:post"      | write "users/*/posts/*"
            request, path: "v1/things:batch"             |
            after-publish, channel: "sensors/#"          | "sensors.*" matches all below
            after-publish, channel: [a, "a/+/celsius"]   | "a.*" matches all below
            after-publish, channel: "orders.>"           | "orders.*" matches all below
            after-publish, channel: "#"                  | "*" matches all below
            after-publish, channel: ["#general", "c++"]  |
            """)
    void warnsOfAnotherProductsPatterns(String binding, @Nullable String advice) {
        List<String> warnings = read("functions: { f: { file: f.js, trigger: " + binding + " } }", null)
                .warnings();
        if (advice == null) {
            assertThat(warnings).isEmpty();
        } else {
            assertThat(warnings)
                    .singleElement()
                    .asString()
                    .startsWith("sluice.yaml:1:")
                    .contains(advice);
        }
    }
}
