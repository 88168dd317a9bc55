package dev.sluice.cli.serve;

import static dev.sluice.cli.common.EnvironmentDefaults.FROM_ENVIRONMENT;

import dev.sluice.cli.common.BackendOptions;
import dev.sluice.cli.common.EnvironmentDefaults;
import dev.sluice.cli.common.ModuleOptions;
import dev.sluice.internal.deploy.Version;
import dev.sluice.internal.sqlite.Durability;
import java.nio.file.Path;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** The flags of a server. */
public final class ServerOptions {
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
            names = "--max-connections",
            paramLabel = "N",
            descriptionKey = FROM_ENVIRONMENT,
            description = "How many clients may be connected at once (20000).")
    public int maxConnections = 20_000;

    @Option(
            names = "--log-format",
            paramLabel = "text|json",
            descriptionKey = FROM_ENVIRONMENT,
            description = "How the log on standard error is written (text).")
    LogSetup.Format logFormat = LogSetup.Format.TEXT;

    /** What a version that is made from the folder counts as. */
    public Version.Source source = Version.Source.FOLDER;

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

    public Path dataFolder() {
        return data == null ? project.resolve(".sluice") : data;
    }

    void validate() {
        if (maxConnections < 1) {
            throw new ParameterException(command.commandLine(), "--max-connections must be 1 or more");
        }
        if (port < 0 || port > 65_535) {
            throw new ParameterException(command.commandLine(), "--port must be from 0 to 65535, not " + port);
        }
        if (backend.isRedis() && durability == Durability.FSYNC) {
            throw new ParameterException(
                    command.commandLine(),
                    "--durability does not apply to Redis; set appendfsync always in Redis itself");
        }
        access.problem(host).ifPresent(problem -> {
            throw new ParameterException(command.commandLine(), problem);
        });
    }
}
