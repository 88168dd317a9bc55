package dev.sluice.cli.common;

import static dev.sluice.cli.common.EnvironmentDefaults.FROM_ENVIRONMENT;

import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flag of every command that reads a project. */
public final class EnvironmentOption {
    @Option(
            names = "--env",
            paramLabel = "NAME",
            descriptionKey = FROM_ENVIRONMENT,
            description = "One of the environments in sluice.yaml (or SLUICE_ENV).")
    public @Nullable String name;
}
