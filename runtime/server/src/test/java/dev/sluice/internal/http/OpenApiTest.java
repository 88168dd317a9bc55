package dev.sluice.internal.http;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.dataformat.yaml.YAMLMapper;
import dev.sluice.internal.http.pubnub.PubnubRoutes;
import dev.sluice.testing.Folders;
import dev.sluice.testing.TestServer;
import io.vertx.core.Vertx;
import io.vertx.ext.web.Route;
import io.vertx.ext.web.Router;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Locale;
import java.util.Set;
import java.util.TreeSet;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class OpenApiTest {
    private static final String DESCRIBED_ELSEWHERE = "/(admin|console|v1/blocks).*";

    @Test
    void theFileAndTheRouterHaveTheSameOperations(@TempDir Path folder) throws IOException {
        JsonNode file = new YAMLMapper()
                .readTree(Folders.ROOT.resolve("docs/openapi.yaml").toFile());
        Set<String> described = new TreeSet<>();
        file.get("paths")
                .forEachEntry((path, item) -> item.forEachEntry((method, operation) -> {
                    if (operation.has("responses")) {
                        described.add((item.has("x-any-method") ? "any" : method) + " " + path);
                    }
                }));

        assertThat(described).isEqualTo(routed(folder));
        assertThat(file.findValuesAsText("$ref"))
                .allMatch(reference -> file.at(reference.substring(1)).isObject());
    }

    private static Set<String> routed(Path folder) throws IOException {
        Set<String> routed = new TreeSet<>();
        Vertx vertx = Vertx.vertx();
        try (TestServer server = new TestServer(Folders.project(folder, "functions: {}"), folder.resolve("data"))) {
            Router router = Router.router(vertx);
            server.api().stream()
                    .filter(routes -> !(routes instanceof PubnubRoutes))
                    .forEach(routes -> routes.addTo(router));
            Methods.addHead(router);
            for (Route route : router.getRoutes()) {
                if (route.getPath() == null || route.getPath().matches(DESCRIBED_ELSEWHERE)) {
                    continue;
                }
                String path = route.getPath().replaceAll(":(\\w+)", "{$1}") + (route.isExactPath() ? "" : "{path}");
                if (route.methods() == null) {
                    routed.add("any " + path);
                } else {
                    route.methods().forEach(method -> routed.add(method.name().toLowerCase(Locale.ROOT) + " " + path));
                }
            }
        } finally {
            vertx.close().await();
        }
        return routed;
    }
}
