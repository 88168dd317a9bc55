package dev.sluice.cli.serve;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.SluiceException;
import dev.sluice.cli.common.Terminal;
import dev.sluice.internal.manifest.ProjectException;
import dev.sluice.internal.server.ServerBuilder;
import java.io.IOException;
import java.net.URLEncoder;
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
        ServerBuilder settings = options.toBuilder();
        Reloader reloader = new Reloader(settings.projectFolder(), terminal);
        try {
            return ServeCommand.serve(terminal, options, settings.develop(reloader.read()), server -> {
                terminal.println(
                        "Console: " + server.url() + "/console#token=" + URLEncoder.encode(server.adminToken(), UTF_8));
                reloader.watch(server.deployer());
            });
        } catch (ProjectException e) {
            throw reloader.withSource(e);
        } catch (SluiceException e) {
            throw e.getCause() instanceof ProjectException broken ? reloader.withSource(broken) : e;
        }
    }
}
