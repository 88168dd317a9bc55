package dev.sluice.cli.remote;

import com.fasterxml.jackson.databind.JsonNode;
import dev.sluice.api.Json;
import dev.sluice.cli.common.ExitStatus;
import dev.sluice.cli.common.InputOptions;
import dev.sluice.cli.common.JsonArgument;
import dev.sluice.cli.common.Terminal;
import dev.sluice.internal.manifest.SizeLimits;
import dev.sluice.internal.text.JsonDocuments;
import dev.sluice.internal.text.Printable;
import java.io.IOException;
import java.io.InputStream;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(name = "publish", description = "Publish JSON to a channel, and print each timetoken.")
public final class PublishCommand implements Callable<Integer> {
    private final Terminal terminal;

    @Spec
    CommandSpec command;

    @Parameters(index = "0", paramLabel = "CHANNEL", description = "The channel's name.")
    String channel;

    @Parameters(
            index = "1",
            arity = "0..1",
            paramLabel = "JSON",
            description = "The message. Without it, JSON or JSON Lines is read from standard input.")
    @Nullable
    String message;

    @Option(
            names = "--trace",
            description = "Print which functions ran and what each one did: as JSON, unless to a terminal.")
    boolean trace;

    @Mixin
    InputOptions input;

    @Mixin
    RemoteOptions remote;

    public PublishCommand(Terminal terminal) {
        this.terminal = terminal;
    }

    @Override
    public Integer call() throws IOException {
        AdminClient server = remote.connect(terminal);
        if (message != null && !message.equals(InputOptions.STANDARD_INPUT)) {
            return send(server, JsonArgument.parse(command, message), "") ? ExitStatus.SUCCESS : ExitStatus.FAILURE;
        }
        boolean allSent = true;
        try (InputStream in = input.open(terminal, InputOptions.STANDARD_INPUT)) {
            JsonDocuments documents = new JsonDocuments(in, SizeLimits.MAX_MESSAGE_BYTES, false);
            for (JsonDocuments.Item item = documents.next(); item != null; item = documents.next()) {
                allSent &= switch (item) {
                    case JsonDocuments.Document document ->
                        send(server, document.json(), "line " + document.line() + ": ");
                    case JsonDocuments.Fault fault ->
                        complain(InputOptions.describe(InputOptions.STANDARD_INPUT, fault));
                };
            }
        }
        return allSent ? ExitStatus.SUCCESS : ExitStatus.FAILURE;
    }

    /** Says whether the message was accepted. What would go wrong for every message is thrown instead. */
    private boolean send(AdminClient server, Json body, String place) throws IOException {
        String name = AdminClient.escape(channel);
        try {
            JsonNode reply =
                    server.call("POST", trace ? "/admin/trace/" + name : "/v1/channels/" + name + "/messages", body);
            remote.report(
                    terminal,
                    reply,
                    trace ? textOfTrace(reply) : reply.path("timetoken").asText());
            return reply.has("timetoken");
        } catch (AdminClient.Refused e) {
            if (e.status <= 404) {
                throw e;
            }
            return complain(place + e.getMessage());
        }
    }

    private String textOfTrace(JsonNode reply) {
        return terminal.outIsScreen() ? TraceText.of(terminal, reply) : reply.toPrettyString();
    }

    private boolean complain(String problem) {
        terminal.err().println(Printable.of("sluice: " + problem));
        return false;
    }
}
