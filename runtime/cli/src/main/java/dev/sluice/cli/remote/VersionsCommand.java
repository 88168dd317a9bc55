package dev.sluice.cli.remote;

import com.fasterxml.jackson.databind.JsonNode;
import dev.sluice.cli.common.ExitStatus;
import dev.sluice.cli.common.Terminal;
import dev.sluice.cli.common.TextTable;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(name = "versions", description = "List the versions that a server keeps, newest first.")
public final class VersionsCommand implements Callable<Integer> {
    private final Terminal terminal;

    @Mixin
    RemoteOptions remote;

    public VersionsCommand(Terminal terminal) {
        this.terminal = terminal;
    }

    @Override
    public Integer call() throws IOException {
        JsonNode reply = remote.connect(terminal).get("/admin/versions");
        TextTable table = new TextTable(List.of("VERSION", "CREATED", "SOURCE", "FUNCTIONS", "STATE"));
        for (JsonNode version : reply.path("versions")) {
            table.add(List.of(
                    version.path("version").asText(),
                    version.path("createdAt").asText(),
                    version.path("source").asText(),
                    Integer.toString(version.path("functions").size()),
                    version.path("version").equals(reply.path("current")) ? "current" : ""));
        }
        remote.report(terminal, reply, table.toString());
        return ExitStatus.SUCCESS;
    }
}
