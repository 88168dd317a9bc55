package dev.sluice.internal.http.admin;

import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.internal.http.ApiError;
import dev.sluice.internal.secrets.AdminToken;
import dev.sluice.testing.Client;
import dev.sluice.testing.RawRequest;
import io.vertx.core.Vertx;
import io.vertx.ext.web.Router;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class MetricsRouteTest {
    @Test
    void asksForTheTokenWhenItHasAGuard(@TempDir Path data) {
        AdminToken token = AdminToken.obtain(Map.of(), data);
        Vertx vertx = Vertx.vertx();
        try {
            Router router = Router.router(vertx);
            new MetricsRoute(() -> "up 1\n", new AdminGuard(token), false).addTo(router);
            router.route()
                    .failureHandler(routing -> routing.response()
                            .setStatusCode(((ApiError) routing.failure()).status())
                            .end());
            int port = vertx.createHttpServer()
                    .requestHandler(router)
                    .listen(0, "127.0.0.1")
                    .await()
                    .actualPort();
            Client client = new Client("http://127.0.0.1:" + port);

            assertThat(client.get("/metrics").statusCode()).isEqualTo(401);
            assertThat(client.get("/metrics", "Authorization", "Bearer " + token.reveal())
                            .body())
                    .isEqualTo("up 1\n");
        } finally {
            vertx.close().await();
        }
    }

    @Test
    void whenOpenItAsksForTheTokenOnlyOfAForeignName(@TempDir Path data) {
        AdminToken token = AdminToken.obtain(Map.of(), data);
        Vertx vertx = Vertx.vertx();
        try {
            Router router = Router.router(vertx);
            new MetricsRoute(() -> "up 1\n", new AdminGuard(token), true).addTo(router);
            router.route().failureHandler(routing -> routing.end("refused"));
            int port = vertx.createHttpServer()
                    .requestHandler(router)
                    .listen(0, "127.0.0.1")
                    .await()
                    .actualPort();

            assertThat(RawRequest.send(port, "GET /metrics", "Host: localhost")).endsWith("up 1\n");
            assertThat(RawRequest.send(port, "GET /metrics", "Host: proxy.test"))
                    .endsWith("refused");
            assertThat(RawRequest.send(
                            port, "GET /metrics", "Host: proxy.test", "Authorization: Bearer " + token.reveal()))
                    .endsWith("up 1\n");
        } finally {
            vertx.close().await();
        }
    }
}
