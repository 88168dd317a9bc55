package dev.sluice.cli.remote;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import dev.sluice.api.Json;
import dev.sluice.cli.common.JsonArgument;
import dev.sluice.cli.common.Terminal;
import dev.sluice.internal.json.JsonOutput;
import dev.sluice.internal.json.JsonTrees;
import dev.sluice.internal.text.Printable;
import java.io.IOException;
import java.io.InputStream;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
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

    @Command(name = "list", description = "List the keys of values, in order.")
    void list(
            @Mixin RemoteOptions remote,
            @Option(
                            names = "--prefix",
                            paramLabel = "TEXT",
                            defaultValue = "",
                            description = "Only keys that begin so.")
                    String prefix,
            @Option(names = "--values", description = "Print each value too.") boolean values)
            throws IOException {
        if (values) {
            printAll(remote, "/admin/kv/entries", prefix, "entries", KvCommand::keyAndValue);
        } else {
            printAll(
                    remote,
                    "/admin/kv",
                    prefix,
                    "keys",
                    key -> Printable.of(treeOf(key).asText()));
        }
    }

    @Command(name = "counters", description = "List the counters with their values.")
    void counters(
            @Mixin RemoteOptions remote,
            @Option(
                            names = "--prefix",
                            paramLabel = "TEXT",
                            defaultValue = "",
                            description = "Only keys that begin so.")
                    String prefix)
            throws IOException {
        printAll(remote, "/admin/kv/counters", prefix, "counters", KvCommand::keyAndValue);
    }

    @Command(name = "incr", description = "Add to a counter, and print its new value.")
    void increment(
            @Mixin RemoteOptions remote,
            @Parameters(index = "0", paramLabel = "KEY", description = "The counter's key.") String key,
            @Parameters(
                            index = "1",
                            arity = "0..1",
                            defaultValue = "1",
                            paramLabel = "STEP",
                            description = "What to add (1).")
                    String step,
            @Option(names = "--ttl", paramLabel = "MINUTES", description = "How long a new counter lasts (for ever).")
                    @Nullable
                    Integer ttl)
            throws IOException {
        String route = route("counter", key, ttl) + "&step=" + AdminClient.escape(step);
        JsonNode reply = remote.connect(terminal).call("POST", route, Json.NULL);
        remote.report(terminal, reply, reply.path("value").toString());
    }

    @Command(name = "remove-counter", description = "Remove a counter.")
    void removeCounter(
            @Mixin RemoteOptions remote, @Parameters(paramLabel = "KEY", description = "The counter's key.") String key)
            throws IOException {
        remote.report(
                terminal,
                remote.connect(terminal).call("DELETE", route("counter", key, null), null),
                "Removed " + Printable.of(key));
    }

    @Command(name = "get", description = "Print a value. Counters are kept apart: see kv counters.")
    void get(@Mixin RemoteOptions remote, @Parameters(paramLabel = "KEY", description = "The value's key.") String key)
            throws IOException {
        try (InputStream body = remote.connect(terminal).open("GET", route("value", key, null), null)) {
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
                    Integer ttl,
            @Option(names = "--if-absent", description = "Only if the key has no value.") boolean ifAbsent,
            @Option(
                            names = "--if-equals",
                            paramLabel = "JSON",
                            description = "Only if the key holds this, as one atomic update.")
                    @Nullable
                    String expected)
            throws IOException {
        CommandSpec set =
                Objects.requireNonNull(command.subcommands().get("set")).getCommandSpec();
        if (ifAbsent && expected != null) {
            throw new ParameterException(set.commandLine(), "give --if-absent or --if-equals, not both");
        }
        Json body = JsonArgument.parse(set, value);
        Json condition = expected == null ? Json.NULL : JsonArgument.parse(set, expected);
        AdminClient server = remote.connect(terminal);
        JsonNode reply = ifAbsent || expected != null
                ? server.call("POST", route("update", key, ttl), JsonOutput.object(out -> {
                    JsonOutput.writeJsonField(out, "expected", condition);
                    JsonOutput.writeJsonField(out, "value", body);
                }))
                : server.call("PUT", route("value", key, ttl), body);
        remote.report(terminal, reply, "Stored " + Printable.of(key));
    }

    @Command(name = "remove", description = "Remove a value.")
    void remove(
            @Mixin RemoteOptions remote, @Parameters(paramLabel = "KEY", description = "The value's key.") String key)
            throws IOException {
        remote.report(
                terminal,
                remote.connect(terminal).call("DELETE", route("value", key, null), null),
                "Removed " + Printable.of(key));
    }

    private static String route(String name, String key, @Nullable Integer ttl) {
        return "/admin/kv/" + name + "?key=" + AdminClient.escape(key) + (ttl == null ? "" : "&ttl=" + ttl);
    }

    /** One item on each line, in JSON too, so that no more than a page is ever held. */
    private void printAll(RemoteOptions remote, String route, String prefix, String member, Function<Json, String> text)
            throws IOException {
        AdminClient server = remote.connect(terminal);
        for (String after = ""; after != null; ) {
            String query = "?limit=1000&prefix=" + AdminClient.escape(prefix) + "&after=" + AdminClient.escape(after);
            Map<String, Json> page = server.members(route + query);
            for (Json item : AdminClient.items(page, member)) {
                terminal.println(remote.json ? item.onOneLine().toString() : text.apply(item));
            }
            after = treeOf(page.getOrDefault("next", Json.NULL)).textValue();
        }
    }

    /** The value as it was written, which a tree would not keep. */
    private static String keyAndValue(Json item) {
        Map<String, Json> members = JsonTrees.members(item).orElse(Map.of());
        return Printable.of(treeOf(members.getOrDefault("key", Json.NULL)).asText()) + "\t"
                + members.getOrDefault("value", Json.NULL).onOneLine();
    }

    private static JsonNode treeOf(Json json) {
        return JsonTrees.read(json).orElseGet(MissingNode::getInstance);
    }
}
