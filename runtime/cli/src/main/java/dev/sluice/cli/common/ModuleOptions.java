package dev.sluice.cli.common;

import static dev.sluice.cli.common.EnvironmentDefaults.FROM_ENVIRONMENT;

import dev.sluice.api.SluiceModule;
import dev.sluice.internal.server.Modules;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flag of every command that loads functions. */
public final class ModuleOptions {
    @Option(
            names = "--modules",
            paramLabel = "DIR",
            descriptionKey = FROM_ENVIRONMENT,
            description = "A folder of jars with Java modules for functions to require (or SLUICE_MODULES).")
    public @Nullable Path folder;

    /** The built-in modules, and then the user's. */
    public List<SluiceModule> load() {
        return Modules.load(List.of(), folder);
    }
}
