package dev.sluice.internal.http;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.sluice.cli.serve.CommandServer;
import dev.sluice.testing.Certificate;
import dev.sluice.testing.Cli;
import dev.sluice.testing.Folders;
import dev.sluice.testing.TestSocket;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest.BodyPublishers;
import java.net.http.HttpResponse;
import java.net.http.HttpResponse.BodyHandlers;
import java.nio.file.Path;
import java.util.stream.Stream;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManagerFactory;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Who can reach a server: addresses, web pages and TLS. */
class ExposureTest {
    private static Path project;
    private static CommandServer server;

    @BeforeAll
    static void start(@TempDir Path folder) throws IOException {
        project = Folders.project(folder, "functions: {}");
        server = new CommandServer(project, folder.resolve("data"), "--allow-origin=https://app.test");
    }

    @AfterAll
    static void stop() {
        server.close();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            localhost:1     | Accept: */*                       | 200
            [::1]:1         | Accept: */*                       | 200
            app.test        | Accept: */*                       | 200
            rebound.test:1  | Accept: */*                       | 403
            rebound.test:1  | Origin: http://rebound.test:1     | 403
            127.0.0.1.test  | Accept: */*                       | 403
            localhost:1     | Origin: http://localhost:3000     | 200
            localhost:1     | Origin: https://app.test          | 200
            localhost:1     | Origin: http://app.test           | 403
            localhost:1     | Origin: http://localhost.evil.test | 403
            localhost:1     | Origin: null                      | 403
            localhost:1     | Referer: https://evil.test/page   | 403
            localhost:1     | Referer: https://app.test/page    | 200
            localhost:1     | Sec-Fetch-Site: cross-site        | 403
            localhost:1     | Sec-Fetch-Site: same-origin       | 200
            """)
    void withDemoKeysOnlyLocalAndAllowedPagesGetIn(String host, String header, int status) throws IOException {
        try (Socket socket = new Socket(
                InetAddress.getLoopbackAddress(),
                URI.create(server.client.url()).getPort())) {
            socket.getOutputStream()
                    .write("GET /publish/demo/demo/0/c/0/1 HTTP/1.1\r\nHost: %s\r\n%s\r\nConnection: close\r\n\r\n"
                            .formatted(host, header)
                            .getBytes(UTF_8));

            assertThat(new String(socket.getInputStream().readAllBytes(), UTF_8))
                    .startsWith("HTTP/1.1 " + status);
        }
    }

    @Test
    void socketsFunctionsAndSimplePostsAreGuardedToo() {
        String[] foreign = {"Origin", "https://evil.test"};

        assertThatThrownBy(() -> new TestSocket(server.client, "", foreign)).hasStackTraceContaining("403");
        assertThat(server.client.get("/fn/any", foreign).statusCode()).isEqualTo(403);
        assertThat(server.client.post("/v1/channels/d/messages", "1", foreign).body())
                .contains("--allow-origin");
        assertThat(server.client.history("d").isEmpty()).isTrue();
    }

    @Test
    void anAllowedPageGetsCorsHeadersOnPreflightsAndErrors() {
        HttpResponse<String> preflight = server.client.send(server.client
                .request("/v1/channels/c/messages", "Origin", "https://app.test")
                .method("OPTIONS", BodyPublishers.noBody()));
        HttpResponse<String> error = server.client.get("/v2/subscribe/wrong/c/0", "Origin", "https://app.test");

        assertThat(preflight.statusCode()).isEqualTo(204);
        assertThat(preflight
                        .headers()
                        .firstValue("access-control-allow-headers")
                        .orElseThrow())
                .contains("authorization");
        assertThat(error.headers().firstValue("access-control-allow-origin")).contains("https://app.test");
    }

    /** The project does not exist, so nothing could listen even if a check let these through. */
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            --host=0.0.0.0                 | Set SLUICE_PUBLISH_KEY and SLUICE_SUBSCRIBE_KEY
            --host=:: --publish-key=p      | could use the demo keys
            --publish-key=a/b              | letters, digits
            --secret-key=demo              | one of the other keys
            --tls-cert=c.pem               | go together
            --tls-cert=c.pem --tls-key=k   | cannot read c.pem
            --allow-origin=app.test        | takes an origin such as
            """)
    void unsafeFlagsAreRefused(String flags, String expected) {
        Cli result = Cli.run(
                "",
                Stream.concat(Stream.of("serve", "no-such-project"), Stream.of(flags.split(" ")))
                        .toArray());

        assertThat(result.err()).contains(expected);
        assertThat(result.status()).isEqualTo(2);
    }

    @Test
    void servesTlsFromPemFilesAndWithRealKeysToAnyPage(@TempDir Path folder) throws Exception {
        Certificate own = Certificate.forLoopback(folder);
        String certificate = "--tls-cert=" + own.file();
        String key = "--tls-key=" + own.key();
        TrustManagerFactory trust = TrustManagerFactory.getInstance("PKIX");
        trust.init(own.store());
        SSLContext tls = SSLContext.getInstance("TLS");
        tls.init(null, trust.getTrustManagers(), null);

        try (CommandServer secure = new CommandServer(
                        project, folder.resolve("data"), certificate, key, "--publish-key=p", "--subscribe-key=s");
                HttpClient https = HttpClient.newBuilder().sslContext(tls).build()) {
            HttpResponse<String> reply = https.send(
                    secure.client
                            .request("/publish/p/s/0/c/0/1", "Origin", "https://any.test")
                            .build(),
                    BodyHandlers.ofString());

            assertThat(reply.sslSession()).isPresent();
            assertThat(reply.body()).contains("Sent");
            assertThat(reply.headers().firstValue("access-control-allow-origin"))
                    .contains("*");
        }
        assertThatThrownBy(() -> new CommandServer(
                        project, folder.resolve("data"), certificate, certificate.replace("-cert", "-key")))
                .hasMessageContaining("with TLS");
    }
}
