package dev.sluice.cli.remote;

import com.fasterxml.jackson.databind.JsonNode;
import dev.sluice.cli.common.ExitStatus;
import dev.sluice.cli.common.Terminal;
import java.io.IOException;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code sluice stop} and {@code sluice start}. */
public abstract sealed class SwitchCommand implements Callable<Integer> {
    private final Terminal terminal;

    @Spec
    CommandSpec command;

    @Parameters(paramLabel = "FUNCTION", description = "The function's name.")
    String function;

    @Mixin
    RemoteOptions remote;

    private SwitchCommand(Terminal terminal) {
        this.terminal = terminal;
    }

    @Override
    public Integer call() throws IOException {
        String route = "/admin/functions/" + AdminClient.escape(function) + "/" + command.name();
        JsonNode reply = remote.connect(terminal).call("POST", route, null);
        remote.report(terminal, reply, function + " is " + reply.path("state").asText());
        return ExitStatus.SUCCESS;
    }

    @Command(name = "stop", description = "Stop a function. Messages then pass it by, untouched.")
    public static final class Stop extends SwitchCommand {
        public Stop(Terminal terminal) {
            super(terminal);
        }
    }

    @Command(name = "start", description = "Start a function that was stopped.")
    public static final class Start extends SwitchCommand {
        public Start(Terminal terminal) {
            super(terminal);
        }
    }
}
