package dev.sluice.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.manifest.Manifest;
import dev.sluice.sandbox.Sandboxes;
import java.io.IOException;
import java.time.InstantSource;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(
        name = "serve",
        description = "Serve a project.",
        footer = "%nEach option can also be set in the environment: SLUICE_PORT for --port, and so on.")
final class ServeCommand implements Callable<Integer> {
    private final Terminal terminal;

    @Mixin
    ServerOptions options;

    ServeCommand(Terminal terminal) {
        this.terminal = terminal;
    }

    @Override
    public Integer call() throws IOException, InterruptedException {
        options.validate();
        Manifest manifest = Projects.ofFolder(options.project);
        try (Sandboxes sandboxes = Engines.start(options.isolation, options.modules)) {
            Server server = Server.start(options, manifest, sandboxes, InstantSource.system(), new ServerLog());
            Runtime.getRuntime().addShutdownHook(new Thread(() -> {
                server.drain();
                server.close();
                LogSetup.flush();
                // Being told to stop, and stopping cleanly, is a success. Java would exit with the signal's number.
                Runtime.getRuntime().halt(Main.SUCCESS);
            }));
            String ready = "Sluice is listening on %s (%s; %s)%n"
                    .formatted(server.url(), CheckCommand.count(manifest), sandboxes.description());
            terminal.out().write(ready.getBytes(UTF_8));
            Thread.currentThread().join();
        }
        return Main.SUCCESS;
    }
}
