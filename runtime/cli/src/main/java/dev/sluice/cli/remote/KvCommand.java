package dev.sluice.cli.remote;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import dev.sluice.api.Json;
import dev.sluice.cli.common.JsonArgument;
import dev.sluice.cli.common.Terminal;
import dev.sluice.internal.text.Printable;
import java.io.IOException;
import java.io.InputStream;
import java.util.Objects;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
        name = "kv",
        description = "Read and change the values that functions keep in kvstore.",
        synopsisSubcommandLabel = "COMMAND")
public final class KvCommand {
    private final Terminal terminal;

    @Spec
    CommandSpec command;

    public KvCommand(Terminal terminal) {
        this.terminal = terminal;
    }

    @Command(name = "list", description = "List the keys of all values.")
    void list(@Mixin RemoteOptions remote) throws IOException {
        printAll(remote, "/admin/kv", "keys", key -> Printable.of(key.asText()));
    }

    @Command(name = "counters", description = "List the counters with their values.")
    void counters(@Mixin RemoteOptions remote) throws IOException {
        printAll(
                remote,
                "/admin/kv/counters",
                "counters",
                counter -> Printable.of(counter.path("key").asText()) + "\t" + counter.path("value"));
    }

    @Command(name = "get", description = "Print a value. Counters are kept apart: see kv counters.")
    void get(@Mixin RemoteOptions remote, @Parameters(paramLabel = "KEY", description = "The value's key.") String key)
            throws IOException {
        try (InputStream body = remote.connect(terminal).open("GET", routeOf(key), null)) {
            String reply = new String(body.readAllBytes(), UTF_8);
            terminal.println(remote.json ? reply : AdminClient.member(reply, "value"));
        }
    }

    @Command(name = "set", description = "Store a value.")
    void set(
            @Mixin RemoteOptions remote,
            @Parameters(index = "0", paramLabel = "KEY", description = "The value's key.") String key,
            @Parameters(index = "1", paramLabel = "JSON", description = "The value.") String value,
            @Option(names = "--ttl", paramLabel = "MINUTES", description = "How long to keep it (a day).") @Nullable
                    Integer ttl)
            throws IOException {
        Json body = JsonArgument.parse(
                Objects.requireNonNull(command.subcommands().get("set")).getCommandSpec(), value);
        String route = routeOf(key) + (ttl == null ? "" : "&ttl=" + ttl);
        remote.report(terminal, remote.connect(terminal).call("PUT", route, body), "Stored " + Printable.of(key));
    }

    @Command(name = "remove", description = "Remove a value.")
    void remove(
            @Mixin RemoteOptions remote, @Parameters(paramLabel = "KEY", description = "The value's key.") String key)
            throws IOException {
        remote.report(
                terminal, remote.connect(terminal).call("DELETE", routeOf(key), null), "Removed " + Printable.of(key));
    }

    private static String routeOf(String key) {
        return "/admin/kv/value?key=" + AdminClient.escape(key);
    }

    /** One item on each line, in JSON too, so that no more than a page is ever held. */
    private void printAll(RemoteOptions remote, String route, String member, Function<JsonNode, String> text)
            throws IOException {
        AdminClient server = remote.connect(terminal);
        for (String after = ""; after != null; ) {
            JsonNode page = server.get(route + "?limit=1000&after=" + AdminClient.escape(after));
            for (JsonNode item : page.path(member)) {
                terminal.println(remote.json ? item.toString() : text.apply(item));
            }
            after = page.path("next").textValue();
        }
    }
}
