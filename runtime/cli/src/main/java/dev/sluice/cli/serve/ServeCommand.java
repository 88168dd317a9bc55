package dev.sluice.cli.serve;

import dev.sluice.cli.common.EnvironmentDefaults;
import dev.sluice.cli.common.ExitStatus;
import dev.sluice.cli.common.Projects;
import dev.sluice.cli.common.ServerNotes;
import dev.sluice.cli.common.Terminal;
import dev.sluice.internal.observe.ServerLog;
import dev.sluice.internal.server.Server;
import dev.sluice.internal.server.ServerBuilder;
import java.io.IOException;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        name = "serve",
        description = "Serve a project.",
        footer = "%nEach option can also be set in the environment: SLUICE_PORT for --port, and so on.")
public final class ServeCommand implements Callable<Integer> {
    private final Terminal terminal;

    @Mixin
    public ServerOptions options;

    @Option(
            names = "--join",
            // Without these, the flag would undo SLUICE_JOIN=true.
            arity = "0..1",
            fallbackValue = "true",
            paramLabel = "true|false",
            descriptionKey = EnvironmentDefaults.FROM_ENVIRONMENT,
            description = "Run the version that the backend holds, and do not deploy DIR.")
    boolean join;

    public ServeCommand(Terminal terminal) {
        this.terminal = terminal;
    }

    @Override
    public Integer call() throws IOException, InterruptedException {
        if (!join) {
            options.project = Projects.locate(terminal, options.project);
        }
        return serve(terminal, options, toBuilder(), _ -> Thread.currentThread().join());
    }

    ServerBuilder toBuilder() {
        return join ? options.toBuilder().join() : options.toBuilder();
    }

    /** What the main thread does from when the server is listening until the process ends. */
    interface WhileServing {
        void run(Server server) throws IOException, InterruptedException;
    }

    static int serve(Terminal terminal, ServerOptions options, ServerBuilder settings, WhileServing then)
            throws IOException, InterruptedException {
        LogSetup.use(options.logFormat);
        Server server = settings.functionLog(ServerLog::writeWithMembers).start();
        int port = server.port();
        ServerNotes notes = leaveNotes(options, server);
        Runtime.getRuntime().addShutdownHook(new Thread(() -> {
            try {
                server.drain();
            } finally {
                notes.remove(port);
                server.stop();
            }
            LogSetup.flush();
            // Being told to stop, and stopping cleanly, is a success. Java would exit with the signal's number.
            Runtime.getRuntime().halt(ExitStatus.SUCCESS);
        }));
        terminal.println("Sluice is listening on %s (%s; %s)"
                .formatted(
                        server.url(), Projects.count(server.deployer().status().functions()), server.engine()));
        HeapTrimmer.start();
        then.run(server);
        return ExitStatus.SUCCESS;
    }

    private static ServerNotes leaveNotes(ServerOptions options, Server server) {
        ServerNotes notes = new ServerNotes(options.environment());
        notes.leave(
                server.port(),
                server.adminToken(),
                new ServerNotes.Whereabouts(
                        server.url(), Projects.around(options.project).orElse(options.project), options.dataFolder()));
        return notes;
    }
}
