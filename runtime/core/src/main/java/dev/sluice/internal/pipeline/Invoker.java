package dev.sluice.internal.pipeline;

import dev.sluice.api.port.Ports;
import dev.sluice.internal.manifest.AllowList;
import dev.sluice.internal.manifest.FunctionSpec;
import dev.sluice.internal.memory.MemoryAccount;
import dev.sluice.internal.sandbox.Event;
import dev.sluice.internal.secrets.Mask;
import dev.sluice.internal.secrets.ServerCredentials;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Starts invocations, gives each its ports, and tells observers of them. Any thread may call it, and it never blocks. */
public final class Invoker {
    /**
     * Where a function's own publishes go. Messages cause invocations and invocations cause messages, and this is the
     * one place where that circle closes.
     */
    @FunctionalInterface
    interface Outbox {
        CompletableFuture<Receipt> publish(Publication publication, Lineage lineage, String function);
    }

    /** What the ports of all invocations share. */
    record Shared(Services services, Outbox outbox, Mask mask, HopLimit hopLimit, Updates updates) {}

    private final Shared shared;
    private final Lineage firstEvent;
    private final Map<String, MemoryAccount.FunctionMemory> memories = new ConcurrentHashMap<>();
    private final AtomicLong runs = new AtomicLong();
    private final AtomicLong undrained = new AtomicLong();
    private volatile Redaction redaction = new Redaction(ServerCredentials.NONE);

    Invoker(Services services, Observer observer, Outbox outbox) {
        this.shared = new Shared(services, outbox, new Mask(), new HopLimit(), new Updates(services.keyValue()));
        this.firstEvent = Lineage.first(observer);
    }

    /** The lineage of an event that nothing else has caused. */
    Lineage firstEvent() {
        return firstEvent;
    }

    /** The caller must be holding the function's deployment. The invocation then holds it until it has drained. */
    FunctionCall invoke(DeployedFunction function, Event sent, Lineage lineage) {
        Event event = redaction.forFunctions(sent);
        Run run = newRun(function.spec(), function.version(), event, lineage);
        FunctionPorts ports = new FunctionPorts(shared, run, lineage, function.allowed(), function.memory());
        FunctionCall call = new FunctionCall(run, ports, lineage.observer(), shared.mask());
        undrained.incrementAndGet();
        function.users().add();
        var _ = call.drainage().thenRun(() -> {
            function.users().remove();
            undrained.decrementAndGet();
        });
        lineage.observer().started(run);
        function.loaded().invoke(event, call);
        return call;
    }

    Ports portsOfTopLevelCode(FunctionSpec function, int version, AllowList allowed) {
        return new FunctionPorts(
                shared, newRun(function, version, null, firstEvent), firstEvent, allowed, memoryOf(function.name()));
    }

    MemoryAccount.FunctionMemory memoryOf(String function) {
        return memories.computeIfAbsent(
                function, _ -> shared.services().memory().newFunction());
    }

    void forgetAllBut(List<FunctionSpec> functions) {
        memories.keySet().retainAll(functions.stream().map(FunctionSpec::name).collect(Collectors.toSet()));
    }

    private Run newRun(FunctionSpec function, int version, @Nullable Event event, Lineage lineage) {
        return new Run(runs.incrementAndGet(), function, version, event, lineage.fromFunction(), System.nanoTime());
    }

    /** What logs and failures pass through before any observer sees them. It learns each secret that is read. */
    public Mask mask() {
        return shared.mask();
    }

    /** From now on these reach no function, job or log. */
    public void withhold(ServerCredentials credentials) {
        redaction = new Redaction(credentials);
        credentials.distinctive().forEach(mask()::add);
    }

    Redaction redaction() {
        return redaction;
    }

    Outbox outbox() {
        return shared.outbox();
    }

    public Updates updates() {
        return shared.updates();
    }

    public HopLimit hopLimit() {
        return shared.hopLimit();
    }

    /** Whether every invocation has drained. */
    public boolean isIdle() {
        return undrained.get() == 0;
    }
}
