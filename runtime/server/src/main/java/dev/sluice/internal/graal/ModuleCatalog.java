package dev.sluice.internal.graal;

import dev.sluice.api.ModuleException;
import dev.sluice.api.SluiceModule;
import dev.sluice.internal.manifest.ProjectException;
import dev.sluice.internal.source.NodeModules;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import org.graalvm.polyglot.Source;

/** The modules that scripts can load. */
final class ModuleCatalog {
    private final SortedMap<String, SluiceModule> byName = new TreeMap<>();
    /** The engine shares code between contexts only while someone holds the source. */
    private final Map<String, Source> glue = new ConcurrentHashMap<>();

    private final EngineGlobals globals = new EngineGlobals();

    ModuleCatalog(Iterable<SluiceModule> modules) {
        for (SluiceModule module : modules) {
            if (byName.putIfAbsent(module.name(), module) != null) {
                throw new ProjectException("two modules are named '" + module.name() + "'");
            }
        }
        globals.addModule("process", NodeModules.PROCESS);
        for (SluiceModule module : modules) {
            for (String global : module.globals()) {
                globals.add(global, module.name());
            }
        }
    }

    Set<String> names() {
        return byName.keySet();
    }

    SluiceModule get(String name) {
        SluiceModule module = byName.get(name);
        if (module == null) {
            throw new ModuleException("Cannot find module '" + name + "'.");
        }
        return module;
    }

    EngineGlobals globals() {
        return globals;
    }

    Source glue(SluiceModule module, String resource) {
        return glue.computeIfAbsent(module.name() + " " + resource, _ -> Glue.read(module.getClass(), resource));
    }
}
