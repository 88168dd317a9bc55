package dev.sluice.internal.http.admin;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.sluice.testing.Folders;
import dev.sluice.testing.NodeSuite;
import dev.sluice.testing.Scripts;
import dev.sluice.testing.TestServer;
import java.io.IOException;
import java.net.URLEncoder;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class WebConsoleTest {
    private static final Path SUITE = Folders.ROOT.resolve("runtime/server/src/test/js/console");

    @TempDir
    static Path root;

    static TestServer server;

    @BeforeAll
    static void start() throws IOException {
        server = new TestServer(SUITE.resolve("project"), root.resolve("data"));
    }

    @AfterAll
    static void stop() {
        server.close();
    }

    @Test
    void everyScreenWorksInChromium() throws Exception {
        // One run, half an hour before the console opens.
        server.client.get("/fn/page");
        passAndAwaitStep(Duration.ofSeconds(10));
        passAndAwaitStep(Duration.ofMinutes(30));

        NodeSuite.run(
                SUITE.resolve("console.test.mjs"),
                Map.of(
                        "SLUICE_URL",
                        server.client.url(),
                        "SLUICE_ADMIN_TOKEN",
                        server.admin()[1].split(" ")[1]),
                root);
    }

    private static void passAndAwaitStep(Duration time) {
        server.clock.advance(time);
        String step = "\"durationMs\":" + time.toMillis();
        while (!server.client.get("/admin/activity", server.admin()).body().contains(step)) {
            Thread.onSpinWait();
        }
    }

    @Test
    void thePageNeedsNoTokenAndCarriesItsPolicy() {
        HttpResponse<String> page = server.client.get("/console");

        assertThat(page.body()).contains("console/app.js");
        assertThat(page.headers().firstValue("content-security-policy").orElseThrow())
                .contains("default-src 'none'", "frame-ancestors 'none'")
                .doesNotContain("unsafe");
        assertThat(server.client.get("/console/").headers().firstValue("location"))
                .hasValue("../console");
    }

    @ParameterizedTest
    @ValueSource(strings = {"absent.js", "..%2Fcli%2FMain.class", "..%2Fcli%2Fstarter%2Fsluice.yaml", "app.js/more"})
    void onlyTheConsolesOwnFilesAreServed(String name) {
        assertThat(server.client.get("/console/" + name).statusCode()).isEqualTo(404);
    }

    @Test
    void aPathIsTriedInTheChosenDialect() {
        String document = "{\"a/b\": [12345678901234567890, 1.50]}";

        assertThat(query("", "$.*[?@ > 2]", document).body()).isEqualTo("""
                {"count":1,"matches":[{"path":"$['a/b'][0]","pointer":"/a~1b/0","value":12345678901234567890}],"text":null}""");
        assertThat(query("plus", "$.*~", document).body()).contains("\"value\":\"a/b\"");
        assertThat(query("kubectl", ".*[1]", document).body()).contains("\"count\":1", "\"text\":\"1.5");
        assertThat(query("kubectl", "{range .*[*]}x{end}", document).body())
                .isEqualTo("{\"count\":0,\"matches\":[],\"text\":\"xx\"}");
    }

    @Test
    void aBadQuerySaysWhatIsWrong() {
        assertThat(query("rfc9535", "$.a[", "{}").body()).contains("invalid_path", "at character 5", "^");
        assertThat(query("kubectl", "{.a[3]}", "{\"a\": [1]}").body()).contains("invalid_path");
        assertThat(query("jq", "$", "{}").body()).contains("dialect must be rfc9535, plus or kubectl");
        assertThat(query("", "", "{}").body()).contains("give the path");
        assertThat(query("", "$", "{").body()).contains("invalid_json");
        assertThat(server.client.post("/admin/jsonpath?path=$", "{}").statusCode())
                .isEqualTo(401);
    }

    @Test
    void theReplyIsBoundedButCountsEveryMatch() {
        JsonNode many =
                Scripts.tree(query("", "$[*]", "[" + "0,".repeat(1999) + "0]").body());
        String nested = "[".repeat(100) + '"' + "x".repeat(500_000) + '"' + "]".repeat(100);
        JsonNode large = Scripts.tree(query("", "$..*", nested).body());

        assertThat(many.get("count").intValue()).isEqualTo(2000);
        assertThat(many.get("matches")).hasSize(1000);
        assertThat(large.get("count").intValue()).isEqualTo(100);
        assertThat(large.get("matches").size()).isBetween(1, 10);
    }

    private static HttpResponse<String> query(String dialect, String path, String document) {
        return server.client.post(
                "/admin/jsonpath?dialect=" + dialect + "&path=" + URLEncoder.encode(path, UTF_8),
                document,
                server.admin());
    }
}
