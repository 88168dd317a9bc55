package dev.sluice.internal.outbound;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.sluice.api.ModuleException;
import dev.sluice.api.port.OutboundHttp;
import dev.sluice.internal.manifest.AllowList;
import dev.sluice.internal.memory.MemoryAccount;
import dev.sluice.internal.names.Host;
import dev.sluice.internal.pipeline.Network;
import dev.sluice.internal.pipeline.SimulatedHosts;
import dev.sluice.internal.script.VirtualClock;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.ConnectException;
import java.net.InetAddress;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/**
 * The server's client, with hosts that a test makes up in place of sockets. A call runs to its end at once on the caller's
 * thread, and its result is then held back for as much of the test's time as the hosts took.
 */
public final class SimulatedNetwork implements Network {
    /** The client's own clock keeps real time, which must play no part. */
    private static final Duration NEVER = Duration.ofDays(1);

    private final SimulatedHosts hosts;
    private final VirtualClock clock;

    public SimulatedNetwork(SimulatedHosts hosts, VirtualClock clock) {
        this.hosts = hosts;
        this.clock = clock;
    }

    /** A URL as the client would send it, or else as it is. */
    public static String asSent(String url) {
        try {
            return HttpUrl.parse(url).toString();
        } catch (ModuleException e) {
            return url;
        }
    }

    @Override
    public CompletableFuture<OutboundHttp.Response> send(OutboundHttp.Request request, Terms terms) {
        MockWire wire = new MockWire(request);
        CompletableFuture<OutboundHttp.Response> outcome = run(request, terms.allowed(), wire);
        if (wire.taken.isZero()) {
            return outcome;
        }
        CompletableFuture<Boolean> timer = new CompletableFuture<>();
        CompletableFuture<OutboundHttp.Response> result = timer.thenCompose(_ -> outcome);
        var _ = result.whenComplete((_, _) -> timer.cancel(false));
        clock.setTimer(timer, wire.taken.toMillis());
        return result;
    }

    private CompletableFuture<OutboundHttp.Response> run(
            OutboundHttp.Request request, AllowList allowed, MockWire wire) {
        // With connections and memory of its own, the call has nothing to block for.
        HttpCall.Means means = new HttpCall.Means(wire, new HostTurns(1, System::nanoTime), new CallSlots(1));
        Terms terms = new Terms(allowed, MemoryAccount.ofHeap().newFunction().calls(), null, false);
        OutboundHttp.Request untimed = new OutboundHttp.Request(
                request.method(), request.url(), request.headers(), request.body(), NEVER, request.followRedirects());
        try (HttpCall call = new HttpCall(means, untimed, terms)) {
            return completedFuture(call.run());
        } catch (ModuleException e) {
            hosts.failed(request, e);
            return failedFuture(e);
        }
    }

    /** Carries the hops of one call. */
    private final class MockWire implements HopSender {
        private final OutboundHttp.Request request;
        private Duration taken = Duration.ZERO;
        private int hops;

        MockWire(OutboundHttp.Request request) {
            this.request = request;
        }

        @Override
        public <T> T send(Hop hop, AllowList allowed, ReplyReader<T> reader) throws IOException, InterruptedException {
            String url = hop.url().toString();
            SimulatedHosts.Asked asked = new SimulatedHosts.Asked(
                    hop.method(), url, hops++ == 0 ? request.url() : url, hop.headers(), hop.body());
            knownAddress(hop.url().host()).ifPresent(address -> guard(hop.url(), address, allowed, asked));
            SimulatedHosts.Answer answer = hosts.answer(asked);
            switch (answer) {
                case SimulatedHosts.Answer.Silence _ -> throw timeOut();
                case SimulatedHosts.Answer.Refused(Duration delay) -> {
                    take(delay);
                    throw new HostClient.Unreached(new ConnectException());
                }
                case SimulatedHosts.Answer.Bytes(byte[] bytes, Duration delay) -> {
                    take(delay);
                    ReplyStream reply = new ReplyStream(
                            new ByteArrayInputStream(bytes), hop.method().equals("HEAD"));
                    try {
                        return reader.read(reply.readHead(), reply);
                    } catch (UncheckedIOException e) {
                        throw new IOException(e);
                    }
                }
            }
        }

        private void guard(HttpUrl url, InetAddress address, AllowList allowed, SimulatedHosts.Asked asked) {
            try {
                Guard.permitted(url, List.of(address), allowed);
            } catch (ModuleException refusal) {
                if (!AddressKind.of(address).isHost() || !hosts.overrules(asked, refusal)) {
                    throw refusal;
                }
            }
        }

        private void take(Duration delay) {
            taken = taken.plus(delay);
            if (taken.compareTo(request.timeout()) >= 0) {
                throw timeOut();
            }
        }

        private ModuleException timeOut() {
            taken = request.timeout();
            return CallClock.noAnswer(HttpUrl.parse(request.url()), request.timeout());
        }
    }

    /** Without a resolver, any other name is taken to be public. */
    private static Optional<InetAddress> knownAddress(Host host) {
        boolean isLocal = host.name().equals("localhost") || host.name().endsWith(".localhost");
        return Optional.ofNullable(isLocal ? InetAddress.ofLiteral("127.0.0.1") : host.address());
    }
}
