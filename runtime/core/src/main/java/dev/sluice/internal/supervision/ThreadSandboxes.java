package dev.sluice.internal.supervision;

import dev.sluice.api.port.Ports;
import dev.sluice.internal.concurrent.Threads;
import dev.sluice.internal.sandbox.LoadedFunction;
import dev.sluice.internal.sandbox.Program;
import dev.sluice.internal.sandbox.Restriction;
import dev.sluice.internal.sandbox.Sandboxes;
import dev.sluice.internal.sandbox.SimulatedTime;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.SynchronousQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import org.slf4j.LoggerFactory;

/** Sandboxes on threads of this process. */
public final class ThreadSandboxes implements Sandboxes {
    /** Fixed, so that how deep a script can recurse does not depend on the platform. */
    private static final long STACK_BYTES = 8 << 20;

    private final ScriptEngine engine;
    private final Threads threads = new Threads("sandbox", STACK_BYTES);

    /** A sandbox holds at most one thread and the pool grows to fit, so a runaway never keeps another waiting. */
    private final ThreadPoolExecutor pool =
            new ThreadPoolExecutor(0, Integer.MAX_VALUE, 1, TimeUnit.MINUTES, new SynchronousQueue<>(), threads);

    private final Watchdog watchdog;

    /** Closing this closes the engine. */
    public ThreadSandboxes(ScriptEngine engine) {
        this(engine, SpareCores.none());
    }

    public ThreadSandboxes(ScriptEngine engine, SpareCores spareCores) {
        this.engine = engine;
        watchdog = new Watchdog(engine.debugger(), spareCores);
    }

    @Override
    public CompletableFuture<LoadedFunction> load(Program program, Ports ports) {
        SimulatedTime time =
                program.fixedMillis() != null && ports.clock() instanceof SimulatedTime given ? given : null;
        return new SandboxPool(
                        program,
                        engine.prepare(program),
                        ports,
                        time == null ? pool : time.counting(pool),
                        watchdog,
                        time)
                .load();
    }

    @Override
    public List<Restriction> restrictions() {
        return watchdog.stuckFunctions().stream()
                .map(name -> new Restriction(name, Restriction.Kind.QUARANTINED))
                .toList();
    }

    @Override
    public String description() {
        return engine.description();
    }

    /** Ends the invocations that are under way. */
    @Override
    public void close() {
        boolean allStopped = watchdog.stopAll();
        Threads.releaseWhenIdle(pool);
        if (allStopped) {
            engine.close();
            threads.awaitEnd();
        } else {
            LoggerFactory.getLogger(ThreadSandboxes.class)
                    .warn("These functions will not stop, and keep their threads: {}", watchdog.stuckFunctions());
        }
    }
}
