package dev.sluice.cli.transfer;

import static dev.sluice.cli.common.EnvironmentDefaults.FROM_ENVIRONMENT;

import dev.sluice.cli.common.BackendOptions;
import dev.sluice.cli.common.Projects;
import dev.sluice.internal.store.Backend;
import dev.sluice.internal.store.BackendAddress;
import dev.sluice.internal.store.Durability;
import dev.sluice.internal.store.StoreSettings;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.InstantSource;
import picocli.CommandLine;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

/** The backend that export, import or restore opens for itself. */
final class TransferOptions {
    private static final Path HERE = Path.of(".sluice");

    @Spec(Spec.Target.MIXEE)
    CommandSpec command;

    @Option(
            names = "--data",
            paramLabel = "DIR",
            descriptionKey = FROM_ENVIRONMENT,
            description = "A data folder, which no server may be using (.sluice).")
    Path data = HERE;

    @Mixin
    BackendOptions backend;

    /** A container sets variables for both, so a flag outranks a variable, and --backend a folder. */
    BackendAddress address() {
        CommandLine.ParseResult given = command.commandLine().getParseResult();
        if (given.hasMatchedOption("--data") && given.hasMatchedOption("--backend")) {
            throw new ParameterException(command.commandLine(), "give --data or --backend, not both");
        }
        try {
            return BackendAddress.parse(
                    given.hasMatchedOption("--data") ? BackendAddress.ofFolder(data) : backend.or(data));
        } catch (IllegalArgumentException e) {
            throw new ParameterException(command.commandLine(), "--backend " + e.getMessage());
        }
    }

    /** In a folder of a project that has no data of its own, this is the project's. */
    BackendAddress addressToRead() {
        if (data.equals(HERE) && !Files.exists(data)) {
            data = Projects.around(Path.of("."))
                    .map(project -> project.resolve(HERE))
                    .filter(Files::exists)
                    .orElse(data);
        }
        return address();
    }

    Backend open() {
        return address().open(StoreSettings.of(Durability.FSYNC, InstantSource.system()));
    }
}
