package dev.sluice.cli.remote;

import com.fasterxml.jackson.databind.JsonNode;
import dev.sluice.cli.common.ExitStatus;
import dev.sluice.cli.common.Terminal;
import dev.sluice.cli.common.TextTable;
import java.io.IOException;
import java.util.List;
import java.util.StringJoiner;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(name = "functions", description = "List the functions of a running server, with their states and counts.")
public final class FunctionsCommand implements Callable<Integer> {
    private final Terminal terminal;

    @Mixin
    RemoteOptions remote;

    public FunctionsCommand(Terminal terminal) {
        this.terminal = terminal;
    }

    @Override
    public Integer call() throws IOException {
        JsonNode reply = remote.connect(terminal).get("/admin/functions");
        TextTable table =
                new TextTable(List.of("NAME", "TRIGGER", "ON", "STATE", "OK", "ABORTED", "FAILED", "BACKLOG"));
        for (JsonNode function : reply.path("functions")) {
            StringJoiner on = new StringJoiner(",");
            function.path("on").forEach(each -> on.add(each.asText()));
            table.add(List.of(
                    function.path("name").asText(),
                    function.path("trigger").asText(),
                    on.toString(),
                    function.path("state").asText(),
                    function.at("/outcomes/ok").asText(),
                    function.at("/outcomes/aborted").asText(),
                    function.at("/outcomes/failed").asText(),
                    function.path("backlog").asText()));
        }
        remote.report(terminal, reply, table.toString());
        return ExitStatus.SUCCESS;
    }
}
