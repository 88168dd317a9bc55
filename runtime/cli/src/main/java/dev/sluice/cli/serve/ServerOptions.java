package dev.sluice.cli.serve;

import static dev.sluice.cli.common.EnvironmentDefaults.FROM_ENVIRONMENT;

import dev.sluice.cli.common.BackendOptions;
import dev.sluice.cli.common.EnvironmentDefaults;
import dev.sluice.cli.common.EnvironmentOption;
import dev.sluice.cli.common.ModuleOptions;
import dev.sluice.internal.server.ServerBuilder;
import dev.sluice.internal.store.Durability;
import dev.sluice.internal.text.Quantities;
import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** The flags of a server. */
public final class ServerOptions {
    private static final ServerBuilder.Names FLAGS = new ServerBuilder.Names(
            "--publish-key and --subscribe-key",
            "--secret-key",
            "--port",
            "--max-connections",
            "--allow-origin",
            "--backend",
            "--durability",
            "--max-storage",
            "Set SLUICE_PUBLISH_KEY and SLUICE_SUBSCRIBE_KEY (--publish-key, --subscribe-key), and SLUICE_SECRET_KEY to require tokens");

    @Spec(Spec.Target.MIXEE)
    CommandSpec command;

    @Parameters(
            paramLabel = "DIR",
            arity = "0..1",
            defaultValue = ".",
            description = "The project: a folder with a sluice.yaml (here).")
    Path project;

    @Option(
            names = "--host",
            paramLabel = "ADDRESS",
            descriptionKey = FROM_ENVIRONMENT,
            description = "The address to listen on (127.0.0.1).")
    public String host = "127.0.0.1";

    @Option(
            names = "--port",
            paramLabel = "PORT",
            descriptionKey = FROM_ENVIRONMENT,
            description = "The port to listen on (8080); 0 takes a free one.")
    public int port = 8080;

    @Option(
            names = "--data",
            paramLabel = "DIR",
            descriptionKey = FROM_ENVIRONMENT,
            description = "Where messages and values are kept (.sluice in the project).")
    @Nullable
    Path data;

    @Option(
            names = "--durability",
            paramLabel = "process|fsync",
            descriptionKey = FROM_ENVIRONMENT,
            description = "Whether an acknowledged write survives a killed process (the default) or a power cut too.")
    public Durability durability = Durability.PROCESS;

    @Option(
            names = "--max-storage",
            paramLabel = "SIZE",
            descriptionKey = FROM_ENVIRONMENT,
            description =
                    "The most that the store may hold, such as 10GB (what the disk, or Redis's memory, has room for).")
    @Nullable
    String maxStorage;

    @Option(
            names = "--max-connections",
            paramLabel = "N",
            descriptionKey = FROM_ENVIRONMENT,
            description = "How many clients may be connected at once (20000).")
    public int maxConnections = ServerBuilder.DEFAULT_MAX_CONNECTIONS;

    @Option(
            names = "--log-format",
            paramLabel = "text|json",
            descriptionKey = FROM_ENVIRONMENT,
            description = "How the log on standard error is written (text).")
    LogSetup.Format logFormat = LogSetup.Format.TEXT;

    @Mixin
    EnvironmentOption projectEnvironment;

    @Mixin
    public BackendOptions backend;

    @Mixin
    public AccessOptions access;

    @Mixin
    public IsolationOptions isolation;

    @Mixin
    public ModuleOptions modules;

    /** The variables that the flags took their defaults from. */
    public Map<String, String> environment() {
        return command.defaultValueProvider() instanceof EnvironmentDefaults defaults
                ? defaults.environment()
                : Map.of();
    }

    Path dataFolder() {
        return data == null ? project.resolve(".sluice") : data;
    }

    /** Throws for flags that will not do. */
    ServerBuilder toBuilder() {
        Path dataFolder = dataFolder();
        ServerBuilder sluice = new ServerBuilder()
                .project(project)
                .backend(backend.or(dataFolder))
                .keyFolder(dataFolder)
                .fsync(durability == Durability.FSYNC)
                .environment(environment())
                .projectEnvironment(projectEnvironment.name)
                .listen(host, port)
                .maxConnections(maxConnections);
        access.applyTo(sluice);
        if (maxStorage != null) {
            sluice.maxStorage(Quantities.parseBytes(maxStorage)
                    .orElseThrow(() -> new ParameterException(
                            command.commandLine(),
                            "--max-storage must be a size with a unit, such as 500MB or 10GiB, not '" + maxStorage
                                    + "'")));
        }
        if (modules.folder != null) {
            sluice.moduleJars(modules.folder);
        }
        if (isolation.level == IsolationOptions.Level.PROCESS) {
            sluice.isolateInProcesses(isolation.heapBytes);
        }
        Optional<String> problem =
                access.hasHalfOfTls() ? Optional.of("--tls-cert and --tls-key go together") : sluice.problem(FLAGS);
        if (problem.isPresent()) {
            throw new ParameterException(command.commandLine(), problem.get());
        }
        return sluice;
    }
}
