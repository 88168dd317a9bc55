package dev.sluice.cli.common;

import static dev.sluice.cli.common.EnvironmentDefaults.FROM_ENVIRONMENT;

import dev.sluice.internal.store.BackendAddress;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The choice of backend. */
public final class BackendOptions {

    /** Text, since picocli would quote a value that it cannot convert, password and all. */
    @Option(
            names = "--backend",
            paramLabel = "URL",
            descriptionKey = FROM_ENVIRONMENT,
            description =
                    "What holds the data in place of the data folder: a Redis that nodes can share (redis://HOST:PORT, redis+sentinel://HOST,HOST/PRIMARY or redis+cluster://HOST,HOST; rediss for TLS), or memory:.")
    @Nullable
    String url;

    /** The address that was given, or else that of the data folder. */
    public String or(Path dataFolder) {
        return url == null ? BackendAddress.ofFolder(dataFolder) : url;
    }
}
