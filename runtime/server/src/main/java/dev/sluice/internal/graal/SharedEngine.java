package dev.sluice.internal.graal;

import java.io.InputStream;
import java.io.OutputStream;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicReference;
import org.graalvm.polyglot.Engine;
import org.jspecify.annotations.Nullable;

/** The engine that a process's sandboxes share, and with it their compiled code. */
record SharedEngine(Engine engine, EngineJson json) {
    private static final AtomicReference<@Nullable CompletableFuture<SharedEngine>> PREPARED = new AtomicReference<>();

    /** Starts one on a thread of its own, for {@link #take} to find. That is half the work of starting a command. */
    static void prepare() {

        CompletableFuture<SharedEngine> engine = CompletableFuture.supplyAsync(
                () -> {
                    SharedEngine shared = create();
                    Realm.loadClasses(shared);
                    return shared;
                },
                task -> Thread.ofPlatform().name("engine-start").daemon().start(task));
        PREPARED.set(engine);
        if (EngineCompilers.IS_EXPECTED) {
            EngineCompilers.start(engine);
        }
    }

    static CompletableFuture<SharedEngine> take() {
        CompletableFuture<SharedEngine> prepared = PREPARED.getAndSet(null);
        return prepared != null ? prepared : CompletableFuture.completedFuture(create());
    }

    /** One of its own, which a debugger can attach to. */
    static SharedEngine inspected(Inspector inspector) {
        return create(inspector.applyTo(Engine.newBuilder("js")));
    }

    private static SharedEngine create() {
        return create(Engine.newBuilder("js"));
    }

    private static SharedEngine create(Engine.Builder settings) {
        if (EngineCompilers.IS_EXPECTED) {
            EngineCompilers.configure(settings);
        }
        Engine engine = settings.allowExperimentalOptions(true)
                .option("engine.WarnInterpreterOnly", "false")
                .in(InputStream.nullInputStream())
                .out(System.err)
                .logHandler(Boolean.getBoolean("sluice.engineLog") ? System.err : OutputStream.nullOutputStream())
                .build();
        return new SharedEngine(engine, new EngineJson());
    }

    /** Whether hot code is compiled, or only ever interpreted. */
    boolean compiles() {
        return !engine.getImplementationName().equals("Interpreted");
    }
}
