package dev.sluice.internal.graal;

import com.oracle.truffle.api.Truffle;
import com.oracle.truffle.runtime.OptimizedTruffleRuntime;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.locks.LockSupport;
import java.util.function.IntSupplier;
import org.graalvm.polyglot.Engine;

/**
 * Lets the Graal compiler go before HotSpot's, so that hot scripts are compiled sooner.
 *
 * <p>HotSpot first runs hot Java in a slow form that gathers a profile, and then spends seconds on optimising it. While
 * scripts wait to be compiled, the hot Java is the interpreter and the Graal compiler, and both are about to go quiet.
 * HotSpot puts profiling off by itself when its own queue is long. This tells it that every queue is too long, for as
 * long as the engine's is. It changes when code is optimised, and nothing else.
 */
final class EngineCompilers {
    /** The launcher sets this when it loads the compiler. An embedder's JVM is left as it is. */
    static final boolean IS_EXPECTED = System.getProperty("sluice.compiler", "").equals("true")
            && ModuleLayer.boot().findModule("org.graalvm.truffle.compiler").isPresent();

    /** The lengths of HotSpot's own queue above which it stops profiling, and at which it starts again. */
    static final List<String> QUEUE_LIMITS = List.of("Tier3DelayOn", "Tier3DelayOff");

    private static final Duration LOOK = Duration.ofMillis(100);

    /** Fewer than this are the trickle of a server that is warm. */
    private static final int BACKLOG = 3;

    /** A queue that is filling is empty now and then. */
    private static final int QUIET_LOOKS = 5;

    /** What only starts the server is not worth optimising either. */
    private static final int STARTING_LOOKS = 30;

    /** However many scripts keep coming, the server's own code gets its turn. */
    private static final int MAX_HELD_LOOKS = 300;

    private static final int TURN_LOOKS = 100;

    private final IntSupplier waiting;
    private int looks;
    private int quiet;
    private int held;

    EngineCompilers(IntSupplier waiting) {
        this.waiting = waiting;
    }

    /** The engine's own choice for up to three cores is one thread, which under load gets a quarter of the CPU. */
    static void configure(Engine.Builder engine) {
        if (Runtime.getRuntime().availableProcessors() < 4
                && System.getProperty("polyglot.engine.CompilerThreads") == null) {
            engine.option("engine.CompilerThreads", "2");
        }
    }

    /** For the rest of the process's life, so only for a JVM that is Sluice's own. */
    static void start(CompletableFuture<SharedEngine> engine) {
        Thread.ofPlatform().name("compiler-turns").daemon().start(() -> {
            List<HotSpotFlag> limits = QUEUE_LIMITS.stream()
                    .flatMap(name -> HotSpotFlag.named(name).stream())
                    .toList();
            EngineCompilers turns = new EngineCompilers(() -> engine.isDone() ? queueSize() : 0);
            while (limits.size() == QUEUE_LIMITS.size()) {
                limits.forEach(turns.look() ? limit -> limit.set(-1) : HotSpotFlag::restore);
                LockSupport.parkNanos(LOOK.toNanos());
            }
        });
    }

    private static int queueSize() {
        return Truffle.getRuntime() instanceof OptimizedTruffleRuntime runtime ? runtime.getCompilationQueueSize() : 0;
    }

    /** Says whether HotSpot should wait until the next look. */
    boolean look() {
        looks = Math.min(looks + 1, STARTING_LOOKS);
        quiet = looks < STARTING_LOOKS || waiting.getAsInt() >= BACKLOG ? 0 : Math.min(quiet + 1, QUIET_LOOKS);
        held = quiet < QUIET_LOOKS ? (held + 1) % (MAX_HELD_LOOKS + TURN_LOOKS) : 0;
        return quiet < QUIET_LOOKS && held <= MAX_HELD_LOOKS;
    }
}
