package dev.sluice.internal.graal;

import dev.sluice.api.ModuleException;
import dev.sluice.api.port.Log;
import dev.sluice.internal.manifest.ProjectFiles;
import dev.sluice.internal.sandbox.Program;
import org.graalvm.polyglot.HostAccess;
import org.graalvm.polyglot.Source;
import org.graalvm.polyglot.Value;

/** What loader.js asks of Java. It is public only so that the engine can call it. */
public final class LoaderHost {
    @HostAccess.Export
    public final String root = ImportFileSystem.ROOT;

    @HostAccess.Export
    public final String entry;

    @HostAccess.Export
    public final String publishKey;

    @HostAccess.Export
    public final String subscribeKey;

    private final Realm realm;
    private final ModuleCatalog modules;
    private final Program program;

    LoaderHost(Realm realm, ModuleCatalog modules, Program program) {
        this.realm = realm;
        this.modules = modules;
        this.program = program;
        entry = program.code().entry();
        publishKey = program.keys().publish();
        subscribeKey = program.keys().subscribe();
    }

    @HostAccess.Export
    public void defineGlobals(Value require) {
        modules.globals().install(require);
    }

    /** Builds a built-in module's exports. */
    @HostAccess.Export
    public Value define(String name, Value require) {
        try {
            return ModuleBinder.bind(realm, modules, modules.get(name), require);
        } catch (ModuleException e) {
            throw realm.values()
                    .error(e.errorName(), String.valueOf(e.getMessage()))
                    .throwException();
        }
    }

    /** The path of the project's file that a relative specifier names. */
    @HostAccess.Export
    public String resolve(String from, String specifier) {
        return program.code().find(from, specifier).orElseThrow(() -> {
            String why = ProjectFiles.resolve(from, specifier).isEmpty()
                    ? "Only files inside the project folder can be imported."
                    : "It must be a .js or .json file in the project, named in quotes and not computed.";
            return realm.values()
                    .error("Error", "Cannot find module '" + specifier + "'. " + why)
                    .throwException();
        });
    }

    /** One of "wrapped", "module" and "data". Throws a SyntaxError for a file that is none of them. */
    @HostAccess.Export
    public String formOf(String path) {
        return switch (script(path)) {
            case Script.Wrapped _ -> "wrapped";
            case Script.EsModule _ -> "module";
            case Script.Data _ -> "data";
            case Script.Broken broken ->
                throw realm.values()
                        .error("SyntaxError", realm.scripts().explain(path, broken))
                        .throwException();
        };
    }

    /** A wrapped file's function, or the text of any other. */
    @HostAccess.Export
    public Object contentOf(String path) {
        return switch (script(path)) {
            case Script.Wrapped wrapped -> realm.context().eval(wrapped.source());
            case Script.EsModule module -> module.text();
            case Script.Data data -> data.json();
            case Script.Broken broken -> throw new IllegalStateException(broken.problem());
        };
    }

    /** Evaluates an ES module at once, which {@code require} needs and JavaScript has no way to do. */
    @HostAccess.Export
    public Value evaluateModule(String text) {
        return realm.context()
                .eval(Source.newBuilder("js", text, "sluice:require")
                        .mimeType(ScriptReader.MODULE_MIME_TYPE)
                        .cached(false)
                        .buildLiteral());
    }

    @HostAccess.Export
    public String placeOfImport(String specifier) {
        return realm.scripts().placeOfImport(specifier);
    }

    @HostAccess.Export
    public void unhandledRejection(String message, String stack) {
        realm.current().ports().log().write(Log.Level.ERROR, "unhandled rejection: " + message + stack.stripTrailing());
    }

    private Script script(String path) {
        return realm.scripts().get(realm.context(), path);
    }
}
