package dev.sluice.cli.remote;

import com.fasterxml.jackson.databind.JsonNode;
import dev.sluice.cli.common.Colour;
import dev.sluice.cli.common.ExitStatus;
import dev.sluice.cli.common.Terminal;
import dev.sluice.internal.observe.ServerLog;
import dev.sluice.internal.text.Printable;
import java.io.IOException;
import java.time.Duration;
import java.util.Locale;
import java.util.Optional;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(name = "logs", description = "Print what the functions of a running server have logged.")
public final class LogsCommand implements Callable<Integer> {
    private final Terminal terminal;

    private static final int PAGE = 1000;
    /** The server answers at least this often, so silence means that it is gone. */
    private static final int HEARTBEAT_SECONDS = 15;
    /** Lets lines gather, so that a busy log is not fetched one line at a time. */
    private static final Duration PAUSE = Duration.ofMillis(50);

    private static final Duration RETRY = Duration.ofSeconds(1);

    @Spec
    CommandSpec command;

    @Parameters(arity = "0..1", paramLabel = "FUNCTION", description = "Only this function's lines.")
    String function = "";

    @Option(
            names = {"-f", "--follow"},
            description = "Keep printing new lines, across restarts of the server.")
    boolean follow;

    @Option(
            names = {"-n", "--tail"},
            paramLabel = "N",
            description = "How many earlier lines to print (100).")
    int tail = 100;

    @Mixin
    RemoteOptions remote;

    public LogsCommand(Terminal terminal) {
        this.terminal = terminal;
    }

    @Override
    public Integer call() throws IOException, InterruptedException {
        if (tail < 0 || tail > PAGE) {
            throw new ParameterException(command.commandLine(), "--tail must be from 0 to " + PAGE);
        }
        JsonNode page = fetch("limit=" + tail);
        if (!function.isEmpty() && page.path("lines").isEmpty()) {
            checkFunction();
        }
        print(page);
        while (follow) {
            if (page.path("lines").size() < PAGE) {
                Thread.sleep(PAUSE);
            }
            page = awaitPageAfter(page.path("cursor").asText());
            print(page);
        }
        return ExitStatus.SUCCESS;
    }

    /** For a follower it is no error, since that may be waiting for the function to be deployed. */
    private void checkFunction() throws IOException {
        Optional<String> problem = FunctionNames.problemWith(remote.connect(terminal), function);
        if (problem.isPresent() && !follow) {
            throw new IOException(problem.get());
        }
        problem.map(Printable::of).ifPresent(this::note);
    }

    private JsonNode fetch(String query) throws IOException {
        return remote.connect(terminal).get("/admin/logs?function=" + AdminClient.escape(function) + "&" + query);
    }

    private JsonNode awaitPageAfter(String cursor) throws IOException, InterruptedException {
        for (boolean told = false; ; told = true) {
            try {
                return fetch("limit=" + PAGE + "&wait=" + HEARTBEAT_SECONDS + "&after=" + AdminClient.escape(cursor));
            } catch (IOException e) {
                if (e instanceof AdminClient.Refused refused && refused.status < 500) {
                    throw e;
                } else if (!told) {
                    note("lost the server; trying again");
                }
                Thread.sleep(RETRY);
            }
        }
    }

    private void print(JsonNode page) throws IOException {
        if (page.path("restarted").asBoolean()) {
            note("the server restarted; its last lines before that may be missing");
        }
        if (page.path("missed").asLong() > 0) {
            note("missed " + page.path("missed") + " lines, which were logged faster than they were read");
        }
        for (JsonNode line : page.path("lines")) {
            terminal.println(remote.json ? line.toString() : text(line));
        }
    }

    private String text(JsonNode line) {
        String level = "%-5s".formatted(line.path("level").asText().toUpperCase(Locale.ROOT));
        String painted = switch (level.strip()) {
            case "ERROR" -> Colour.RED.out(terminal, level);
            case "WARN" -> Colour.YELLOW.out(terminal, level);
            default -> level;
        };
        String place = line.path("channel").asText(line.path("path").asText(""));
        return Colour.DIM.out(terminal, line.path("time").asText()) + " " + painted + " "
                + ServerLog.text(
                        line.path("function").asText(),
                        place,
                        line.path("message").asText());
    }

    private void note(String text) {
        terminal.err().println(Colour.YELLOW.err(terminal, "sluice: " + text));
    }
}
