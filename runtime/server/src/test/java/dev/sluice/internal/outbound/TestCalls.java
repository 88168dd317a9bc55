package dev.sluice.internal.outbound;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.sluice.api.ModuleException;
import dev.sluice.api.port.OutboundHttp.Request;
import dev.sluice.api.port.OutboundHttp.Response;
import dev.sluice.internal.manifest.AllowList;
import dev.sluice.internal.memory.MemoryAccount;
import dev.sluice.internal.pipeline.Network.Terms;
import dev.sluice.internal.sandbox.WaitClock;
import dev.sluice.testing.Futures;
import java.net.UnknownHostException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** Requests to loopback, and what became of them. */
final class TestCalls {
    static final AllowList ALLOWED = new AllowList(List.of(AllowList.Rule.parse("127.0.0.1")));
    static final Duration AMPLE = Duration.ofMinutes(2);

    static final Resolver NO_NAMES = name -> {
        throw new UnknownHostException(name);
    };

    private TestCalls() {}

    static Request get(String url) {
        return request("GET", url, 0, AMPLE);
    }

    static Request request(String method, String url, int bodyBytes, Duration timeout) {
        return new Request(method, url, List.of(), new byte[bodyBytes], timeout, true);
    }

    static Terms urgent() {
        return new Terms(ALLOWED, plenty(), null, false);
    }

    static Terms patient(WaitClock waits) {
        return new Terms(ALLOWED, plenty(), waits, false);
    }

    static MemoryAccount.Holder plenty() {
        return MemoryAccount.ofHeap().newHolder(MemoryAccount.Use.CALLS);
    }

    /** Completes when the clock is first told of a wait. */
    static CompletableFuture<Boolean> firstWait(WaitClock waits) {
        CompletableFuture<Boolean> begun = new CompletableFuture<>();
        waits.watch(begun::complete);
        return begun;
    }

    static String text(CompletableFuture<Response> call) {
        return new String(Futures.await(call).body(), UTF_8);
    }

    static String failure(CompletableFuture<Response> call) {
        Throwable thrown = catchThrowable(() -> Futures.await(call));
        assertThat(thrown).hasCauseInstanceOf(ModuleException.class);
        return thrown.getCause().getMessage();
    }
}
