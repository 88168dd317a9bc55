package dev.sluice.cli.remote;

import com.fasterxml.jackson.databind.JsonNode;
import dev.sluice.api.Json;
import dev.sluice.cli.common.ExitStatus;
import dev.sluice.cli.common.Terminal;
import dev.sluice.cli.common.TextTable;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(name = "dead-letters", description = "List, replay or drop the messages that After functions gave up on.")
public final class DeadLettersCommand implements Callable<Integer> {
    private static final String ROUTE = "/admin/dead-letters";

    private enum Action {
        LIST,
        REPLAY,
        DROP
    }

    private final Terminal terminal;

    @Spec
    CommandSpec command;

    @Parameters(index = "0", arity = "0..1", paramLabel = "list|replay|drop", description = "What to do (list).")
    private Action action = Action.LIST;

    @Parameters(index = "1..*", paramLabel = "ID", description = "Which dead letters.")
    List<Long> ids = List.of();

    @Option(names = "--function", paramLabel = "NAME", description = "Only those of this function.")
    @Nullable
    String function;

    @Option(names = "--all", description = "Replay or drop every one.")
    boolean all;

    @Mixin
    RemoteOptions remote;

    public DeadLettersCommand(Terminal terminal) {
        this.terminal = terminal;
    }

    @Override
    public Integer call() throws IOException {
        if (action != Action.LIST && ids.isEmpty() && function == null && !all) {
            throw new ParameterException(command.commandLine(), "say which: give their ids, --function or --all");
        }
        AdminClient server = remote.connect(terminal);
        String narrowed = "?" + (function == null ? "" : "function=" + AdminClient.escape(function) + "&");
        List<String> queries = ids.isEmpty()
                ? List.of(narrowed)
                : ids.stream().map(id -> narrowed + "id=" + id + "&").toList();
        if (function != null && server.get(ROUTE + narrowed).path("deadLetters").isEmpty()) {
            FunctionNames.requireOwnerOfJobs(server, function);
        }
        if (action == Action.LIST) {
            list(server, queries);
            return ExitStatus.SUCCESS;
        }
        int count = 0;
        for (String query : queries) {
            JsonNode reply = action == Action.DROP
                    ? server.call("DELETE", ROUTE + query, null)
                    : server.call("POST", ROUTE + "/replay" + query, Json.NULL);
            count += reply.path("count").asInt();
        }
        terminal.println(
                remote.json
                        ? "{\"count\":" + count + "}"
                        : (action == Action.DROP ? "Dropped " : "Replaying ") + count);
        if (count < ids.size()) {
            throw new IOException((ids.size() - count) + " of those ids matched no dead letter");
        }
        return ExitStatus.SUCCESS;
    }

    private void list(AdminClient server, List<String> queries) throws IOException {
        TextTable table = new TextTable(List.of("ID", "FUNCTION", "CHANNEL", "TIME", "ERROR", "MESSAGE"));
        for (String query : queries) {
            JsonNode page = server.get(ROUTE + query).path("deadLetters");
            while (!page.isEmpty()) {
                for (JsonNode letter : page) {
                    if (remote.json) {
                        terminal.println(letter.toString());
                    } else {
                        table.add(List.of(
                                letter.path("id").asText(),
                                letter.path("function").asText(),
                                letter.path("channel").asText(),
                                letter.path("time").asText(),
                                shortened(letter.path("error")
                                        .asText()
                                        .lines()
                                        .findFirst()
                                        .orElse("")),
                                shortened(letter.path("message").toString())));
                    }
                }
                page = server.get(ROUTE + query + "after="
                                + page.get(page.size() - 1).path("id"))
                        .path("deadLetters");
            }
        }
        if (!remote.json) {
            terminal.println(table.toString());
        }
    }

    private static String shortened(String text) {
        return text.length() <= 80 ? text : text.substring(0, 79) + "…";
    }
}
