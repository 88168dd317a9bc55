package dev.sluice.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.SluiceException;
import dev.sluice.cli.common.EnvironmentDefaults;
import dev.sluice.cli.common.ExitStatus;
import dev.sluice.cli.common.Terminal;
import dev.sluice.internal.manifest.ProjectException;
import dev.sluice.internal.server.Isolation;
import dev.sluice.internal.store.StoreException;
import dev.sluice.internal.text.Printable;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.io.PrintWriter;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.ScopeType;
import picocli.CommandLine.UnmatchedArgumentException;

/** The {@code sluice} command. */
@Command(
        name = "sluice",
        description = "Runs JavaScript functions on JSON messages as they pass through channels.",
        mixinStandardHelpOptions = true,
        scope = ScopeType.INHERIT,
        synopsisSubcommandLabel = "COMMAND",
        sortOptions = false,
        versionProvider = Main.Version.class)
public final class Main {
    private Main() {}

    public static void main(String[] arguments) {
        System.setErr(new PrintStream(new FileOutputStream(FileDescriptor.err), true, UTF_8));
        startEngineAhead(List.of(arguments), System.getenv());
        System.exit(run(
                new Terminal(
                        System.in,
                        new FileOutputStream(FileDescriptor.out),
                        System.err,
                        System.getenv(),
                        Boolean.getBoolean("sluice.screen.out"),
                        Boolean.getBoolean("sluice.screen.err")),
                arguments));
    }

    /** Reading a command line takes long enough to start the engine meanwhile. A wrong guess costs only time. */
    static void startEngineAhead(List<String> arguments, Map<String, String> environment) {
        boolean runsFunctions = !arguments.isEmpty()
                && List.of("serve", "dev", "run", "check", "test", "replay").contains(arguments.getFirst());
        boolean inChildren = arguments.contains("process")
                || arguments.contains("--isolation=process")
                || "process".equals(environment.get("SLUICE_ISOLATION"));
        // A debugger needs an engine that was made for it.
        boolean inspected = arguments.stream().anyMatch(argument -> argument.startsWith("--inspect"));
        if (runsFunctions && !inChildren && !inspected) {
            Isolation.startEngineAhead();
        }
    }

    /** Runs one command, and returns its exit status. */
    public static int run(Terminal terminal, String... given) {
        String[] arguments = withHelpAsOption(given);
        // Reading a command's annotations is slow, so where it is clear which one will run, the others are left out.
        boolean isKnown =
                arguments.length > 0 && Commands.NAMES.contains(arguments[0]) && !arguments[0].equals("completion");
        return commandLine(terminal, isKnown ? List.of(arguments[0]) : Commands.NAMES)
                .execute(arguments);
    }

    /** The parser, with every command. */
    public static CommandLine commandLine(Terminal terminal) {
        return commandLine(terminal, Commands.NAMES);
    }

    private static CommandLine commandLine(Terminal terminal, List<String> commands) {
        CommandLine commandLine = new CommandLine(new Main());
        commands.forEach(name -> commandLine.addSubcommand(Commands.create(name, terminal)));
        return commandLine
                .setOut(new PrintWriter(terminal.out(), true, UTF_8))
                .setErr(new PrintWriter(terminal.err(), true, UTF_8))
                .setExpandAtFiles(false)
                .setCaseInsensitiveEnumValuesAllowed(true)
                .setDefaultValueProvider(new EnvironmentDefaults(terminal.environment()))
                .setExecutionStrategy(Main::execute)
                .setParameterExceptionHandler((problem, _) -> UsageErrors.explain(problem))
                .setExecutionExceptionHandler((failure, _, _) -> explainFailure(terminal, failure));
    }

    /** With --help the parser lets anything pass, and would answer a mistyped command with the help of all. */
    private static int execute(CommandLine.ParseResult parsed) {
        CommandLine last = parsed.asCommandLineList().getLast();
        if (!last.getSubcommands().isEmpty() && !last.getUnmatchedArguments().isEmpty()) {
            throw new UnmatchedArgumentException(last, last.getUnmatchedArguments());
        }
        return new CommandLine.RunLast().execute(parsed);
    }

    /** "sluice help kv set" means "sluice kv set --help". */
    private static String[] withHelpAsOption(String[] arguments) {
        return arguments.length > 0 && arguments[0].equals("help")
                ? Stream.concat(Stream.of(arguments).skip(1), Stream.of("--help"))
                        .toArray(String[]::new)
                : arguments;
    }

    private static int explainFailure(Terminal terminal, Exception failure) throws Exception {
        // The reader has all it wants, as head does. That is no failure, and nothing need be said.
        if (failure instanceof IOException && "Broken pipe".equals(failure.getMessage())) {
            return ExitStatus.SUCCESS;
        }
        List<String> problems = switch (failure instanceof SluiceException ? failure.getCause() : failure) {
            case ProjectException project -> project.problems();
            case StoreException _, IOException _ -> List.of("sluice: " + failure.getMessage());
            case null, default -> throw failure;
        };
        problems.forEach(problem -> terminal.err().println(Printable.of(problem)));
        return ExitStatus.FAILURE;
    }

    static final class Version implements CommandLine.IVersionProvider {
        @Override
        public String[] getVersion() {
            String version = Main.class.getPackage().getImplementationVersion();
            return new String[] {"sluice " + Objects.requireNonNullElse(version, "(not packaged)")};
        }
    }
}
