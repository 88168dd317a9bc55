package dev.sluice.internal.graal;

import dev.sluice.internal.sandbox.Event;
import dev.sluice.internal.sandbox.Program;
import dev.sluice.internal.supervision.Invocation;
import dev.sluice.internal.supervision.ScriptContext;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Map;
import java.util.Objects;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.graalvm.polyglot.Context;
import org.graalvm.polyglot.HostAccess;
import org.graalvm.polyglot.Source;
import org.graalvm.polyglot.Value;
import org.graalvm.polyglot.io.IOAccess;
import org.graalvm.polyglot.proxy.ProxyExecutable;
import org.jspecify.annotations.Nullable;

/** A GraalJS context with Sluice's own JavaScript in it. No value of it ever leaves the sandbox's thread. */
final class Realm implements ScriptContext {
    private static final Source VALUES = Glue.read(Realm.class, "values.js");
    private static final Source LOADER = Glue.read(Realm.class, "loader.js");
    private static final Source INVOKE = Glue.read(Realm.class, "invoke.js");

    /** Only methods marked for export, on objects that scripts never get hold of. */
    private static final HostAccess HOST_ACCESS = HostAccess.newBuilder()
            .allowAccessAnnotatedBy(HostAccess.Export.class)
            .allowBufferAccess(true)
            .build();

    /** Host classes, threads, processes, sockets and the environment are off by default. These turn off the rest. */
    private static final Map<String, String> OPTIONS = Map.ofEntries(
            Map.entry("js.load", "false"),
            Map.entry("js.print", "false"),
            Map.entry("js.console", "false"),
            Map.entry("js.polyglot-builtin", "false"),
            Map.entry("js.java-package-globals", "false"),
            Map.entry("js.global-arguments", "false"),
            // Atomics.wait blocks a thread without using CPU.
            Map.entry("js.atomics", "false"),
            Map.entry("js.shared-array-buffer", "false"),
            // One call could otherwise take gigabytes between two looks by the watchdog.
            Map.entry("js.string-length-limit", String.valueOf(32 << 20)),
            Map.entry("js.max-typed-array-length", String.valueOf(32 << 20)),
            Map.entry("js.unhandled-rejections", "handler"),
            Map.entry("js.esm-eval-returns-exports", "true"),
            // A function gives the same answers wherever it runs.
            // The engine calls the zone Z "UTC", and the zone UTC "GMT".
            Map.entry("js.timezone", "Z"),
            Map.entry("js.allow-narrow-spaces-in-date-format", "false"),
            Map.entry("js.locale", "en-US"));

    private final Scripts scripts;
    private final BiConsumer<Invocation, Runnable> resumer;
    private final Context context;
    private final ValueConverter values;
    private final Value load;
    private final Value onMessage;
    private final Value onRequest;
    private final Value onTick;
    private final Value onWindow;
    private final Value finish;
    private final Deque<Invocation> decided = new ArrayDeque<>();
    private @Nullable Invocation current;

    Realm(
            SharedEngine shared,
            ModuleCatalog modules,
            Program program,
            Scripts scripts,
            BiConsumer<Invocation, Runnable> resumer) {
        this.scripts = scripts;
        this.resumer = resumer;

        context = newContext(shared).build();
        Long fixedMillis = program.fixedMillis();
        if (fixedMillis != null) {
            context.eval(Glue.read(Realm.class, "fixed-clock.js")).execute((ProxyExecutable) _ -> (double)
                    (current == null ? fixedMillis : current.ports().clock().millis()));
        }
        Value helpers = helpersIn(context, shared);
        values = new ValueConverter(helpers, this::current);
        // values.js is all that the other two require.
        Value requireHelpers = values.constantFunction(helpers);
        LoaderHost loaderHost = new LoaderHost(this, modules, program);
        Value loader = context.eval(LOADER).execute(loaderHost, requireHelpers);
        context.enter();
        try {
            EngineModules.install(loader, loaderHost::moduleSource);
        } finally {
            context.leave();
        }
        Value invoke = context.eval(INVOKE).execute(loader, requireHelpers);
        load = invoke.getMember("load");
        onMessage = invoke.getMember("onMessage");
        onRequest = invoke.getMember("onRequest");
        onTick = invoke.getMember("onTick");
        onWindow = invoke.getMember("onWindow");
        finish = invoke.getMember("finish");
    }

    static Context.Builder newContext(SharedEngine shared) {
        return Context.newBuilder("js")
                .engine(shared.engine())
                .allowExperimentalOptions(true)
                .allowHostAccess(HOST_ACCESS)
                .allowIO(IOAccess.newBuilder().fileSystem(new EmptyFileSystem()).build())
                .options(OPTIONS);
    }

    private static Value helpersIn(Context context, SharedEngine shared) {
        Value values = context.eval(VALUES);
        context.enter();
        try {
            EngineDates.install();
            EngineRegexes.install();
            return values.execute(shared.json().newFunctions());
        } finally {
            context.leave();
        }
    }

    /** Does what can be done of making a realm before there is a function, so that the first real one is quick. */
    static void loadClasses(SharedEngine shared) {
        try (Context context = newContext(shared).build()) {
            helpersIn(context, shared);
            context.eval(LOADER);
            context.eval(INVOKE);
        }
    }

    @Override
    public void run(Invocation owner, Runnable script) {
        current = owner;
        owner.ports().holdBack();
        context.enter();
        try {
            script.run();
        } finally {
            context.leave();
            current = null;
        }
    }

    @Override
    public void load(Invocation loading) {
        load.executeVoid(new InvocationHost(this, loading));
    }

    @Override
    public void start(Invocation invocation) {
        InvocationHost host = new InvocationHost(this, invocation);
        switch (invocation.event()) {
            case Event.Message message ->
                finishIfDone(onMessage.execute(
                        host,
                        message.verb(),
                        message.channel(),
                        message.editable(),
                        message.sender().uri()));
            case Event.Request request ->
                onRequest.executeVoid(
                        host, request.method(), request.path(), request.sender().uri());
            case Event.ClosedWindow _ -> finishIfDone(onWindow.execute(host));
            case Event.Tick _ -> finishIfDone(onTick.execute(host));
        }
    }

    private void finishIfDone(Value verdict) {
        if (!EngineObjects.UNDEFINED.equals(EngineObjects.unwrap(verdict))) {
            finish.executeVoid(verdict);
        }
    }

    /** The owner of the entry that is running. */
    Invocation current() {
        return Objects.requireNonNull(current);
    }

    void resumeLater(Invocation owner, Runnable script) {
        resumer.accept(owner, script);
    }

    /** An invocation that awaits a shared promise can reach its verdict in an entry that another one owns. */
    void noteDecided(Invocation invocation) {
        if (!invocation.equals(current)) {
            decided.add(invocation);
        }
    }

    @Override
    public void forEachDecided(Consumer<Invocation> action) {
        for (Invocation invocation = decided.poll(); invocation != null; invocation = decided.poll()) {
            action.accept(invocation);
        }
    }

    Context context() {
        return context;
    }

    ValueConverter values() {
        return values;
    }

    Scripts scripts() {
        return scripts;
    }

    @Override
    public void close() {
        context.close(true);
    }
}
