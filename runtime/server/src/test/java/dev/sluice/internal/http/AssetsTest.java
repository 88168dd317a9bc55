package dev.sluice.internal.http;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.sluice.internal.manifest.Assets;
import dev.sluice.internal.manifest.Bundle;
import dev.sluice.internal.manifest.ProjectFolder;
import dev.sluice.internal.manifest.RecordedFiles;
import dev.sluice.testing.Client;
import dev.sluice.testing.TestServer;
import io.vertx.core.Vertx;
import io.vertx.ext.web.Route;
import io.vertx.ext.web.Router;
import java.io.IOException;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.Arrays;
import java.util.Objects;
import java.util.Random;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class AssetsTest {
    private static final byte[] IMAGE = new byte[300_000];

    @TempDir
    static Path root;

    static TestServer server;
    static Client client;

    @BeforeAll
    static void start() throws IOException {
        new Random(1).nextBytes(IMAGE);
        Path site = project(
                "site",
                "public/index.html",
                "<h1>é</h1>",
                "public/docs/index.html",
                "docs",
                "public/a b+é.TXT",
                "odd",
                "public/app.mjs",
                "export {}",
                "public/docs/sw.js",
                "",
                "public/.dev.vars",
                "KEY=1",
                "public/.git/config",
                "hidden",
                "public/.well-known/security.txt",
                "known",
                "public/admin/index.html",
                "mine",
                "public/LICENSE",
                "free",
                "private.txt",
                "private");
        Files.write(site.resolve("public/photo.png"), IMAGE);
        Files.createSymbolicLink(site.resolve("public/latest"), Path.of("docs"));
        server = new TestServer(site, root.resolve("data"));
        client = server.client;
    }

    @AfterAll
    static void stop() {
        server.close();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            /                         | text/html; charset=utf-8       | <h1>é</h1>
            /index.html?v=2           | text/html; charset=utf-8       | <h1>é</h1>
            /docs/                    | text/html; charset=utf-8       | docs
            /latest/                  | text/html; charset=utf-8       | docs
            /a%20b+%C3%A9.TXT         | text/plain; charset=utf-8      | odd
            /app.mjs                  | text/javascript; charset=utf-8 | export {}
            /.well-known/security.txt | text/plain; charset=utf-8      | known
            /LICENSE                  | application/octet-stream       | free
            """)
    void aFileIsServedWithItsType(String path, String type, String body) {
        HttpResponse<String> reply = client.get(path);

        assertThat(reply.body()).isEqualTo(body);
        assertThat(reply.headers().firstValue("content-type")).hasValue(type);
        assertThat(reply.headers().firstValue("x-content-type-options")).hasValue("nosniff");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "/.dev.vars",
                "/.git/config",
                "/../private.txt",
                "/%2e%2e/private.txt",
                "/..%2Fprivate.txt",
                "/..%5Cprivate.txt",
                "/docs/../../sluice.yaml",
                "/docs%2Fsw.js",
                "/index.html%00",
                "/index.html/",
                "/%ff",
                "/public/index.html",
                "/%61dmin/absent"
            })
    void nothingElseIs(String path) {
        assertThat(client.get(path, server.admin()).statusCode()).isEqualTo(404);
    }

    @Test
    void aTagSparesTheBodyAndARangeGivesPartOfIt() throws Exception {
        HttpResponse<byte[]> whole = bytes("/photo.png");
        String tag = whole.headers().firstValue("etag").orElseThrow();
        HttpResponse<String> head = client.send(client.request("/photo.png").HEAD());

        assertThat(whole.body()).isEqualTo(IMAGE);
        assertThat(head.headers().firstValue("content-length")).hasValue("300000");
        assertThat(head.headers().firstValue("etag")).hasValue(tag);
        assertThat(client.get("/photo.png", "if-none-match", "\"old\", W/" + tag)
                        .statusCode())
                .isEqualTo(304);
        assertThat(client.get("/", "if-none-match", tag).statusCode()).isEqualTo(200);

        HttpResponse<byte[]> part = bytes("/photo.png", "range", "bytes=10-99999", "if-range", tag);
        assertThat(part.statusCode()).isEqualTo(206);
        assertThat(part.headers().firstValue("content-range")).hasValue("bytes 10-99999/300000");
        assertThat(part.body()).isEqualTo(Arrays.copyOfRange(IMAGE, 10, 100_000));
        assertThat(client.get("/LICENSE", "range", "bytes=-2").body()).isEqualTo("ee");
        assertThat(client.get("/LICENSE", "range", "bytes=1-999999999999").body())
                .isEqualTo("ree");
        assertThat(client.get("/LICENSE", "range", "bytes=0-0,2-3").body()).isEqualTo("free");
        assertThat(client.get("/LICENSE", "range", "bytes=1-", "if-range", "\"old\"")
                        .body())
                .isEqualTo("free");
        assertThat(client.get("/LICENSE", "range", "bytes=4-").statusCode()).isEqualTo(416);
    }

    @Test
    void theServersOwnPathsStayItsOwn() {
        assertThat(client.get("/docs?a=1").headers().firstValue("location")).hasValue("./docs/?a=1");
        assertThat(client.post("/", "").headers().firstValue("allow")).hasValue("GET, HEAD");
        assertThat(client.post("/absent", "").statusCode()).isEqualTo(404);
        assertThat(client.post("/healthz", "").statusCode()).isEqualTo(405);
        assertThat(client.get("/admin/").statusCode()).isEqualTo(401);
        assertThat(read(root.resolve("site")).warnings())
                .containsExactly("public/admin: is not served, because /admin is the server's own path; rename it");

        Vertx vertx = Vertx.vertx();
        Router router = Router.router(vertx);
        server.api().forEach(routes -> routes.addTo(router));
        vertx.close().await();
        assertThat(router.getRoutes().stream()
                        .map(Route::getPath)
                        .filter(Objects::nonNull)
                        .map(path -> path.split("/")[1])
                        .distinct())
                .containsExactlyInAnyOrderElementsOf(Assets.RESERVED);
    }

    @Test
    void assetsFollowTheVersionThroughDeploymentsRollbacksAndRestarts() throws IOException {
        Path first = project("first", "public/index.html", "one");
        Path second = project("second", "public/index.html", "two");
        try (TestServer own = new TestServer(first, root.resolve("own"))) {
            own.client.post("/admin/versions", read(second).toJson().toString(), own.admin());
            assertThat(own.client.get("/").body()).isEqualTo("two");
            own.deployer().rollBack(null);
            assertThat(own.client.get("/").body()).isEqualTo("one");
            own.deployer().rollBack(2);
            assertThat(own.client.post("/admin/versions", """
                    {"files": {"sluice.yaml": "assets: public"}, "assets": {"../a": ""}}""", own.admin()).body())
                    .contains("'../a' must be a relative path");
        }
        try (TestServer own = new TestServer(first, root.resolve("own"))) {
            assertThat(own.client.get("/").body()).isEqualTo("two");
        }
    }

    @Test
    void aWatcherSeesAFileComeChangeAndGo() throws IOException {
        Path project = project("watched", "public/sub/a.txt", "a");
        ProjectFolder folder = new ProjectFolder(project);
        Path file = project.resolve("public/sub/b.txt");
        for (String text : Arrays.asList("new", "changed", null)) {
            // The system's clock may not have moved since the last change.
            Files.setLastModifiedTime(file.getParent(), FileTime.fromMillis(0));
            RecordedFiles files = new RecordedFiles(folder);
            Bundle.read(files, null);
            assertThat(files.isStale()).isFalse();
            if (text == null) {
                Files.delete(file);
            } else {
                Files.writeString(file, text);
            }
            assertThat(files.isStale()).isTrue();
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
            .        |                  |                | must name a folder inside the project
            ..       |                  |                | must be a relative path inside the project folder
            pubic    |                  |                | sluice.yaml:1:9: assets: there is no folder 'pubic'
            public   | public/out       | ../private.txt | public/out: links to something outside public
            public   | public/env       | .env           | public/env: links to something hidden
            public   | public/loop      | .              | public/loop: links to a folder that holds it
            public   | public/broken    | absent         | public/broken: is a link to nothing
            public   | public/vault.key | a.txt          | public/vault.key must not be served
            outside  | outside          | ../site        | outside: links to a folder outside the project folder
            """)
    void aFolderThatWouldServeMoreThanItHoldsIsRefused(String assets, String link, String target, String problem)
            throws IOException {
        Path project = project(
                "refused" + problem.hashCode(),
                "sluice.yaml",
                "assets: " + assets,
                "public/a.txt",
                "",
                "public/.env",
                "",
                "private.txt",
                "");
        if (link != null) {
            Files.createSymbolicLink(project.resolve(link), Path.of(target));
        }

        assertThatThrownBy(() -> read(project)).hasMessageContaining(problem);
    }

    @Test
    void theFileThatPassesTheLimitIsNamed() throws IOException {
        Path project = project("large", "public/a.bin", "a".repeat(6 << 20), "public/b.bin", "b".repeat(5 << 20));

        assertThatThrownBy(() -> read(project))
                .hasMessage("public: with b.bin, of 5 MiB, the assets come to more than 10 MiB");
    }

    private static Bundle read(Path project) {
        return Bundle.read(new ProjectFolder(project), null);
    }

    private static HttpResponse<byte[]> bytes(String path, String... headers) throws Exception {
        return Client.HTTP.send(client.request(path, headers).build(), HttpResponse.BodyHandlers.ofByteArray());
    }

    private static Path project(String name, String... pathsAndTexts) throws IOException {
        Path folder = Files.createDirectories(root.resolve(name));
        Files.writeString(folder.resolve("sluice.yaml"), "assets: public");
        for (int i = 0; i < pathsAndTexts.length; i += 2) {
            Path file = folder.resolve(pathsAndTexts[i]);
            Files.createDirectories(file.getParent());
            Files.writeString(file, pathsAndTexts[i + 1]);
        }
        return folder;
    }
}
