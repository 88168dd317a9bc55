package dev.sluice.cli.serve;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.SluiceException;
import dev.sluice.cli.common.Projects;
import dev.sluice.cli.common.Terminal;
import dev.sluice.internal.manifest.ProjectException;
import dev.sluice.internal.server.ServerBuilder;
import java.io.IOException;
import java.net.URLEncoder;
import java.util.Map;
import java.util.Stack;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.IParameterPreprocessor;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

@Command(
        name = "dev",
        description = "Serve a project, and reload it whenever a file is saved.",
        footer = "%nSubscribers stay connected, and while a save does not load, the last good version keeps running.")
public final class DevCommand implements Callable<Integer> {
    private final Terminal terminal;

    @Spec
    CommandSpec command;

    @Option(
            names = "--inspect",
            paramLabel = "PORT",
            arity = "0..1",
            preprocessor = OptionalPort.class,
            description = "Let Chrome or VS Code debug the functions, on 127.0.0.1 (9229); 0 takes a free port.")
    @Nullable
    Integer inspect;

    @Mixin
    ServerOptions options;

    public DevCommand(Terminal terminal) {
        this.terminal = terminal;
    }

    @Override
    public Integer call() throws IOException, InterruptedException {
        options.project = Projects.locate(terminal, options.project);
        ServerBuilder settings = options.toBuilder();
        Reloader reloader = new Reloader(settings.projectFolder(), settings.projectEnvironment(), terminal);
        if (inspect != null) {
            settings.inspect(checked(inspect));
        }
        try {
            return ServeCommand.serve(
                    terminal, options, settings.develop(reloader.read(), reloader.readSecrets()), server -> {
                        terminal.println("Console: " + server.url() + "/console#token="
                                + URLEncoder.encode(server.adminToken(), UTF_8));
                        if (server.debuggerUrl().isPresent()) {
                            terminal.println("Debugger listening on "
                                    + server.debuggerUrl().get());
                        }
                        reloader.watch(server);
                    });
        } catch (ProjectException e) {
            throw reloader.withSource(e);
        } catch (SluiceException e) {
            throw e.getCause() instanceof ProjectException broken ? reloader.withSource(broken) : e;
        }
    }

    private int checked(int port) {
        if (port < 0 || port > 65_535) {
            throw new ParameterException(command.commandLine(), "--inspect takes a port from 0 to 65535");
        } else if (options.isolation.level == IsolationOptions.Level.PROCESS) {
            throw new ParameterException(command.commandLine(), "--inspect needs --isolation thread");
        }
        return port;
    }

    /** In {@code --inspect shop}, the second word is the project. */
    static final class OptionalPort implements IParameterPreprocessor {
        @Override
        public boolean preprocess(Stack<String> rest, CommandSpec command, ArgSpec option, Map<String, Object> info) {
            if (!"=".equals(info.get("separator"))
                    && (rest.isEmpty() || !rest.peek().matches("\\d+"))) {
                rest.push("9229");
            }
            return false;
        }
    }
}
