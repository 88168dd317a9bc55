package dev.sluice.internal.pipeline;

import dev.sluice.api.Json;
import dev.sluice.api.ModuleException;
import dev.sluice.api.port.Channels;
import dev.sluice.api.port.Grants;
import dev.sluice.api.port.KeyValue;
import dev.sluice.api.port.Log;
import dev.sluice.api.port.OutboundHttp;
import dev.sluice.api.port.Ports;
import dev.sluice.api.port.Publisher;
import dev.sluice.api.port.Scheduler;
import dev.sluice.api.port.Secrets;
import dev.sluice.api.port.State;
import dev.sluice.internal.manifest.AllowList;
import dev.sluice.internal.memory.MemoryAccount;
import dev.sluice.internal.sandbox.Sender;
import dev.sluice.internal.sandbox.WaitClock;
import java.time.InstantSource;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** The ports of one run. What it publishes is one hop further on. */
final class FunctionPorts implements Ports {
    private final Invoker.Shared shared;
    private final Run run;
    private final Lineage lineage;
    private final AllowList allowed;
    private final MemoryAccount.FunctionMemory memory;
    private final @Nullable WaitClock waits;
    private volatile boolean starved;

    // Guarded by this.
    private @Nullable FunctionState state;
    private boolean closed;

    FunctionPorts(
            Invoker.Shared shared, Run run, Lineage lineage, AllowList allowed, MemoryAccount.FunctionMemory memory) {
        this.shared = shared;
        this.run = run;
        this.lineage = lineage;
        this.allowed = allowed;
        this.memory = memory;
        // Nobody is waiting for an After function, so it can afford to wait.
        this.waits = run.event() != null && run.function().trigger().isAfter() ? new WaitClock() : null;
    }

    MemoryAccount.FunctionMemory memory() {
        return memory;
    }

    @Nullable
    WaitClock waits() {
        return waits;
    }

    @Override
    public Publisher publisher() {
        return this::send;
    }

    private CompletableFuture<Long> send(Publisher.Kind kind, String channel, Json message, Publisher.Options options) {
        ModuleException tooFar = checkHop(channel);
        if (tooFar != null) {
            return CompletableFuture.failedFuture(tooFar);
        }
        Publication publication = new Publication(Verb.of(kind), channel, message, options, Sender.LOCAL);
        if (publication.problem() == null) {
            lineage.observer().published(run, publication);
        }
        return shared.outbox()
                .publish(publication, lineage.sentByFunction(), run.function().name())
                .thenApply(receipt -> switch (receipt) {
                    case Receipt.Accepted accepted -> accepted.timetoken();
                    case Refusal refusal -> {
                        if (refusal.reason() == Refusal.Reason.NOT_STORED) {
                            noteStarved();
                        }
                        throw new ModuleException(refusal.message());
                    }
                });
    }

    @Override
    public Channels channels() {
        lineage.observer().usedServer(run, "history, presence or groups");
        return new FunctionChannels(shared.services(), memory.calls(), channel -> {
            requireHop(channel);
            return (place, event) -> shared.outbox()
                    .publish(
                            Publication.ofPresence(place, event, Sender.LOCAL),
                            lineage.sentByFunction(),
                            run.function().name());
        });
    }

    @Override
    public Grants grants() {
        lineage.observer().usedServer(run, "grants");
        return shared.services().grants();
    }

    @Override
    public Scheduler scheduler() {
        return new FunctionScheduler(shared.services(), run, lineage, this::requireHop, this::noteStarved);
    }

    @Override
    public synchronized State state() {
        if (state == null) {
            state = new FunctionState(shared.services().keyValue(), shared.updates(), this::noteStarved);
            if (closed) {
                state.close();
            }
        }
        return state;
    }

    /** For when the run has drained. */
    void close() {
        FunctionState used;
        synchronized (this) {
            closed = true;
            used = state;
        }
        if (used != null) {
            used.close();
        }
    }

    private void requireHop(String channel) {
        ModuleException tooFar = checkHop(channel);
        if (tooFar != null) {
            throw tooFar;
        }
    }

    private @Nullable ModuleException checkHop(String channel) {
        String refusal = shared.hopLimit().check(lineage, channel);
        if (refusal == null) {
            return null;
        }
        log().write(Log.Level.WARN, refusal);
        return new ModuleException(refusal);
    }

    @Override
    public Log log() {
        return (level, text) ->
                lineage.observer().logged(run, level, shared.mask().hide(text));
    }

    @Override
    public KeyValue keyValue() {
        return new FunctionValues(shared.services().keyValue(), this::noteStarved);
    }

    @Override
    public Secrets secrets() {
        return name -> shared.services().secrets().get(name).thenApply(secret -> {
            secret.ifPresent(shared.mask()::add);
            return secret;
        });
    }

    @Override
    public OutboundHttp http() {
        return request -> {
            boolean adaptive = waits != null && run.function().concurrency() == null;
            CompletableFuture<OutboundHttp.Response> reply = shared.services()
                    .network()
                    .send(request, new Network.Terms(allowed, memory.calls(), waits, adaptive));
            // The flag must be set before the script hears, and cancelling must still reach the call.
            CompletableFuture<OutboundHttp.Response> noted = reply.whenComplete((_, failure) -> {
                if (failure instanceof Network.NoRoomException
                        || (failure != null && failure.getCause() instanceof Network.NoRoomException)) {
                    noteStarved();
                }
            });
            var _ = noted.whenComplete((_, _) -> reply.cancel(false));
            return noted;
        };
    }

    void noteStarved() {
        starved = true;
    }

    /** Whether one of its calls has failed because the server had no room for it. */
    boolean wasStarved() {
        return starved;
    }

    @Override
    public InstantSource clock() {
        return shared.services().clock();
    }
}
