package dev.sluice.internal.outbound;

import static dev.sluice.internal.outbound.TestCalls.ALLOWED;
import static dev.sluice.internal.outbound.TestCalls.failure;
import static dev.sluice.internal.outbound.TestCalls.firstWait;
import static dev.sluice.internal.outbound.TestCalls.get;
import static dev.sluice.internal.outbound.TestCalls.request;
import static dev.sluice.internal.outbound.TestCalls.text;
import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.internal.memory.MemoryAccount;
import dev.sluice.internal.memory.MemoryAccount.Reservation;
import dev.sluice.internal.memory.MemoryAccount.Use;
import dev.sluice.internal.outbound.RawService.Asked;
import dev.sluice.internal.pipeline.Network.Terms;
import dev.sluice.internal.sandbox.WaitClock;
import dev.sluice.testing.Futures;
import dev.sluice.testing.MockService;
import java.io.IOException;
import java.io.OutputStream;
import java.time.Duration;
import java.util.stream.IntStream;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ReplyMemoryTest {
    private static final int SHARE = 18 << 20;

    private final MemoryAccount account = new MemoryAccount(3L * SHARE);
    private final MemoryAccount.Holder holder = account.newHolder(Use.CALLS);
    private final WaitClock waits = new WaitClock();
    private final Terms urgent = new Terms(ALLOWED, holder, null, false);
    private final Terms patient = new Terms(ALLOWED, holder, waits, false);

    @AutoClose
    private final HttpNetwork network = new HttpNetwork(TestCalls.NO_NAMES);

    @AutoClose
    private final RawService service;

    ReplyMemoryTest() throws IOException {
        service = new RawService();
    }

    /** The whole share can be had only once every byte has been given back. */
    @AfterEach
    void nothingIsLeftHeld() {
        var all = holder.reserve(SHARE);
        while (!all.isDone() && !Thread.currentThread().isInterrupted()) {
            account.serveWaiters();
            Thread.onSpinWait();
        }
        Futures.await(all).close();
        assertThat(account.hasWaiters(Use.CALLS)).isFalse();
    }

    @Test
    void aReplyIsHeldUntilItsResultIsComplete() throws Exception {
        var call = network.send(get(service.url("/four")), urgent);
        var held = call.thenApply(_ -> account.held());
        service.next().answer();
        assertThat(Futures.await(held)).isEqualTo("/four".length());
    }

    @ParameterizedTest
    @ValueSource(strings = {"length", "chunked", "gzip"})
    void manyLargeRepliesTakeTurns(String form) {
        int size = 3_000_000;
        byte[] piece = new byte[size / 100];
        try (MockService large = new MockService().on("/large", exchange -> {
            if (form.equals("gzip")) {
                exchange.getResponseHeaders().add("Content-Encoding", "gzip");
            }
            exchange.sendResponseHeaders(200, form.equals("length") ? size : 0);
            try (OutputStream out = form.equals("gzip")
                    ? new GZIPOutputStream(exchange.getResponseBody())
                    : exchange.getResponseBody()) {
                for (int i = 0; i < 100; i++) {
                    out.write(piece);
                }
            }
        })) {
            var calls = IntStream.range(0, 16)
                    .mapToObj(_ ->
                            network.send(get(large.url() + "/large"), patient).thenApply(reply -> reply.body().length))
                    .toList();
            assertThat(calls).map(Futures::await).containsOnly(size);
        }
    }

    @Test
    void aPatientCallWaitsForMemory() throws Exception {
        Reservation taken = holder.charge(SHARE);
        var waiting = firstWait(waits);
        var call = network.send(get(service.url("/late")), patient);
        service.next().answer();
        Futures.await(waiting);
        assertThat(call).isNotDone();
        taken.close();
        assertThat(text(call)).isEqualTo("/late");
    }

    @Test
    void aTimeoutSpentWaitingForMemorySaysSo() throws Exception {
        try (Reservation _ = holder.charge(SHARE);
                RawService prompt = new RawService(Asked::answer)) {
            assertThat(failure(network.send(request("GET", prompt.url("/"), 0, Duration.ofSeconds(1)), urgent)))
                    .endsWith("after waiting for memory to hold the reply");
        }
    }

    @Test
    void aSmallReplyOfUnknownLengthNeedsNoRoomForALargeOne() throws Exception {
        try (Reservation _ = holder.charge(SHARE - 100)) {
            var call = network.send(get(service.url("/")), urgent);
            service.next().send("HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\n2\r\nok\r\n0\r\n\r\n");
            assertThat(text(call)).isEqualTo("ok");
        }
    }

    @Test
    void aFailureGivesItsMemoryBack() throws Exception {
        var call = network.send(get(service.url("/")), urgent);
        Asked asked = service.next();
        asked.send("HTTP/1.1 200 OK\r\nContent-Length: 1000000\r\n\r\nshort");
        asked.socket().close();
        assertThat(failure(call)).contains("closed the connection");
    }

    @Test
    void cancellingGivesUpTheWaitForMemory() throws Exception {
        try (Reservation _ = holder.charge(SHARE)) {
            var waiting = firstWait(waits);
            var call = network.send(get(service.url("/")), patient);
            service.next().answer();
            Futures.await(waiting);
            call.cancel(false);
        }
    }
}
