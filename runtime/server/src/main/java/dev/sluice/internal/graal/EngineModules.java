package dev.sluice.internal.graal;

import com.oracle.js.parser.ir.Module.ModuleRequest;
import com.oracle.truffle.api.source.Source;
import com.oracle.truffle.js.runtime.GraalJSException;
import com.oracle.truffle.js.runtime.JSRealm;
import com.oracle.truffle.js.runtime.JSRuntime;
import com.oracle.truffle.js.runtime.Strings;
import com.oracle.truffle.js.runtime.builtins.JSPromise;
import com.oracle.truffle.js.runtime.builtins.JSPromiseObject;
import com.oracle.truffle.js.runtime.objects.AbstractModuleRecord;
import com.oracle.truffle.js.runtime.objects.DefaultESModuleLoader;
import com.oracle.truffle.js.runtime.objects.JSModuleRecord;
import com.oracle.truffle.js.runtime.objects.ScriptOrModule;
import com.oracle.truffle.js.runtime.objects.Undefined;
import java.io.File;
import java.lang.reflect.Field;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import org.graalvm.polyglot.Value;
import org.jspecify.annotations.Nullable;

/**
 * Takes the place of the engine's own loader for {@code import}, and asks loader.js instead.
 *
 * <p>The engine's public hook, a file system, is not told who imports. It also names a module by the words that first
 * imported it, which two files can share, and lets go of its source, after which no other context shares its code.
 */
final class EngineModules extends DefaultESModuleLoader {
    static final String MIME_TYPE = "application/javascript+module";

    /** Contexts share the compiled code of equal sources, for as long as one of these is held. */
    static final class ModuleSource {
        private final Source source;

        /** Call it in a context. */
        ModuleSource(String name, File file, String text) {
            source = Source.newBuilder("js", JSRealm.get(null).getEnv().getPublicTruffleFile(file.getPath()))
                    .uri(Scripts.uriOf(file))
                    .content(text)
                    .name(name)
                    .mimeType(MIME_TYPE)
                    .build();
        }

        /** Makes its code without running it. Call it in a context. */
        void translate() {
            JSRealm realm = JSRealm.get(null);
            realm.getContext()
                    .getEvaluator()
                    .envParseModule(realm, source)
                    .getFunctionData()
                    .materialize();
        }
    }

    private final Object resolve;
    private final Object bridge;
    private final Function<String, Optional<ModuleSource>> sources;
    private final Map<String, JSModuleRecord> loaded = new HashMap<>();

    private EngineModules(JSRealm realm, Value loader, Function<String, Optional<ModuleSource>> sources) {
        super(realm);
        this.resolve = EngineObjects.unwrap(loader.getMember("resolveImport"));
        this.bridge = EngineObjects.unwrap(loader.getMember("bridgeTo"));
        this.sources = sources;
    }

    /** For the context that the thread has entered. {@code sources} gives those of the names that are ES modules. */
    static void install(Value loader, Function<String, Optional<ModuleSource>> sources) {
        JSRealm realm = JSRealm.get(null);
        try {
            Field field = JSRealm.class.getDeclaredField("moduleLoader");
            field.setAccessible(true);
            field.set(realm, new EngineModules(realm, loader, sources));
        } catch (ReflectiveOperationException e) {
            throw new LinkageError("this is not the GraalJS that Sluice was built for", e);
        }
    }

    /**
     * Evaluates a module at once, in the context that the thread has entered. Gives an array of the promise of its
     * evaluation, whether it has thrown, and what it threw or else its exports. The engine's public way throws from a
     * later job, where no script can catch it.
     */
    static Object evaluate(String text) {
        JSRealm realm = JSRealm.get(null);
        Source source = Source.newBuilder("js", text, "sluice:require")
                .mimeType(MIME_TYPE)
                .internal(true)
                .cached(false)
                .build();
        try {
            JSModuleRecord module = new JSModuleRecord(
                    realm.getContext().getEvaluator().envParseModule(realm, source), realm.getModuleLoader());
            module.loadRequestedModulesSync(realm, Undefined.instance);
            module.link(realm);
            JSPromiseObject promise = module.evaluate(realm);
            boolean threw = promise.getPromiseState() == JSPromise.REJECTED;
            return EngineObjects.newArray(
                    new Object[] {promise, threw, threw ? promise.getPromiseResult() : module.getModuleNamespace(false)
                    });
        } catch (GraalJSException e) {
            return EngineObjects.newArray(new Object[] {Undefined.instance, true, e.getErrorObject()});
        }
    }

    @Override
    public AbstractModuleRecord resolveImportedModule(@Nullable ScriptOrModule importer, ModuleRequest request) {
        String specifier = Strings.toJavaString(request.specifier());
        if (specifier.startsWith("data:")) {
            return super.resolveImportedModule(importer, request);
        }
        String name = call(resolve, importer == null ? "" : importer.getSource().getName(), specifier);
        JSModuleRecord known = loaded.get(name);
        if (known != null) {
            return known;
        }
        Source source = sources.apply(name)
                .map(module -> module.source)
                .orElseGet(() -> Source.newBuilder("js", call(bridge, name), "sluice:" + name)
                        .mimeType(MIME_TYPE)
                        .internal(true)
                        .build());
        // Making a bridge runs the file behind it, which may have imported itself meanwhile.
        return loaded.computeIfAbsent(
                name, _ -> new JSModuleRecord(realm.getContext().getEvaluator().envParseModule(realm, source), this));
    }

    /** Not through {@link Value}, so that what the function throws is what the import fails with. */
    private static String call(Object function, String... arguments) {
        return JSRuntime.toJavaString(JSRuntime.call(
                function,
                Undefined.instance,
                Stream.of(arguments).map(Strings::fromJavaString).toArray()));
    }
}
