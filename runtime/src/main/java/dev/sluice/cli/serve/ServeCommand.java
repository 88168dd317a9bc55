package dev.sluice.cli.serve;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.cli.Main;
import dev.sluice.cli.common.Engines;
import dev.sluice.cli.common.Projects;
import dev.sluice.cli.common.Terminal;
import dev.sluice.cli.project.CheckCommand;
import dev.sluice.internal.manifest.Bundle;
import dev.sluice.internal.observe.ServerLog;
import dev.sluice.internal.sandbox.Sandboxes;
import dev.sluice.internal.server.Server;
import java.io.IOException;
import java.time.InstantSource;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(
        name = "serve",
        description = "Serve a project.",
        footer = "%nEach option can also be set in the environment: SLUICE_PORT for --port, and so on.")
public final class ServeCommand implements Callable<Integer> {
    private final Terminal terminal;

    @Mixin
    public ServerOptions options;

    public ServeCommand(Terminal terminal) {
        this.terminal = terminal;
    }

    @Override
    public Integer call() throws IOException, InterruptedException {
        options.validate();
        return serve(
                terminal,
                options,
                Projects.bundle(options.project),
                _ -> Thread.currentThread().join());
    }

    /** What the main thread does from when the server is listening until the process ends. */
    interface WhileServing {
        void run(Server server) throws IOException, InterruptedException;
    }

    static int serve(Terminal terminal, ServerOptions options, Bundle folder, WhileServing then)
            throws IOException, InterruptedException {
        LogSetup.use(options.logFormat);
        try (Sandboxes sandboxes = Engines.start(options.isolation, options.modules)) {

            Server server = Server.start(options, folder, sandboxes, InstantSource.system(), ServerLog.observer());
            Runtime.getRuntime().addShutdownHook(new Thread(() -> {
                server.drain();
                server.close();
                LogSetup.flush();
                // Being told to stop, and stopping cleanly, is a success. Java would exit with the signal's number.
                Runtime.getRuntime().halt(Main.SUCCESS);
            }));
            String ready = "Sluice is listening on %s (%s; %s)%n"
                    .formatted(
                            server.url(),
                            CheckCommand.count(server.deployer().status().functions()),
                            sandboxes.description());
            terminal.out().write(ready.getBytes(UTF_8));
            HeapTrimmer.start();
            then.run(server);
        }
        return Main.SUCCESS;
    }
}
