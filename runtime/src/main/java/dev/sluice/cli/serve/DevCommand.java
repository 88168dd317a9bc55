package dev.sluice.cli.serve;

import dev.sluice.cli.common.Projects;
import dev.sluice.cli.common.Terminal;
import dev.sluice.internal.deploy.Version;
import dev.sluice.internal.manifest.ProjectException;
import java.io.IOException;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(
        name = "dev",
        description = "Serve a project, and reload it whenever a file is saved.",
        footer = "%nSubscribers stay connected, and while a save does not load, the last good version keeps running.")
public final class DevCommand implements Callable<Integer> {
    private final Terminal terminal;

    @Mixin
    ServerOptions options;

    public DevCommand(Terminal terminal) {
        this.terminal = terminal;
    }

    @Override
    public Integer call() throws IOException, InterruptedException {
        options.validate();
        options.source = Version.Source.DEV;
        Reloader reloader = new Reloader(Projects.folder(options.project), terminal);
        try {
            return ServeCommand.serve(terminal, options, reloader.read(), server -> {
                terminal.println("Console: " + server.consoleUrl());
                reloader.watch(server.deployer());
            });
        } catch (ProjectException e) {
            throw reloader.withSource(e);
        }
    }
}
