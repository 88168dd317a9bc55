package dev.sluice.cli.serve;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.cli.common.EnvironmentDefaults;
import dev.sluice.cli.common.ServerNotes;
import dev.sluice.internal.server.ServerBuilder;
import dev.sluice.testing.Cli;
import dev.sluice.testing.TestServer;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.stream.Stream;
import picocli.CommandLine;

/** A test server that is set up by the flags of {@code sluice serve}, and that commands can be run against. */
public final class CommandServer extends TestServer {
    private final Path data;
    private final ServerNotes notes;

    public CommandServer(Path project, Path data, String... flags) {
        this(Map.of(), project, data, flags);
    }

    public CommandServer(Map<String, String> environment, Path project, Path data, String... flags) {
        super(parse(environment, project, data, flags));
        this.data = data;
        this.notes = new ServerNotes(environment);
        notes.leave(server.port(), server.adminToken(), new ServerNotes.Whereabouts(server.url(), project, data));
    }

    public static ServerBuilder parse(Map<String, String> environment, Path project, Path data, String... flags) {
        ServeCommand serve = new ServeCommand(null);
        new CommandLine(serve)
                .setDefaultValueProvider(new EnvironmentDefaults(environment))
                .setCaseInsensitiveEnumValuesAllowed(true)
                .parseArgs(Stream.concat(Stream.of(project.toString(), "--port=0", "--data=" + data), Stream.of(flags))
                        .toArray(String[]::new));
        return serve.toBuilder().patience(Duration.ZERO);
    }

    /** Runs a command that talks to this server. */
    public Cli cli(String input, Object... arguments) {
        return Cli.run(
                Map.of("SLUICE_URL", client.url(), "SLUICE_DATA", data.toString()), input.getBytes(UTF_8), arguments);
    }

    @Override
    public void close() {
        notes.remove(server.port());
        super.close();
    }
}
