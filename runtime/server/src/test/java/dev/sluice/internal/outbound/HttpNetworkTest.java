package dev.sluice.internal.outbound;

import static dev.sluice.testing.MockService.LOOPBACK;
import static dev.sluice.testing.MockService.reply;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.fasterxml.jackson.databind.JsonNode;
import com.sun.net.httpserver.HttpServer;
import com.sun.net.httpserver.HttpsConfigurator;
import com.sun.net.httpserver.HttpsExchange;
import com.sun.net.httpserver.HttpsServer;
import dev.sluice.api.ModuleException;
import dev.sluice.api.port.OutboundHttp.Header;
import dev.sluice.api.port.OutboundHttp.Request;
import dev.sluice.api.port.OutboundHttp.Response;
import dev.sluice.internal.manifest.AllowList;
import dev.sluice.internal.memory.MemoryAccount;
import dev.sluice.internal.pipeline.Network;
import dev.sluice.testing.Futures;
import dev.sluice.testing.MockService;
import dev.sluice.testing.Scripts;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.NetworkInterface;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.UnknownHostException;
import java.nio.file.Path;
import java.security.KeyStore;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.Deflater;
import java.util.zip.DeflaterOutputStream;
import java.util.zip.GZIPOutputStream;
import javax.net.ssl.ExtendedSSLSession;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManagerFactory;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Every request here, the refused ones too, is addressed to a socket that the test itself has bound. */
class HttpNetworkTest {
    private static final AllowList ANY_PORT = allow("127.0.0.1");
    private static final List<String> LOOKED_UP = new CopyOnWriteArrayList<>();

    private static final Resolver RESOLVER = name -> {
        LOOKED_UP.add(name);
        if (name.equals("gone.test")) {
            throw new UnknownHostException(name);
        }
        return List.of(LOOPBACK);
    };

    @AutoClose
    private static final HttpNetwork NETWORK = new HttpNetwork(RESOLVER);

    @AutoClose
    private final MockService service = new MockService();

    @AutoClose
    private final MockService other = new MockService();

    @Test
    void connectsToTheAddressThatWasJudgedAndKeepsTheConnection() {
        String host = "once.test:" + service.port();
        JsonNode first = seen(get("http://" + host));
        assertThat(first.at("/headers/host").asText()).isEqualTo(host);
        assertThat(LOOKED_UP).containsOnlyOnce("once.test");
        assertThat(IntStream.range(0, 10)
                        .map(_ -> seen(get("http://" + host)).get("clientPort").asInt())
                        .distinct()
                        .count())
                .isLessThan(10);
    }

    @ParameterizedTest
    @ValueSource(strings = {"127.0.0.1", "2130706433", "[::ffff:127.0.0.1]", "inside.test"})
    void refusesLoopbackUnlessItIsListed(String host) {
        Request request = get("http://" + host + ":" + service.port());
        assertThat(failure(NETWORK.send(request, terms(allow(other.hostAndPort())))))
                .matches("refused, because .* a loopback address; to allow it, add \".*:" + service.port()
                        + "\" to outbound.allow in sluice.yaml");
        assertThat(service.requests).hasValue(0);
        assertThat(Futures.await(NETWORK.send(request, terms(allow(service.hostAndPort()))))
                        .status())
                .isEqualTo(200);
    }

    @Test
    void reachesIpv6AndFallsBackToANamesNextAddress() throws IOException {
        InetAddress six = InetAddress.ofLiteral("::1");
        assumeTrue(NetworkInterface.getByInetAddress(six) != null, "this machine has no IPv6 loopback");
        AllowList allowed = allow("::1", "127.0.0.1");
        try (MockService onSix = new MockService(HttpServer.create(), six)) {
            String host = "[0:0:0:0:0:0:0:1]:" + onSix.port();
            assertThat(Futures.await(NETWORK.send(get("http://[::1]:" + onSix.port()), terms(allowed)))
                            .body())
                    .asString(UTF_8)
                    .contains("\"host\":\"" + host);
        }
        try (Socket notListening = new Socket();
                HttpNetwork network = new HttpNetwork(_ -> List.of(six, LOOPBACK))) {
            notListening.bind(new InetSocketAddress(six, service.port()));
            assertThat(Futures.await(network.send(get("http://both.test:" + service.port()), terms(allowed)))
                            .status())
                    .isEqualTo(200);
        }
    }

    @Test
    void aPooledConnectionIsNoWayPastTheGuard() {
        seen(get(service.url()));
        assertThat(failure(NETWORK.send(get(service.url()), terms(AllowList.EMPTY))))
                .startsWith("refused");
    }

    @ParameterizedTest
    @ValueSource(strings = {"127.0.0.1", "inside.test"})
    void judgesEachRedirect(String host) {
        Request request = get(service.url() + "/redirect/302?http://" + host + ":" + other.port());
        assertThat(failure(NETWORK.send(request, terms(allow(service.hostAndPort())))))
                .startsWith("refused");
        assertThat(other.requests).hasValue(0);
    }

    @Test
    void credentialsFollowARedirectOnlyWithinTheOrigin() {
        String start = "http://ann:p%40ss@" + service.hostAndPort() + "/redirect/307?";
        Header[] headers = {new Header("Cookie", "c"), new Header("X-Api-Key", "k"), new Header("X-Trace", "t")};
        JsonNode same = seen(request("GET", start + "/next", "", headers)).get("headers");
        assertThat(same.get("authorization").asText()).isEqualTo("Basic YW5uOnBAc3M=");
        assertThat(same.fieldNames()).toIterable().contains("cookie", "x-api-key");
        assertThat(seen(request("GET", start + other.url(), "", headers))
                        .get("headers")
                        .fieldNames())
                .toIterable()
                .contains("x-trace")
                .doesNotContain("authorization", "cookie", "x-api-key");
    }

    @ParameterizedTest
    @CsvSource({"301,POST,GET", "302,POST,GET", "302,PUT,PUT", "303,PUT,GET", "307,POST,POST", "308,POST,POST"})
    void aRedirectKeepsTheMethodAndBodyAsTheStandardSays(int status, String sent, String arrives) {
        JsonNode seen = seen(request(sent, service.url() + "/redirect/" + status + "?/end", "data"));
        assertThat(seen.get("method").asText()).isEqualTo(arrives);
        assertThat(seen.get("body").asText()).isEqualTo(arrives.equals("GET") ? "" : "data");
    }

    @Test
    void givesUpOnRedirectsThatLeadNowhere() {
        service.on("/loop", exchange -> reply(exchange, 302, new byte[0], "Location", "loop"));
        assertThat(failure(get(service.url() + "/loop"))).endsWith("led to more than 10 redirects");
        assertThat(failure(get(service.url() + "/redirect/302?mailto:x"))).contains("must begin with http://");
    }

    @ParameterizedTest
    @ValueSource(strings = {"gzip", "deflate", "raw deflate", "identity"})
    void theCapIsOnTheInflatedSize(String coding) {
        service.on("/zeros", exchange -> {
            int size = Integer.parseInt(exchange.getRequestURI().getQuery());
            reply(exchange, 200, pack(coding, size), "Content-Encoding", coding.replace("raw ", ""));
        });
        String url = service.url() + "/zeros?";
        assertThat(Futures.await(NETWORK.send(get(url + ReplyBodies.MAX_BYTES), terms(ANY_PORT)))
                        .body()
                        .length)
                .isEqualTo(ReplyBodies.MAX_BYTES);
        assertThat(failure(get(url + (ReplyBodies.MAX_BYTES + 1)))).matches("the reply is larger than 8 ?MiB");
    }

    private static byte[] pack(String coding, int size) throws IOException {
        ByteArrayOutputStream packed = new ByteArrayOutputStream();
        try (Deflater deflater = new Deflater(1, coding.startsWith("raw"));
                OutputStream out = switch (coding) {
                    case "gzip" -> new GZIPOutputStream(packed);
                    case "identity" -> packed;
                    default -> new DeflaterOutputStream(packed, deflater);
                }) {
            out.write(new byte[size]);
        }
        return packed.toByteArray();
    }

    @Test
    void aLargeBodyArrivesWhole() {
        String body = IntStream.range(0, 100_000).boxed().toList().toString();
        assertThat(seen(request("PUT", service.url(), body)).get("body").asText())
                .isEqualTo(body);
    }

    @Test
    void aScriptCannotForgeTheFraming() {
        JsonNode seen = seen(request(
                "POST",
                service.url() + "/a\r\nX: y",
                "four",
                new Header("Content-Length", "1"),
                new Header("Transfer-Encoding", "chunked")));
        assertThat(seen.get("body").asText()).isEqualTo("four");
        assertThat(seen.get("target").asText()).isEqualTo("/a%0D%0AX:%20y");
        assertThat(failure(request("GET", service.url(), "", new Header("A", "b\r\nC: d"))))
                .isEqualTo("the header 'A' has a character that HTTP does not allow");
        assertThat(failure(request("GET / HTTP/1.1", service.url(), ""))).startsWith("the method must be");
    }

    @Test
    void aTimeoutCoversASilentServer() throws IOException {
        try (ServerSocket silent = new ServerSocket(0, 1, LOOPBACK)) {
            String url = "http://127.0.0.1:" + silent.getLocalPort();
            assertThat(failure(new Request("GET", url, List.of(), new byte[0], Duration.ofMillis(50), true)))
                    .endsWith("did not answer within the timeout of 50 ms");
        }
    }

    @Test
    void cancellingClosesTheConnection() throws IOException {
        try (ServerSocket server = new ServerSocket(0, 1, LOOPBACK)) {
            CompletableFuture<Response> call =
                    NETWORK.send(get("http://127.0.0.1:" + server.getLocalPort()), terms(ANY_PORT));
            try (Socket accepted = server.accept()) {
                accepted.setSoTimeout(60_000);
                assertThat(accepted.getInputStream().readNBytes(3))
                        .asString(UTF_8)
                        .isEqualTo("GET");
                call.cancel(false);
                assertThat(accepted.getInputStream().readAllBytes())
                        .asString(UTF_8)
                        .endsWith("\r\n\r\n");
            }
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "nonsense\r\n\r\n", "HTTP/1.1 200 OK\r\nContent-Length: 9\r\n\r\nhalf"})
    void aBrokenReplyIsAFailure(String reply) throws IOException {
        try (ServerSocket server = new ServerSocket(0, 1, LOOPBACK)) {
            CompletableFuture<Response> call =
                    NETWORK.send(get("http://127.0.0.1:" + server.getLocalPort()), terms(ANY_PORT));
            try (Socket accepted = server.accept()) {
                assertThat(accepted.getInputStream().read()).isEqualTo('G');
                accepted.getOutputStream().write(reply.getBytes(UTF_8));
                accepted.shutdownOutput();
                assertThat(failure(call)).endsWith("closed the connection, or did not answer in HTTP");
            }
        }
    }

    @Test
    void saysWhyThereWasNoReply() throws IOException {
        try (Socket notListening = new Socket()) {
            notListening.bind(new InetSocketAddress(LOOPBACK, 0));
            String place = "127.0.0.1:" + notListening.getLocalPort();
            assertThat(failure(get("http://" + place))).isEqualTo(place + " did not accept the connection");
        }
        assertThat(failure(get("http://gone.test:" + service.port()))).isEqualTo("the host gone.test was not found");
        service.on("/bad", exchange -> reply(exchange, 200, new byte[20], "Content-Encoding", "gzip"));
        assertThat(failure(get(service.url() + "/bad"))).endsWith("cannot be decompressed");
    }

    @Test
    void aCertificateMustBeTrustedAndForTheNameInTheUrl(@TempDir Path folder) throws Exception {
        SSLContext tls = selfSigned(folder.resolve("service.p12"), "dns:secure.test");
        try (MockService secure = new MockService(httpsServer(tls));
                HttpNetwork trusting = new HttpNetwork(RESOLVER, tls::getSocketFactory, 16, 4)) {
            Request named = get("https://secure.test:" + secure.port());
            assertThat(Futures.await(trusting.send(named, terms(ANY_PORT))).status())
                    .isEqualTo(200);
            assertThat(failure(trusting.send(get("https://else.test:" + secure.port()), terms(ANY_PORT))))
                    .contains("has a certificate that is");
            assertThat(failure(named)).contains("has a certificate that is");
        }
    }

    @Test
    void namesTheHostToTlsUnlessItIsAnAddress(@TempDir Path folder) throws Exception {
        SSLContext tls = selfSigned(folder.resolve("service.p12"), "dns:billing,dns:billing.test,ip:127.0.0.1");
        try (MockService secure = new MockService(httpsServer(tls));
                HttpNetwork trusting = new HttpNetwork(RESOLVER, tls::getSocketFactory, 16, 4)) {
            secure.on("/sni", exchange -> {
                var session = (ExtendedSSLSession) ((HttpsExchange) exchange).getSSLSession();
                List<String> names = session.getRequestedServerNames().stream()
                        .map(name -> new String(name.getEncoded(), UTF_8))
                        .toList();
                reply(exchange, 200, (names + " " + exchange.getRemoteAddress()).getBytes(UTF_8));
            });
            Function<String, String> ask = host -> new String(
                    Futures.await(trusting.send(get("https://" + host + ":" + secure.port() + "/sni"), terms(ANY_PORT)))
                            .body(),
                    UTF_8);
            assertThat(ask.apply("billing")).startsWith("[billing] ").isEqualTo(ask.apply("billing"));
            assertThat(ask.apply("billing.test")).startsWith("[billing.test] ");
            assertThat(ask.apply("127.0.0.1")).startsWith("[] ");
        }
    }

    /** It trusts only its own certificate. */
    private static SSLContext selfSigned(Path store, String names) throws Exception {
        String keytool =
                Path.of(System.getProperty("java.home"), "bin", "keytool").toString();
        Process making = new ProcessBuilder(
                        keytool,
                        "-genkeypair",
                        "-keyalg",
                        "EC",
                        "-dname",
                        "CN=test",
                        "-ext",
                        "san=" + names,
                        "-keystore",
                        store.toString(),
                        "-storepass",
                        "password")
                .start();
        assertThat(making.waitFor()).isZero();
        char[] password = "password".toCharArray();
        KeyManagerFactory keys = KeyManagerFactory.getInstance("PKIX");
        keys.init(KeyStore.getInstance(store.toFile(), password), password);
        SSLContext tls = SSLContext.getInstance("TLS");
        TrustManagerFactory trust = TrustManagerFactory.getInstance("PKIX");
        trust.init(KeyStore.getInstance(store.toFile(), password));
        tls.init(keys.getKeyManagers(), trust.getTrustManagers(), null);
        return tls;
    }

    private static HttpsServer httpsServer(SSLContext tls) throws IOException {
        HttpsServer server = HttpsServer.create();
        server.setHttpsConfigurator(new HttpsConfigurator(tls));
        return server;
    }

    private static AllowList allow(String... rules) {
        return new AllowList(Stream.of(rules).map(AllowList.Rule::parse).toList());
    }

    private static Request get(String url) {
        return request("GET", url, "");
    }

    private static Request request(String method, String url, String body, Header... headers) {
        return new Request(method, url, List.of(headers), body.getBytes(UTF_8), Duration.ofMinutes(2), true);
    }

    private static JsonNode seen(Request request) {
        return Scripts.tree(
                new String(Futures.await(NETWORK.send(request, terms(ANY_PORT))).body(), UTF_8));
    }

    private static String failure(Request request) {
        return failure(NETWORK.send(request, terms(ANY_PORT)));
    }

    private static String failure(CompletableFuture<Response> call) {
        Throwable thrown = catchThrowable(() -> Futures.await(call));
        assertThat(thrown).hasCauseInstanceOf(ModuleException.class);
        return thrown.getCause().getMessage();
    }

    private static Network.Terms terms(AllowList allowed) {
        return new Network.Terms(allowed, MemoryAccount.ofHeap().newHolder(MemoryAccount.Use.CALLS), null, false);
    }
}
