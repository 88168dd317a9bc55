package dev.sluice.internal.graal;

import dev.sluice.api.Json;
import dev.sluice.api.ModuleException;
import dev.sluice.api.port.Log;
import dev.sluice.internal.json.JsonOutput;
import dev.sluice.internal.sandbox.Program;
import dev.sluice.internal.source.NodeModules;
import dev.sluice.internal.source.Packages;
import java.util.Optional;
import org.graalvm.polyglot.HostAccess;
import org.graalvm.polyglot.Source;
import org.graalvm.polyglot.Value;

/** What loader.js asks of Java. It is public only so that the engine can call it. */
public final class LoaderHost {
    /** Read when a script first touches {@code process}. */
    private static final class ProcessGlue {
        static final Source SOURCE = Glue.read(Realm.class, "process.js");
    }

    @HostAccess.Export
    public final String packageFolder = Scripts.nameOf(Packages.FOLDER);

    @HostAccess.Export
    public final String packageRequire = Packages.REQUIRE_MODULE;

    @HostAccess.Export
    public final String entry;

    @HostAccess.Export
    public final String publishKey;

    @HostAccess.Export
    public final String subscribeKey;

    private final Realm realm;
    private final ModuleCatalog modules;
    private final Program program;
    private final ImportResolver resolver;

    LoaderHost(Realm realm, ModuleCatalog modules, Program program) {
        this.realm = realm;
        this.modules = modules;
        this.program = program;
        resolver = new ImportResolver(program.code(), modules);
        entry = Scripts.nameOf(program.code().entry());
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
        if (name.equals(NodeModules.PROCESS)) {
            Json vars = JsonOutput.object(out -> JsonOutput.writeMapField(out, "vars", program.vars()));
            return realm.context().eval(ProcessGlue.SOURCE).execute(vars.toString(), require);
        }
        try {
            return ModuleBinder.bind(realm, modules, modules.get(name), require);
        } catch (ModuleException e) {
            throw realm.values()
                    .error(e.errorName(), String.valueOf(e.getMessage()))
                    .throwException();
        }
    }

    /** The name of the file or the built-in module that a specifier stands for in the file named {@code from}. */
    @HostAccess.Export
    public String resolve(String from, String specifier, boolean required) {
        // Code that is in no file, such as eval's, imports as the function's own file does.
        String path = from.equals(packageFolder)
                ? Packages.FOLDER
                : realm.scripts().pathOf(from).orElse(program.code().entry());
        try {
            return resolver.resolve(path, specifier, required);
        } catch (ImportResolver.Unresolved e) {
            String frames = required
                    ? realm.values()
                            .error("Error", "")
                            .getMember("stack")
                            .toString()
                            .replaceFirst("^.*", "")
                    : realm.scripts().frameOfImport(path, specifier);
            // The place in a package is named here too, for when the error is caught and only its message shown.
            String importer = realm.scripts()
                    .firstPlaceIn(frames)
                    .filter(_ -> path.startsWith(Packages.FOLDER))
                    .map(place -> ", imported by " + place.file())
                    .orElse("");
            String message = "Cannot find module '" + specifier + "'" + importer + ". " + e.getMessage();
            Value error = realm.values().error("Error", message);
            error.putMember("stack", "Error: " + message + frames);
            error.putMember("code", required ? "MODULE_NOT_FOUND" : "ERR_MODULE_NOT_FOUND");
            throw error.throwException();
        }
    }

    /** One of "wrapped", "module" and "data". Throws a SyntaxError for a file that is none of them. */
    @HostAccess.Export
    public String formOf(String name) {
        return switch (script(name)) {
            case Script.Wrapped _ -> "wrapped";
            case Script.EsModule _ -> "module";
            case Script.Data _ -> "data";
            case Script.Broken broken ->
                throw realm.values()
                        .error("SyntaxError", realm.scripts().explain(pathOf(name), broken))
                        .throwException();
        };
    }

    /** A wrapped file's function, or the text of a JSON file. */
    @HostAccess.Export
    public Object contentOf(String name) {
        return switch (script(name)) {
            case Script.Wrapped wrapped -> realm.context().eval(wrapped.source());

            case Script.Data data -> data.json();
            case Script.EsModule _, Script.Broken _ -> throw new IllegalStateException(name);
        };
    }

    /** Evaluates an ES module at once, which {@code require} needs and JavaScript has no way to do. */
    @HostAccess.Export
    public Value evaluateModule(String text) {
        return realm.values().wrap(EngineModules.evaluate(text));
    }

    @HostAccess.Export
    public void unhandledRejection(String message, String stack) {
        realm.current().ports().log().write(Log.Level.ERROR, "unhandled rejection: " + message + stack.stripTrailing());
    }

    /** Nothing unless it is an ES module. */
    Optional<EngineModules.ModuleSource> moduleSource(String name) {
        return name.startsWith("/") && script(name) instanceof Script.EsModule module
                ? Optional.of(module.source())
                : Optional.empty();
    }

    private Script script(String name) {
        return realm.scripts().get(realm.context(), pathOf(name));
    }

    private String pathOf(String name) {
        return realm.scripts().pathOf(name).orElseThrow();
    }
}
