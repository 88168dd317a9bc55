package dev.sluice.internal.sandbox;

import dev.sluice.api.port.Ports;
import dev.sluice.internal.concurrent.ServerClock;
import java.time.InstantSource;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;

/** What a server puts in front of its sandboxes, of either kind: a bound on each function's work, and its breaker. */
public final class SupervisedSandboxes implements Sandboxes {
    private final Sandboxes sandboxes;
    private final InstantSource clock;
    private final Set<SupervisedFunction> functions = ConcurrentHashMap.newKeySet();

    public SupervisedSandboxes(Sandboxes sandboxes, InstantSource clock) {
        this.sandboxes = sandboxes;
        this.clock = ServerClock.steady(clock);
    }

    @Override
    public CompletableFuture<LoadedFunction> load(Program program, Ports ports) {
        return sandboxes.load(program, ports).thenApply(loaded -> {
            SupervisedFunction function =
                    new SupervisedFunction(program.name(), loaded, new CircuitBreaker(clock), functions::remove);
            functions.add(function);
            return function;
        });
    }

    @Override
    public List<Restriction> restrictions() {
        return Stream.concat(
                        sandboxes.restrictions().stream(),
                        functions.stream().flatMap(each -> each.restriction().stream()))
                .toList();
    }

    @Override
    public String description() {
        return sandboxes.description();
    }

    @Override
    public void close() {
        sandboxes.close();
    }
}
