package dev.sluice.internal.http;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.sluice.internal.memory.MemoryAccount;
import io.vertx.core.Vertx;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class AdmissionTest {
    private final AtomicLong millis = new AtomicLong();
    private final Vertx vertx = Vertx.vertx();
    private final List<Socket> sockets = new ArrayList<>();
    private WebServer server;

    private Admission serve(int maxConnections) throws IOException {
        Admission admission =
                new Admission(maxConnections, new Capacity(MemoryAccount.ofHeap(), Runnable::run, millis::get));
        server = WebServer.start(vertx, "127.0.0.1", 0, null, admission, List.of(router -> {
            router.route("/stream")
                    .handler(routing -> routing.response().setChunked(true).write("open"));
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

    @Test
    void aDrainingServerAnswersOnlyTheCheckForLife() throws IOException {
        serve(10).drain();
        assertThat(readUntil(send("GET /readyz HTTP/1.1\nHost: h\n\n"), "}}")).contains("503", "shutting down");
        assertThat(readUntil(send("GET /healthz HTTP/1.1\nHost: h\n\n"), "done"))
                .contains("200");
    }
}
