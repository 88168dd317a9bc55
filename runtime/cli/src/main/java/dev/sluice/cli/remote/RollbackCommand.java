package dev.sluice.cli.remote;

import com.fasterxml.jackson.databind.JsonNode;
import dev.sluice.api.Json;
import dev.sluice.cli.common.ExitStatus;
import dev.sluice.cli.common.Terminal;
import java.io.IOException;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

@Command(name = "rollback", description = "Make an earlier version current again.")
public final class RollbackCommand implements Callable<Integer> {
    private final Terminal terminal;

    @Parameters(
            arity = "0..1",
            paramLabel = "VERSION",
            description = "Its number (the one that the current version replaced).")
    @Nullable
    Integer version;

    @Mixin
    RemoteOptions remote;

    public RollbackCommand(Terminal terminal) {
        this.terminal = terminal;
    }

    @Override
    public Integer call() throws IOException {
        Json body = Json.trusted(version == null ? "{}" : "{\"version\":" + version + "}");
        JsonNode reply = remote.connect(terminal).call("POST", "/admin/rollback", body);
        String words = reply.path("changed").asBoolean()
                ? "Rolled back to version " + reply.path("version")
                : "Nothing to do: version " + reply.path("version") + " is current";
        remote.report(terminal, reply, words);
        return ExitStatus.SUCCESS;
    }
}
