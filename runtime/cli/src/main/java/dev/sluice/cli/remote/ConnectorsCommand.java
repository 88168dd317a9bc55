package dev.sluice.cli.remote;

import com.fasterxml.jackson.databind.JsonNode;
import dev.sluice.cli.common.ExitStatus;
import dev.sluice.cli.common.Terminal;
import dev.sluice.cli.common.TextTable;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(
        name = "connectors",
        description = "List the sources and sinks of a running server, with their states and lag.")
public final class ConnectorsCommand implements Callable<Integer> {
    private final Terminal terminal;

    @Mixin
    RemoteOptions remote;

    public ConnectorsCommand(Terminal terminal) {
        this.terminal = terminal;
    }

    @Override
    public Integer call() throws IOException {
        JsonNode reply = remote.connect(terminal).get("/admin/connectors");
        TextTable table =
                new TextTable(List.of("NAME", "KIND", "URL", "STATE", "MESSAGES", "LAG", "DEAD", "LOST", "LAST ERROR"));
        for (JsonNode connector : reply.path("connectors")) {
            List<String> row = new ArrayList<>();
            for (String member : List.of("name", "kind", "url", "state", "messages", "lag", "deadLetters")) {
                row.add(connector.path(member).asText("-"));
            }
            boolean isUncounted = connector.path("gaps").asLong() > 0
                    && connector.path("lost").asLong() == 0;
            row.add(isUncounted ? "some" : connector.path("lost").asText("-"));
            row.add(
                    connector.hasNonNull("lastError")
                            ? connector.path("lastErrorAt").asText() + " "
                                    + connector.path("lastError").asText()
                            : "");
            table.add(row);
        }
        remote.report(terminal, reply, table.toString());
        return ExitStatus.SUCCESS;
    }
}
