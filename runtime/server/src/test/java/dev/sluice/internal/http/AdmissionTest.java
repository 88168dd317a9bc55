package dev.sluice.internal.http;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.sluice.internal.memory.MemoryAccount;
import dev.sluice.internal.memory.MemoryAccount.Use;
import dev.sluice.testing.Waiting;
import io.vertx.core.Vertx;
import java.io.IOException;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.Socket;
import java.net.SocketException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class AdmissionTest {
    private final AtomicLong millis = new AtomicLong();
    private final Vertx vertx = Vertx.vertx();
    private final List<Socket> sockets = new ArrayList<>();
    private final MemoryAccount memory = new MemoryAccount(56 << 20);
    private final AtomicInteger largeReplies = new AtomicInteger();
    private WebServer server;

    private Admission serve(int maxConnections) throws IOException {
        Admission admission = new Admission(maxConnections, new Capacity(memory, Runnable::run, millis::get));
        server = WebServer.start(vertx, "127.0.0.1", 0, null, admission, List.of(router -> {
            router.route("/stream")
                    .handler(routing -> routing.response().setChunked(true).write("open"));
            router.route("/later/:n")
                    .handler(routing -> vertx.runOnContext(_ -> routing.end("<" + routing.pathParam("n") + ">")));
            router.route("/large").handler(routing -> {
                largeReplies.incrementAndGet();
                routing.end("x".repeat(1 << 20));
            });
            router.route().handler(routing -> RequestBodies.read(routing, 1 << 20, _ -> routing.end("done")));
        }));
        return admission;
    }

    @AfterEach
    void stop() throws IOException {
        for (Socket socket : sockets) {
            socket.close();
        }
        vertx.close().await();
    }

    private Socket send(String text) throws IOException {
        Socket socket = new Socket(InetAddress.getLoopbackAddress(), server.port());
        socket.setSoTimeout(60_000);
        sockets.add(socket);
        socket.getOutputStream().write(text.replace("\n", "\r\n").getBytes(ISO_8859_1));
        return socket;
    }

    private static String readUntil(Socket socket, String end) throws IOException {
        StringBuilder text = new StringBuilder();
        for (int b = 0; b >= 0 && text.indexOf(end) < 0; text.append((char) b)) {
            b = socket.getInputStream().read();
        }
        return text.toString();
    }

    private Socket startUpload() throws IOException {
        return send("POST / HTTP/1.1\nHost: h\nContent-Length: 1048576\nExpect: 100-continue\n\n");
    }

    @Test
    void slowAndIdleConnectionsAreEndedButStreamsAreNot() throws IOException {
        serve(10);
        Socket slowHeaders = send("GET / HTTP/1.1\nHost");
        Socket idle = send("GET / HTTP/1.1\nHost: h\n\n");
        Socket stream = send("GET /stream HTTP/1.1\nHost: h\n\n");
        Socket slowBody = startUpload();
        readUntil(idle, "done");
        readUntil(stream, "open\r\n");
        readUntil(slowBody, "\r\n\r\n");
        // It runs on, since the server may learn of a connection only after the first step.
        vertx.setPeriodic(100, _ -> millis.addAndGet(20_000));

        assertThat(readUntil(slowBody, "}}")).contains("408", "within 30 s");
        assertThat(slowHeaders.getInputStream().read()).isEqualTo(-1);
        assertThat(idle.getInputStream().read()).isEqualTo(-1);
        stream.setSoTimeout(1);
        assertThatThrownBy(() -> stream.getInputStream().read()).hasMessageContaining("timed out");
    }

    @Test
    void connectionsBeyondTheLimitAreRefused() throws IOException {
        serve(1);
        readUntil(send("GET /stream HTTP/1.1\nHost: h\n\n"), "open");
        assertThat(readUntil(send("GET / HTTP/1.1\nHost: h\n\n"), "}}"))
                .contains("503", "retry-after: 1", "limit of 1 connections");
    }

    @Test
    void oversizeHeadersAndUrlsAreRefused() throws IOException {
        serve(10);
        assertThat(readUntil(send("GET / HTTP/1.1\nHost: h\nX: " + "x".repeat(33_000) + "\n\n"), "}}"))
                .contains("431");
        assertThat(readUntil(send("GET /" + "x".repeat(WebServer.MAX_URL_BYTES) + " HTTP/1.1\nHost: h\n\n"), "}}"))
                .contains("414");
    }

    @ParameterizedTest
    @CsvSource({"60000, 0", "1, 8000"})
    void unfinishedHeadsAreBoundedTogetherAndLeaveRoomForOthers(int urlBytes, int headers) throws IOException {
        serve(1000);
        String rest = headers == 0 ? "" : " HTTP/1.1\n" + "a:\n".repeat(headers);
        for (int i = 0; i < 1000 && memory.refusals(Use.REQUESTS) == 0; i++) {
            // Behind a whole request, whose reply shows that the server has got this far.
            try {
                readUntil(send("GET / HTTP/1.1\nHost: h\n\nGET /" + "x".repeat(urlBytes) + rest), "done");
            } catch (SocketException cutOff) {
                break;
            }
        }

        assertThat(memory.refusals(Use.REQUESTS)).isPositive();
        assertThat(memory.held()).isBetween(1L, memory.capacity() / 3);
        assertThat(readUntil(send("GET / HTTP/1.1\nHost: h\nX: " + "x".repeat(1500) + "\n\n"), "done"))
                .contains("200");
        for (Socket socket : sockets) {
            socket.close();
        }
        Waiting.until(() -> memory.held() == 0);
    }

    @Test
    void aLongHeadIsAccountedForUntilItIsAnswered() throws IOException {
        serve(10);
        String rest = "?" + "x".repeat(30_000) + " HTTP/1.1\nHost: h\n\n";
        Socket answered = send("GET /" + rest);
        readUntil(answered, "done");
        Waiting.until(() -> memory.held() == 0);
        answered.getOutputStream()
                .write(("GET /stream" + rest).replace("\n", "\r\n").getBytes(ISO_8859_1));
        readUntil(answered, "open");
        assertThat(memory.held()).isGreaterThan(30_000);

        try (var _ = memory.newHolder(Use.WRITES).charge(memory.capacity())) {
            assertThat(readUntil(send("GET /?" + "x".repeat(1500) + " HTTP/1.1\nHost: h\n\n"), "}}"))
                    .contains("503", "no room");
        }
    }

    @Test
    void pipelinedRequestsAreAllAnsweredInOrder() throws IOException {
        serve(10);
        Socket socket = send(IntStream.range(0, 200)
                .mapToObj(n -> "GET /later/" + n + " HTTP/1.1\nHost: h\nX: " + "x".repeat(500) + "\n\n")
                .collect(Collectors.joining()));
        for (int n = 0; n < 200; n++) {
            assertThat(readUntil(socket, ">")).endsWith("<" + n + ">");
        }
    }

    @Test
    void pipelinedRequestsWaitForTheirClientToRead() throws IOException {
        serve(10);
        Socket socket = send(
                "GET /large HTTP/1.1\nHost: h\n\n".repeat(59) + "GET /large HTTP/1.1\nHost: h\nConnection: close\n\n");
        Waiting.until(() -> memory.held() > 0);

        assertThat(largeReplies).hasValueLessThan(30);
        assertThat(socket.getInputStream().transferTo(OutputStream.nullOutputStream()))
                .isGreaterThan(60 << 20);
    }

    @Test
    void aRefusedEventSourceGetsAnEmptyStreamAndOtherClientsTheStatus() throws IOException {
        serve(10).drain();
        String request = "GET /v1/channels/c/events HTTP/1.1\nHost: h\n";

        assertThat(readUntil(send(request + "Accept: text/event-stream\n\n"), "\n\n"))
                .contains("200 OK", "text/event-stream", "shutting down")
                .containsPattern("\nretry: [12]\\d{3}\n");
        assertThat(readUntil(send(request + "\n"), "}}")).contains("503");
    }

    @Test
    void aDrainingServerAnswersOnlyTheCheckForLife() throws IOException {
        serve(10).drain();
        assertThat(readUntil(send("GET /readyz HTTP/1.1\nHost: h\n\n"), "}}")).contains("503", "shutting down");
        assertThat(readUntil(send("GET /healthz HTTP/1.1\nHost: h\n\n"), "done"))
                .contains("200");
    }
}
