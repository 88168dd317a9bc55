package dev.sluice.cli.common;

import dev.sluice.api.Json;
import dev.sluice.api.JsonSyntaxException;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.ParameterException;

/** JSON that is given on the command line. */
public final class JsonArgument {
    private JsonArgument() {}

    public static Json parse(CommandSpec command, String text) {
        try {
            return Json.parse(text);
        } catch (JsonSyntaxException e) {
            throw new ParameterException(
                    command.commandLine(),
                    "that is not JSON: " + e.getMessage()
                            + "; quote it for the shell, as in '{\"a\": 1}' or '\"text\"'");
        }
    }
}
