package dev.sluice.cli;

import dev.sluice.cli.common.EnvironmentDefaults;
import dev.sluice.cli.common.Projects;
import dev.sluice.cli.serve.ServeCommand;
import dev.sluice.internal.deploy.Deployer;
import dev.sluice.internal.http.Routes;
import dev.sluice.internal.secrets.AdminToken;
import dev.sluice.internal.server.Server;
import dev.sluice.testing.Cli;
import dev.sluice.testing.Client;
import dev.sluice.testing.Recorder;
import dev.sluice.testing.TestClock;
import dev.sluice.testing.TestProject;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import picocli.CommandLine;

/** The real server in this process, on a free port, with a clock that the test moves. */
public final class TestServer implements AutoCloseable {
    public final TestClock clock = new TestClock();
    public final Recorder recorder = new Recorder();
    public final Client client;

    private final Path data;
    private final Server server;

    /** {@code flags} are those of {@code sluice serve}. */
    public TestServer(Path project, Path data, String... flags) throws IOException {
        this(Map.of(), project, data, flags);
    }

    public TestServer(Map<String, String> environment, Path project, Path data, String... flags) throws IOException {
        this.data = data;
        ServeCommand serve = new ServeCommand(null);
        new CommandLine(serve)
                .setDefaultValueProvider(new EnvironmentDefaults(environment))
                .setCaseInsensitiveEnumValuesAllowed(true)
                .parseArgs(Stream.concat(Stream.of(project.toString(), "--port=0", "--data=" + data), Stream.of(flags))
                        .toArray(String[]::new));
        server = Server.start(serve.options, Projects.bundle(project), TestProject.SANDBOXES, clock, recorder);
        client = new Client(server.url());
    }

    public List<Routes> api() {
        return server.api();
    }

    public Deployer deployer() {
        return server.deployer();
    }

    /** The header that the admin API asks for, as its name and value. */
    public String[] admin() {
        return new String[] {
            "Authorization", "Bearer " + AdminToken.obtain(Map.of(), data).reveal()
        };
    }

    /** Runs a command that talks to this server. */
    public Cli cli(String input, Object... arguments) {
        return Cli.run(
                Map.of("SLUICE_URL", client.url(), "SLUICE_DATA", data.toString()),
                input.getBytes(StandardCharsets.UTF_8),
                arguments);
    }

    /** As on SIGTERM. */
    public void drain() {
        server.drain();
    }

    @Override
    public void close() {
        server.close();
    }
}
