package dev.sluice.internal.server;

import dev.sluice.api.SluiceModule;
import java.nio.file.Path;
import java.util.List;
import java.util.ServiceLoader;
import org.jspecify.annotations.Nullable;

/** Gathers the modules that functions can load. */
public final class Modules {
    private Modules() {}

    /**
     * Those on the class path, those given as objects, and those in a folder of jars.
     *
     * @throws ProjectException listing every one that cannot be used
     */
    public static List<SluiceModule> load(List<SluiceModule> given, @Nullable Path jars) {
        // A module's jar lists it as a service too, and the object that was given takes the place of that one.
        List<SluiceModule> builtIn =
                ServiceLoader.load(SluiceModule.class, SluiceModule.class.getClassLoader()).stream()
                        .filter(provider -> given.stream().noneMatch(provider.type()::isInstance))
                        .map(ServiceLoader.Provider::get)
                        .toList();
        ModuleSet all = new ModuleSet(builtIn);
        given.forEach(module -> all.add(module.getClass().getName(), module));
        if (jars != null) {
            ModuleJars.addTo(all, jars);
        }
        return all.checked();
    }
}
