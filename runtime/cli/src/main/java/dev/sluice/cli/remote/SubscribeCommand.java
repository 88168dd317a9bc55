package dev.sluice.cli.remote;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.cli.common.Colour;
import dev.sluice.cli.common.ExitStatus;
import dev.sluice.cli.common.Terminal;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
        name = "subscribe",
        description = "Print messages as they arrive, one on each line.",
        footer = "%nWith --json, each line also has the channel and the timetoken.")
public final class SubscribeCommand implements Callable<Integer> {
    private final Terminal terminal;

    private static final String ID = "id: ";
    private static final String DATA = "data: ";
    private static final String EVENT = "event: ";

    @Spec
    CommandSpec command;

    @Parameters(paramLabel = "CHANNEL", description = "A channel's name, or a pattern such as 'orders.*'.")
    String channel;

    @Option(
            names = "--after",
            paramLabel = "TIMETOKEN",
            description = "Begin with the stored messages after this one; 0 for all.")
    String after = "";

    @Option(names = "--count", paramLabel = "N", description = "End after this many messages.")
    long count = Long.MAX_VALUE;

    @Mixin
    RemoteOptions remote;

    public SubscribeCommand(Terminal terminal) {
        this.terminal = terminal;
    }

    @Override
    public Integer call() throws IOException {
        if (count < 1) {
            throw new ParameterException(command.commandLine(), "--count must be 1 or more");
        }
        String route = "/v1/channels/" + AdminClient.escape(channel) + "/events?after=" + AdminClient.escape(after);
        try (BufferedReader events = new BufferedReader(
                new InputStreamReader(remote.connect(terminal).open("GET", route, null), UTF_8))) {
            if (terminal.errIsScreen()) {
                terminal.err().println(Colour.DIM.err(terminal, "Subscribed to " + channel));
            }
            String timetoken = after;
            for (long printed = 0; printed < count; ) {
                String line = nextLine(events);
                if (line.startsWith(ID)) {
                    timetoken = line.substring(ID.length());
                } else if (line.startsWith(EVENT)) {
                    // Its data is not a message.
                    nextLine(events);
                    if (line.equals(EVENT + "gap")) {
                        terminal.err()
                                .println(Colour.YELLOW.err(
                                        terminal, "sluice: some messages after that timetoken have expired"));
                    }
                } else if (line.startsWith(DATA)) {
                    String entry = line.substring(DATA.length());
                    // The blank line after an event shows that it was not cut off.
                    nextLine(events);
                    terminal.println(remote.json ? entry : AdminClient.member(entry, "message"));
                    after = timetoken;
                    printed++;
                }
            }
        }
        return ExitStatus.SUCCESS;
    }

    private String nextLine(BufferedReader events) throws IOException {
        try {
            String line = events.readLine();
            if (line != null) {
                return line;
            }
        } catch (IOException e) {
            // However the stream ended, the advice is the same.
        }
        throw ended();
    }

    private IOException ended() {
        return new IOException(
                "the connection ended" + (after.isEmpty() ? "" : "; to miss nothing, go on with --after " + after));
    }
}
