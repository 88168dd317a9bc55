package dev.sluice.internal.outbound;

import static dev.sluice.internal.outbound.TestCalls.ALLOWED;
import static dev.sluice.internal.outbound.TestCalls.failure;
import static dev.sluice.internal.outbound.TestCalls.firstWait;
import static dev.sluice.internal.outbound.TestCalls.get;
import static dev.sluice.internal.outbound.TestCalls.patient;
import static dev.sluice.internal.outbound.TestCalls.request;
import static dev.sluice.internal.outbound.TestCalls.text;
import static dev.sluice.internal.outbound.TestCalls.urgent;
import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.api.port.OutboundHttp.Request;
import dev.sluice.api.port.OutboundHttp.Response;
import dev.sluice.internal.outbound.RawService.Asked;
import dev.sluice.internal.pipeline.Network.Terms;
import dev.sluice.internal.sandbox.WaitClock;
import dev.sluice.testing.Futures;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class CallWaitingTest {
    private final WaitClock waits = new WaitClock();

    @AutoClose
    private final HttpNetwork network = new HttpNetwork(TestCalls.NO_NAMES, 16, 1);

    @AutoClose
    private final RawService service;

    CallWaitingTest() throws IOException {
        service = new RawService();
    }

    @Test
    void waitingForAConnectionCountsOnlyWhenSomeoneIsWaitingForTheFunction() throws Exception {
        var _ = network.send(get(service.url("/holder")), urgent());
        Asked holder = service.next();
        Request brief = request("GET", service.url("/brief"), 0, Duration.ofMillis(500));
        var waiting = firstWait(waits);
        var patient = network.send(brief, patient(waits));
        Futures.await(waiting);

        assertThat(failure(network.send(brief, urgent())))
                .endsWith("reached the timeout of 500 ms after waiting for a free connection");
        assertThat(patient).isNotDone();
        holder.answer();
        // Its clock runs again once it has a connection.
        assertThat(failure(patient)).endsWith("did not answer within the timeout of 500 ms");
        assertThat(waits.nanos()).isPositive().isEqualTo(waits.nanos());
    }

    @Test
    void cancellingEndsAWait() throws Exception {
        var _ = network.send(get(service.url("/holder")), urgent());
        Asked holder = service.next();
        var waiting = firstWait(waits);
        var cancelled = network.send(get(service.url("/cancelled")), patient(waits));
        Futures.await(waiting);
        CompletableFuture<Boolean> stillWaiting = new CompletableFuture<>();
        waits.watch(stillWaiting::complete);
        cancelled.cancel(false);
        assertThat(Futures.await(stillWaiting)).isFalse();

        var _ = network.send(get(service.url("/next")), patient(waits));
        holder.answer();
        assertThat(service.next().path()).isEqualTo("/next");
    }

    @Test
    void patientCallsWaitForASlotAndLeaveSomeForTheOthers() throws Exception {
        try (HttpNetwork small = new HttpNetwork(TestCalls.NO_NAMES, 2, 8)) {
            var _ = small.send(get(service.url("/first")), patient(waits));
            Asked first = service.next();
            var waiting = firstWait(waits);
            var second = small.send(get(service.url("/second")), patient(waits));
            Futures.await(waiting);
            var _ = small.send(get(service.url("/urgent")), urgent());
            assertThat(service.next().path()).isEqualTo("/urgent");
            assertThat(failure(small.send(get(service.url("/")), urgent()))).endsWith("2 requests under way already");
            first.answer();
            service.next().answer();
            assertThat(text(second)).isEqualTo("/second");
        }
    }

    @Test
    void anAdaptiveBurstStartsSmallAndWidens() throws Exception {
        try (HttpNetwork wide = new HttpNetwork(TestCalls.NO_NAMES)) {
            Terms adaptive = new Terms(ALLOWED, TestCalls.plenty(), waits, true);
            var waiting = firstWait(waits);
            List<CompletableFuture<Response>> calls = new ArrayList<>();
            for (int i = 0; i < 3 * HostWindow.INITIAL; i++) {
                calls.add(wide.send(get(service.url("/")), adaptive));
            }
            Futures.await(waiting);
            answerTogether(HostWindow.INITIAL);
            answerTogether(2 * HostWindow.INITIAL);
            calls.forEach(call -> assertThat(text(call)).isEqualTo("/"));
        }
    }

    @Test
    void closingEndsEveryCall() throws Exception {
        var sent = network.send(get(service.url("/")), urgent());
        service.next();
        var queued = network.send(get(service.url("/")), patient(waits));
        network.close();
        assertThat(List.of(sent, queued, network.send(get(service.url("/")), urgent())))
                .allSatisfy(call -> assertThat(failure(call)).isEqualTo("the server is stopping"));
    }

    private void answerTogether(int count) throws Exception {
        List<Asked> underWay = new ArrayList<>();
        while (underWay.size() < count) {
            underWay.add(service.next());
        }
        for (Asked asked : underWay) {
            asked.answer();
        }
    }
}
