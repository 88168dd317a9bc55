package dev.sluice.cli;

import dev.sluice.cli.common.ExitStatus;
import dev.sluice.cli.common.Terminal;
import java.io.IOException;
import java.util.Locale;
import java.util.concurrent.Callable;
import java.util.regex.Pattern;
import picocli.AutoComplete;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Spec;

@Command(
        name = "completion",
        description = "Print a script that completes commands and options in bash and zsh.",
        footer = "%nTo use it, add this line to ~/.bashrc or ~/.zshrc:%n  source <(sluice completion)")
final class CompletionCommand implements Callable<Integer> {
    /** The values of an enum, which the help gives in lower case. */
    private static final Pattern CHOICES = Pattern.compile("_args=\\([\\w\" ]+\\)");

    private final Terminal terminal;

    @Spec
    CommandSpec command;

    CompletionCommand(Terminal terminal) {
        this.terminal = terminal;
    }

    @Override
    public Integer call() throws IOException {
        String script = AutoComplete.bash(command.root().name(), command.root().commandLine());
        terminal.println(
                CHOICES.matcher(script).replaceAll(choices -> choices.group().toLowerCase(Locale.ROOT)));
        return ExitStatus.SUCCESS;
    }
}
