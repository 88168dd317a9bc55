package dev.sluice.internal.http;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.sluice.internal.memory.MemoryAccount;
import dev.sluice.internal.memory.MemoryAccount.Use;
import dev.sluice.testing.Client;
import dev.sluice.testing.Folders;
import dev.sluice.testing.Futures;
import dev.sluice.testing.GateModule;
import dev.sluice.testing.TestServer;
import dev.sluice.testing.TestSocket;
import dev.sluice.testing.Waiting;
import java.io.IOException;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.net.URI;
import java.net.URLEncoder;
import java.net.http.HttpResponse;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BooleanSupplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Many clients at once, or one that is greedy, beside one that is neither. */
class OverloadTest {
    private static final String MANIFEST = """
            functions:
              large: { file: large.js, trigger: request, path: large }
              wait: { file: wait.js, trigger: request, path: wait, limits: { timeout: 4m } }
            channels:
              numbers: { schema: number.json }
            """;

    private final MemoryAccount memory = new MemoryAccount(56 << 20);
    private final AtomicLong millis = new AtomicLong();
    private final List<Socket> sockets = new ArrayList<>();
    private TestServer server;
    private Client client;

    @BeforeEach
    void start(@TempDir Path folder) {
        Path project = Folders.project(
                folder.resolve("project"),
                MANIFEST,
                "large.js",
                "export default (request, response) => response.send(new Uint8Array(8_000_000));",
                "wait.js",
                "export default async (request, response) => response.send(await require('gate').wait(request.params.gate));",
                "number.json",
                "{\"type\":\"object\",\"additionalProperties\":{\"type\":\"number\"}}");
        server = new TestServer(TestServer.settings(project, folder.resolve("data"))
                .memory(memory)
                .monotonicMillis(millis::get));
        client = server.client;
    }

    @AfterEach
    void everythingIsGivenBack() throws IOException {
        try {
            for (Socket socket : sockets) {
                socket.close();
            }
            Waiting.until(() -> memory.held() == 0);
        } finally {
            server.close();
        }
    }

    /** Its buffer is tiny, so that the system cannot read on its behalf. */
    private Socket send(String head) throws IOException {
        Socket socket = new Socket();
        sockets.add(socket);
        socket.setReceiveBufferSize(4096);
        socket.connect(new InetSocketAddress(
                InetAddress.getLoopbackAddress(), URI.create(client.url()).getPort()));
        socket.getOutputStream()
                .write((head.replaceFirst("\n|$", " HTTP/1.1\nHost: localhost\n")
                                        .stripTrailing() + "\n\n")
                        .replace("\n", "\r\n")
                        .getBytes(ISO_8859_1));
        return socket;
    }

    private static String readHead(Socket socket) throws IOException {
        StringBuilder head = new StringBuilder();
        while (head.indexOf("\r\n\r\n") < 0) {
            int next = socket.getInputStream().read();
            assertThat(next).as("after %s", head).isNotNegative();
            head.append((char) next);
        }
        return head.toString();
    }

    private Socket openSocket() throws IOException {
        return openSocket("");
    }

    private Socket openSocket(String moreHeaders) throws IOException {
        Socket socket = send(
                "GET /v1/ws\nConnection: Upgrade\nUpgrade: websocket\nSec-WebSocket-Version: 13\nSec-WebSocket-Key: AAAAAAAAAAAAAAAAAAAAAA=="
                        + moreHeaders);
        assertThat(readHead(socket)).contains("101");
        return socket;
    }

    private static int readCloseCode(Socket socket) throws IOException {
        ByteBuffer frame = ByteBuffer.wrap(socket.getInputStream().readNBytes(4));
        assertThat(frame.get(0)).isEqualTo((byte) 0x88);
        return frame.getShort(2);
    }

    private void assertOthersAreServed() throws IOException {
        try (Client.Events events = client.subscribe("healthy")) {
            String timetoken = client.accepted("healthy", '"' + "x".repeat(2000) + '"');
            assertThat(events.next().id()).isEqualTo(timetoken);
        }
    }

    private void passTimeUntil(Duration step, BooleanSupplier condition) {
        Waiting.until(() -> millis.addAndGet(step.toMillis()) > 0 && condition.getAsBoolean());
    }

    @Test
    void readersThatStallShareABoundAndAreCutOff() throws IOException {
        for (int i = 0; i < 8; i++) {
            client.accepted("long", '"' + "x".repeat(1_000_000) + '"');
        }
        for (int i = 0; i < 50; i++) {
            send(i % 2 == 0 ? "GET /v1/channels/long/events?after=0" : "GET /v1/channels/long/messages");
        }
        Waiting.until(() -> memory.hasWaiters(Use.WRITES));

        assertOthersAreServed();
        assertThat(memory.held(Use.WRITES)).isLessThanOrEqualTo(memory.capacity() * 2 / 3);
        passTimeUntil(Duration.ofSeconds(1), () -> memory.held(Use.SUBSCRIPTIONS) == 0);
    }

    @Test
    void metaCountsInAPageOfHistory() {
        try (TestSocket socket = new TestSocket(client, "")) {
            for (int i = 0; i < 12; i++) {
                socket.send("{\"type\":\"publish\",\"channel\":\"m\",\"message\":1,\"meta\":{\"m\":\""
                        + "x".repeat(500_000) + "\"}}");
                assertThat(socket.next()).contains("ack");
            }
        }

        assertThat(client.history("m")).hasSize(8);
    }

    @Test
    void aLargeReplyThatIsNotReadIsCutOffAndMeanwhileKeepsOthersLikeItOut() throws IOException {
        List<String> heads = new ArrayList<>();
        for (int i = 0; i < 4; i++) {
            heads.add(readHead(send("GET /fn/large")));
        }
        assertThat(heads.getFirst()).contains("200", "content-length: 8000000");
        assertThat(heads.getLast()).contains("503");
        assertOthersAreServed();

        passTimeUntil(Duration.ofSeconds(1), () -> memory.held(Use.WRITES) == 0);

        assertThat(sockets.getFirst().getInputStream().readAllBytes().length).isLessThan(8_000_000);
        assertThat(client.get("/fn/large").body()).hasSize(8_000_000);
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void bodiesShareABoundHoweverTheyAreFramed(boolean chunked) throws IOException {
        int size = 7 << 20;
        for (int i = 0; i < 4; i++) {
            long before = memory.held(Use.REQUESTS);
            OutputStream out = send("POST /v1/channels/c/batch\n"
                            + (chunked ? "Transfer-Encoding: chunked" : "Content-Length: " + (size + 1)))
                    .getOutputStream();
            out.write(chunked ? (Integer.toHexString(size + 1) + "\r\n").getBytes(ISO_8859_1) : new byte[0]);
            out.write(new byte[size]);
            Waiting.until(() -> memory.held(Use.REQUESTS) >= before + size || memory.refusals(Use.REQUESTS) > 0);
        }

        assertThat(readHead(sockets.getLast())).contains("503", "retry-after");
        assertThat(memory.held(Use.REQUESTS)).isLessThanOrEqualTo(memory.capacity() / 2);
        assertOthersAreServed();
    }

    @Test
    void aFunctionsEventsAreBoundedByItsShare() throws IOException {
        String gate = GateModule.newGate();
        List<CompletableFuture<HttpResponse<String>>> calls = new ArrayList<>();
        while (calls.isEmpty() || !calls.getLast().isDone()) {
            long before = memory.held(Use.EVENTS);
            calls.add(client.postAsync("/fn/wait?gate=" + gate.replace("\"", ""), "x".repeat(1_000_000)));
            Waiting.until(
                    () -> memory.held(Use.EVENTS) > before || calls.getLast().isDone());
        }

        assertThat(calls.removeLast().resultNow().statusCode()).isEqualTo(503);
        assertOthersAreServed();
        GateModule.open(gate);
        assertThat(calls)
                .hasSizeBetween(10, 19)
                .allMatch(call -> Futures.await(call).statusCode() == 200);
    }

    @Test
    void halfSentFramesShareTheSameBound() throws IOException {
        int size = 2_000_000;
        while (memory.refusals(Use.REQUESTS) == 0) {
            Socket socket = openSocket();
            long sent = (long) size * sockets.size();
            socket.getOutputStream()
                    .write(ByteBuffer.allocate(14 + size)
                            .putShort((short) 0x81ff)
                            .putLong(size + 1)
                            .array());
            Waiting.until(() -> memory.held(Use.REQUESTS) >= sent || memory.refusals(Use.REQUESTS) > 0);
        }

        assertThat(sockets).hasSizeBetween(10, 15);
        assertThat(readCloseCode(sockets.getLast())).isEqualTo(1013);
        assertOthersAreServed();
    }

    @Test
    void aSocketThatPingsAndNeverReadsIsCutOff() throws IOException {
        OutputStream out = openSocket().getOutputStream();
        byte[] ping = ByteBuffer.allocate(131).putShort((short) 0x89fd).array();

        assertThatThrownBy(() -> {
                    for (int i = 0; i < 300_000; i++) {
                        out.write(ping);
                    }
                })
                .isInstanceOf(IOException.class);
    }

    @Test
    void aSocketGivesBackTheRoomOfItsRequest() throws IOException {
        openSocket("\nCookie: " + "c".repeat(6000));
        openSocket("\nCookie: " + "c".repeat(6000)).close();

        Waiting.until(() -> memory.held(Use.REQUESTS) == 0);
        assertOthersAreServed();
    }

    @Test
    void textThatIsNotUtf8ClosesItsSocket() throws IOException {
        byte[] frame = "{\"type\":\"publish\",\"channel\":\"c\",\"message\":\"\u00ff\"}".getBytes(ISO_8859_1);
        Socket socket = openSocket();

        socket.getOutputStream()
                .write(ByteBuffer.allocate(6 + frame.length)
                        .put((byte) 0x81)
                        .put((byte) (0x80 | frame.length))
                        .putInt(0)
                        .put(frame)
                        .array());

        assertThat(readCloseCode(socket)).isEqualTo(1007);
        assertThat(client.history("c")).isEmpty();
    }

    @Test
    void aMessageMayNestAsDeepOnASocketAsOverHttp() {
        try (TestSocket socket = new TestSocket(client, "")) {
            String frame = "{\"type\":\"publish\",\"channel\":\"c\",\"message\":%s}";
            String deepest = "[".repeat(256) + "]".repeat(256);

            assertThat(socket.send(frame.formatted(deepest)).next()).contains("ack");
            assertThat(socket.send(frame.formatted("[" + deepest + "]")).next()).contains("deeper than 256");
            assertThat(socket.send(frame.formatted(deepest) + "x").next()).contains("invalid_json");
        }
    }

    @Test
    void subscriptionsToVeryManyChannelsAreRefusedBeforeOthersAre() throws IOException {
        String channels =
                IntStream.range(0, 1000).mapToObj(i -> "\"c" + i + "\"").collect(Collectors.joining(","));
        try (TestSocket socket = new TestSocket(client, "")) {
            List<String> replies = IntStream.range(0, 100)
                    .mapToObj(id -> socket.send(
                                    "{\"type\":\"subscribe\",\"id\":" + id + ",\"channels\":[" + channels + "]}")
                            .next())
                    .toList();

            assertThat(replies.getFirst()).contains("subscribed");
            assertThat(replies.getLast()).contains("no room for more subscriptions");
            assertOthersAreServed();
        }
    }

    @Test
    void aFilterThatIsTooCostlyEndsItsSubscriptionAndNamesTheMessage() throws IOException {
        String items = IntStream.range(0, 200)
                .mapToObj(i -> "{\"id\":" + i + ",\"qty\":1}")
                .collect(Collectors.joining(",", "[", "]"));
        String cheap = client.accepted("items", "[{\"qty\":6}]");
        String costly = client.accepted("items", items);

        try (Client.Events events = client.events("/v1/channels/items/events?after=0&filter="
                + URLEncoder.encode("@..[?$..[?$..[?@.qty > 5]]]", UTF_8))) {
            assertThat(events.next().id()).isEqualTo(cheap);
            Client.Event end = events.next();
            assertThat(end.id()).isEqualTo(costly);
            assertThat(end.data()).contains("filter_too_costly", costly);
            assertThat(events.next()).isNull();
        }
    }

    @Test
    void aFilterThatIsOnlyLongKeepsItsOrder() throws IOException {
        List<String> passing = new ArrayList<>();
        for (int count : new int[] {1, 60_000, 2, 3_000, 1}) {
            client.accepted("items", "[" + "{\"qty\":1},".repeat(count) + "0]");
            passing.add(client.accepted("items", "[" + "{\"qty\":1},".repeat(count) + "{\"qty\":6}]"));
        }

        try (Client.Events events = client.events(
                "/v1/channels/items/events?after=0&filter=" + URLEncoder.encode("@..[?@.qty > 5]", UTF_8))) {
            assertThat(Stream.generate(events::next).limit(passing.size()).map(Client.Event::id))
                    .isEqualTo(passing);
        }
    }

    @Test
    void aBatchOfMissesGetsABoundedReplyWithALineForEach() {
        String reply = client.post(
                        "/v1/channels/numbers/batch", "{\"a\":\"\",\"b\":\"\",\"c\":\"\",\"d\":\"\"}\n".repeat(10_000))
                .body();

        assertThat(reply.lines()).hasSize(10_000).allMatch(line -> line.contains("\"code\":\"schema\""));
        assertThat(reply.lines().findFirst().orElseThrow()).contains("faults");
        assertThat(reply.length()).isLessThan(3 << 19);
    }

    @Test
    void oneCallMayNameOnlySoManyChannels() {
        String channels = IntStream.range(0, 2001).mapToObj(i -> "c" + i).collect(Collectors.joining(","));

        assertThat(client.get("/v2/presence/sub-key/demo/channel/" + channels + "/heartbeat?uuid=u")
                        .body())
                .contains("up to 2000 channels");
    }
}
