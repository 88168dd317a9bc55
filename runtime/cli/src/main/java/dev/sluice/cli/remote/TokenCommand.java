package dev.sluice.cli.remote;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.sluice.api.port.Grants.Permission;
import dev.sluice.cli.common.Terminal;
import dev.sluice.internal.json.JsonTrees;
import dev.sluice.internal.text.Quantities;
import java.io.IOException;
import java.time.Duration;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(name = "token", description = "Issue and revoke clients' tokens.", synopsisSubcommandLabel = "COMMAND")
public final class TokenCommand {
    private static final String ROUTE = "/admin/tokens";

    static final class Allowances {
        @Option(
                names = "--read",
                paramLabel = "CHANNEL",
                split = ",",
                description = "Subscribe to, and read the history of, a channel or a wildcard such as 'orders.*'.")
        String[] read = {};

        @Option(
                names = "--write",
                paramLabel = "CHANNEL",
                split = ",",
                description = "Publish on a channel or a wildcard.")
        String[] write = {};

        @Option(names = "--delete", paramLabel = "CHANNEL", split = ",", description = "Delete its history.")
        String[] delete = {};

        @Option(names = "--read-group", paramLabel = "GROUP", split = ",", description = "Subscribe to a group.")
        String[] readGroup = {};

        @Option(names = "--manage-group", paramLabel = "GROUP", split = ",", description = "Change a group.")
        String[] manageGroup = {};

        @Option(names = "--user", paramLabel = "UUID", description = "The only user id that may use the token.")
        @Nullable
        String user;

        @Option(names = "--ttl", paramLabel = "DURATION", description = "How long it lasts, from 1m to 30d (1h).")
        String ttl = "1h";
    }

    private final Terminal terminal;

    @Spec
    CommandSpec command;

    public TokenCommand(Terminal terminal) {
        this.terminal = terminal;
    }

    @Command(name = "issue", description = "Print a new token that allows what the options say.")
    void issue(@Mixin RemoteOptions remote, @Mixin Allowances allowed) throws IOException {
        Duration ttl = Quantities.parseDuration(allowed.ttl)
                .filter(duration -> duration.toMillis() % 60_000 == 0)
                .orElseThrow(() -> wrongUsage("--ttl takes whole minutes, as in 15m, 1h or 7d"));
        ObjectNode body = JsonNodeFactory.instance.objectNode().put("ttl", ttl.toMinutes());
        ObjectNode permissions = body.putObject("permissions");
        ObjectNode channels = permissions.putObject("resources").putObject("channels");
        ObjectNode groups = permissions.withObjectProperty("resources").putObject("groups");
        allow(channels, allowed.read, Permission.READ);
        allow(channels, allowed.write, Permission.WRITE);
        allow(channels, allowed.delete, Permission.DELETE);
        allow(groups, allowed.readGroup, Permission.READ);
        allow(groups, allowed.manageGroup, Permission.MANAGE);
        if (channels.isEmpty() && groups.isEmpty()) {
            throw wrongUsage("say what the token allows, as in --read 'orders.*' --write chat");
        } else if (allowed.user != null) {
            permissions.put("uuid", allowed.user);
        }
        JsonNode reply = remote.connect(terminal).call("POST", ROUTE, JsonTrees.write(body));
        terminal.println(remote.json ? reply.toString() : reply.path("token").asText());
    }

    @Command(name = "revoke", description = "End a token, and the subscriptions that are open with it.")
    void revoke(@Mixin RemoteOptions remote, @Parameters(paramLabel = "TOKEN", description = "The token.") String token)
            throws IOException {
        JsonNode reply = remote.connect(terminal).call("DELETE", ROUTE + "/" + AdminClient.escape(token), null);
        terminal.println(remote.json ? reply.toString() : "Revoked");
    }

    private static void allow(ObjectNode bits, String[] names, Permission permission) {
        for (String name : names) {
            bits.put(name, bits.path(name).asInt() | permission.bit());
        }
    }

    private ParameterException wrongUsage(String problem) {
        return new ParameterException(command.commandLine(), problem);
    }
}
