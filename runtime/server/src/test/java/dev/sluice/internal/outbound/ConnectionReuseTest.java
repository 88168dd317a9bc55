package dev.sluice.internal.outbound;

import static dev.sluice.internal.outbound.RawService.ok;
import static dev.sluice.internal.outbound.TestCalls.AMPLE;
import static dev.sluice.internal.outbound.TestCalls.failure;
import static dev.sluice.internal.outbound.TestCalls.get;
import static dev.sluice.internal.outbound.TestCalls.request;
import static dev.sluice.internal.outbound.TestCalls.text;
import static dev.sluice.internal.outbound.TestCalls.urgent;
import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.api.port.OutboundHttp.Request;
import dev.sluice.api.port.OutboundHttp.Response;
import dev.sluice.internal.outbound.RawService.Asked;
import dev.sluice.testing.Futures;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** With one connection for each host, a call gets the connection of the one before unless that was closed. */
class ConnectionReuseTest {
    private static final String BROKEN = "closed the connection, or did not answer in HTTP";

    @AutoClose
    private final HttpNetwork network = new HttpNetwork(TestCalls.NO_NAMES, 256, 1);

    @AutoClose
    private final RawService service;

    ConnectionReuseTest() throws IOException {
        service = new RawService();
    }

    @ParameterizedTest
    @ValueSource(ints = {100, 102, 103, 199})
    void anInterimReplyIsPassedOver(int status) throws Exception {
        for (String path : List.of("/a", "/b", "/c")) {
            var call = send(get(service.url(path)));
            Asked asked = service.next();
            asked.send("HTTP/1.1 " + status + " Wait\r\nLink: </x>\r\n\r\n");
            asked.send("HTTP/1.1 " + status + " Wait\r\n\r\n" + ok(path));
            assertThat(text(call)).isEqualTo(path);
        }
        assertThat(service.connections()).isOne();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "HTTP/1.1 204 No Content\r\n\r\n",
                "HTTP/1.1 304 Not Modified\r\n\r\n",
                "HTTP/1.1 500\r\nContent-Length: 0\r\n\r\n",
                "HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\n1;x=y\r\na\r\n0\r\nTrailing: t\r\n\r\n"
            })
    void aSoundConnectionIsKept(String reply) throws Exception {
        var call = send(get(service.url("/")));
        service.next().send(reply);
        Futures.await(call);
        assertNextCallWorks();
        assertThat(service.connections()).isOne();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "HTTP/1.1 101 Switching Protocols\r\nUpgrade: websocket\r\nConnection: upgrade\r\n\r\n",
                "HTTP/1.1 101 Switching Protocols\r\n\r\nHTTP/1.1 200 OK\r\nContent-Length: 0\r\n\r\n",
                "HTTP/1.1 200 OK\r\nContent-Length: 1\r\nContent-Length: 2\r\n\r\nab",
                "HTTP/1.1 200 OK\r\nContent-Length: -1\r\n\r\n",
                "HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\nzz\r\n"
            })
    void whatIsNotAReplyFailsOnlyItsOwnCall(String reply) throws Exception {
        var call = send(get(service.url("/")));
        service.next().send(reply);
        assertThat(failure(call)).endsWith(BROKEN);
        assertNextCallHasANewConnection();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "",
                "HTTP/1.1 102 Processing\r\n\r\n",
                "HTTP/1.1 200 OK\r\nContent-Le",
                "HTTP/1.1 200 OK\r\nContent-Length: 9\r\n\r\nhalf",
                "HTTP/1.1 200 OK\r\nContent-Length: 9\r\nContent-Encoding: gzip\r\n\r\n\037",
                "HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\n4\r\nhalf\r\n"
            })
    void anEarlyCloseFailsOnlyItsOwnCall(String reply) throws Exception {
        var call = send(get(service.url("/")));
        Asked asked = service.next();
        asked.send(reply);
        asked.socket().close();
        assertThat(failure(call)).endsWith(BROKEN);
        assertNextCallHasANewConnection();
    }

    @Test
    void aBodyWithNoLengthEndsWithItsConnection() throws Exception {
        var call = send(get(service.url("/")));
        Asked asked = service.next();
        asked.send("HTTP/1.1 200 OK\r\n\r\nall of it");
        asked.socket().close();
        assertThat(text(call)).isEqualTo("all of it");
        assertNextCallHasANewConnection();
    }

    @ParameterizedTest
    @ValueSource(strings = {"HTTP/1.1 200 OK\r\nContent-Length: 5\r\n\r\nstale", "HTTP/1.1 200 OK\r\n", "H", "\r\n"})
    void surplusThatComesWhileIdleEndsReuseForTheHost(String surplus) throws Exception {
        var call = send(get(service.url("/first")));
        Asked asked = service.next();
        asked.answer();
        assertThat(text(call)).isEqualTo("/first");
        asked.send(surplus);
        assertNextCallHasANewConnection();
        assertNextCallHasANewConnection();
    }

    @ParameterizedTest
    @ValueSource(strings = {"HTTP/1.1 200 OK\r\nContent-Length: 5\r\n\r\nstale", "HTTP/1.1 200 OK\r\n", "H", "\r\n"})
    void concurrentCallersEachGetTheirOwnReplyFromAHostThatSendsSurplus(String surplus) throws Exception {
        try (HttpNetwork shared = new HttpNetwork(TestCalls.NO_NAMES, 256, 4);
                RawService sloppy = new RawService(asked -> asked.send("HTTP/1.1 102 Processing\r\n\r\n"
                        + ok(asked.path()) + (asked.path().endsWith("7") ? surplus : "")))) {
            var calls = IntStream.range(0, 60)
                    .mapToObj(i -> shared.send(request("POST", sloppy.url("/" + i), 0, AMPLE), urgent()))
                    .toList();
            for (int i = 0; i < calls.size(); i++) {
                assertThat(text(calls.get(i))).isEqualTo("/" + i);
            }
        }
    }

    @ParameterizedTest
    @CsvSource({
        "HEAD, 200, Content-Length: 4",
        "HEAD, 200, X: y",
        "GET, 204, Content-Length: 4",
        "GET, 304, Content-Length: 4",
        "GET, 304, Transfer-Encoding: chunked"
    })
    void aBodyThatIsForbiddenButMayYetComeEndsTheConnection(String method, int status, String header) throws Exception {
        var call = send(request(method, service.url("/"), 0, AMPLE));
        service.next().send("HTTP/1.1 " + status + " X\r\n" + header + "\r\n\r\n");
        assertThat(text(call)).isEmpty();
        assertNextCallHasANewConnection();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "HTTP/1.1 204 No Content\r\n\r\nbody",
                "HTTP/1.0 200 OK\r\nContent-Length: 0\r\n\r\n",
                "HTTP/1.1 200 OK\r\nConnection: close\r\nContent-Length: 0\r\n\r\n",
                "HTTP/1.1 200 OK\r\nKeep-Alive: timeout=0\r\nContent-Length: 0\r\n\r\n",
                "HTTP/1.1 200 OK\r\nContent-Length: 9\r\nTransfer-Encoding: chunked\r\n\r\n0\r\n\r\n"
            })
    void otherRepliesThatEndTheConnection(String reply) throws Exception {
        var call = send(get(service.url("/")));
        service.next().send(reply);
        Futures.await(call.handle((_, _) -> true));
        assertNextCallHasANewConnection();
    }

    @Test
    void aReplyBeforeTheBodyWasSentIsGivenAndEndsTheConnection() throws Exception {
        CountDownLatch over = new CountDownLatch(1);
        try (RawService hasty = new RawService(asked -> {
            asked.answer();
            over.await();
        })) {
            assertThat(text(send(request("POST", hasty.url("/large"), ReplyBodies.MAX_BYTES, AMPLE))))
                    .isEqualTo("/large");
            assertThat(text(send(get(hasty.url("/next"))))).isEqualTo("/next");
            assertThat(hasty.connections()).isEqualTo(2);
        } finally {
            over.countDown();
        }
    }

    @Test
    void theReplyToACancelledCallGoesToNobody() throws Exception {
        var call = send(get(service.url("/")));
        service.next().send("HTTP/1.1 200 OK\r\nContent-Length: 9\r\n\r\nhalf");
        call.cancel(false);
        assertNextCallHasANewConnection();
    }

    @Test
    void theReplyToACallThatTimedOutGoesToNobody() throws Exception {
        try (RawService late = new RawService(asked -> {
            if (asked.path().equals("/next")) {
                asked.answer();
            }
        })) {
            assertThat(failure(send(request("GET", late.url("/"), 0, Duration.ofMillis(50)))))
                    .contains("did not answer");
            assertThat(text(send(get(late.url("/next"))))).isEqualTo("/next");
        }
    }

    @Test
    void aCloseWhileIdleFailsNobody() throws Exception {
        assertNextCallWorks().socket().shutdownOutput();
        assertNextCallHasANewConnection();
    }

    @Test
    void onlyAReadIsRepeatedWhenACloseCrossesIt() throws Exception {
        assertNextCallWorks();
        var read = send(get(service.url("/read")));
        service.next().socket().close();
        service.next().answer();
        assertThat(text(read)).isEqualTo("/read");

        var write = send(request("POST", service.url("/write"), 0, AMPLE));
        service.next().socket().close();
        assertThat(failure(write)).endsWith(BROKEN);
    }

    private void assertNextCallHasANewConnection() throws Exception {
        int before = service.connections();
        assertNextCallWorks();
        assertThat(service.connections()).isEqualTo(before + 1);
    }

    /** It is a POST, so that a second try cannot hide a failure. */
    private Asked assertNextCallWorks() throws Exception {
        var call = send(request("POST", service.url("/next"), 0, AMPLE));
        Asked asked = service.next();
        asked.answer();
        assertThat(text(call)).isEqualTo("/next");
        return asked;
    }

    private CompletableFuture<Response> send(Request request) {
        return network.send(request, urgent());
    }
}
