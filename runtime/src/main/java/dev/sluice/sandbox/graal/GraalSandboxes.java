package dev.sluice.sandbox.graal;

import dev.sluice.api.SluiceModule;
import dev.sluice.api.port.Ports;
import dev.sluice.sandbox.Concern;
import dev.sluice.sandbox.LoadedFunction;
import dev.sluice.sandbox.Program;
import dev.sluice.sandbox.Sandboxes;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import org.slf4j.LoggerFactory;

/** Sandboxes on threads of this process, sharing one engine and so one body of compiled code. */
public final class GraalSandboxes implements Sandboxes {
    /** Fixed, so that how deep a script can recurse does not depend on the platform. */
    private static final long STACK_BYTES = 8 << 20;

    private final CompletableFuture<SharedEngine> engine = SharedEngine.take();

    /** A sandbox holds at most one thread and the pool grows to fit, so a runaway never keeps another waiting. */
    private final ExecutorService threads = Executors.newCachedThreadPool(Thread.ofPlatform()
            .name("sandbox-", 1)
            .stackSize(STACK_BYTES)
            .daemon()
            .factory());

    private final Watchdog watchdog = new Watchdog();
    private final Facilities facilities;

    public GraalSandboxes(Iterable<SluiceModule> modules) {
        facilities = new Facilities(engine, new ModuleCatalog(modules), threads, watchdog);
    }

    /** Does the slow part of making the next of these in the background. */
    public static void prepare() {
        SharedEngine.prepare();
    }

    /** Says so if the compiler, which a long-running command counts on, did not load. */
    public void warnUnlessCompiling() {
        var _ = engine.thenAccept(shared -> {
            if (!shared.compiles()) {
                LoggerFactory.getLogger(GraalSandboxes.class)
                        .warn("The Graal compiler did not load, so functions are interpreted, which is slower."
                                + " It needs a HotSpot JDK from 25.0.1 on.");
            }
        });
    }

    @Override
    public CompletableFuture<LoadedFunction> load(Program program, Ports ports) {
        return new GraalFunction(facilities, program, ports).load();
    }

    @Override
    public List<Concern> concerns() {
        return watchdog.stuckFunctions().stream()
                .map(name -> new Concern(name, Concern.Measure.QUARANTINED))
                .toList();
    }

    @Override
    public String description() {
        return engine.join().compiles() ? "GraalJS with the Graal compiler" : "GraalJS, interpreted";
    }

    @Override
    public void close() {
        watchdog.close();
    }
}
