package dev.sluice.cli.remote;

import com.fasterxml.jackson.databind.JsonNode;
import dev.sluice.cli.common.ExitStatus;
import dev.sluice.cli.common.Terminal;
import java.io.IOException;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
        name = "backlog",
        description = "Move or drop the work that waits for an After function that is stopped or gone.")
public final class BacklogCommand implements Callable<Integer> {
    private static final String ROUTE = "/admin/backlog";

    private enum Action {
        MOVE,
        DROP
    }

    private final Terminal terminal;

    @Spec
    CommandSpec command;

    @Parameters(index = "0", paramLabel = "move|drop", description = "What to do.")
    private Action action;

    @Parameters(index = "1", paramLabel = "FUNCTION", description = "The function that the work waits for.")
    String function;

    @Parameters(index = "2", arity = "0..1", paramLabel = "TO", description = "The After function to move it to.")
    @Nullable
    String heir;

    @Mixin
    RemoteOptions remote;

    public BacklogCommand(Terminal terminal) {
        this.terminal = terminal;
    }

    @Override
    public Integer call() throws IOException {
        if ((action == Action.MOVE) == (heir == null)) {
            throw new ParameterException(command.commandLine(), "write move FUNCTION TO, or drop FUNCTION");
        }
        AdminClient server = remote.connect(terminal);
        String query = "?function=" + AdminClient.escape(function);
        JsonNode reply = heir == null
                ? server.call("DELETE", ROUTE + query, null)
                : server.call("POST", ROUTE + "/move" + query + "&to=" + AdminClient.escape(heir), null);
        JsonNode count = reply.path("count");
        if (count.asLong() == 0) {
            FunctionNames.requireOwnerOfJobs(server, function);
        }

        remote.report(terminal, reply, heir == null ? "Dropped " + count : "Moved " + count + " to " + heir);
        return ExitStatus.SUCCESS;
    }
}
