package dev.sluice.cli.project;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.cli.common.ExitStatus;
import dev.sluice.cli.common.Terminal;
import dev.sluice.internal.manifest.Manifest;
import dev.sluice.internal.manifest.ProjectException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(name = "init", description = "Start a project: a function, its test and types for your editor.")
public final class InitCommand implements Callable<Integer> {
    /**
     * What is written.
     *
     * @param project works only as a whole
     * @param extras a folder may well have its own already
     */
    private record Starter(List<String> project, List<String> extras) {}

    private static final Starter JAVASCRIPT = new Starter(
            List.of(Manifest.FILE_NAME, "greet.js", "greet.test.yaml"),
            List.of("jsconfig.json", "types/sluice.d.ts", ".gitignore"));

    private static final Starter TYPESCRIPT = new Starter(
            List.of(Manifest.FILE_NAME, "greet.ts", "greet.test.yaml"),
            List.of("package.json", "tsconfig.json", "types/sluice.d.ts", ".gitignore"));

    private final Terminal terminal;

    @Parameters(
            paramLabel = "DIR",
            arity = "0..1",
            defaultValue = ".",
            description = "Where to put it (here). No file is overwritten.")
    Path folder;

    @Option(
            names = "--typescript",
            description = "Write the function in TypeScript, with a package.json for npm packages.")
    boolean typescript;

    public InitCommand(Terminal terminal) {
        this.terminal = terminal;
    }

    @Override
    public Integer call() throws IOException {
        if (Files.exists(folder) && !Files.isDirectory(folder)) {
            throw new ProjectException(folder + ": is not a folder");
        }
        Starter starter = typescript ? TYPESCRIPT : JAVASCRIPT;
        for (String name : starter.project()) {
            if (exists(name)) {
                throw new ProjectException(folder.resolve(name).normalize()
                        + ": exists already, so nothing was written; choose another folder");
            }
        }
        List<String> lines = new ArrayList<>();
        for (String name : Stream.concat(starter.project().stream(), starter.extras().stream())
                .toList()) {
            if (exists(name)) {
                lines.add("kept     " + name
                        + (name.equals(".gitignore")
                                ? " (add .sluice/ and .dev.vars* to it: they hold data and keys)"
                                : ""));
            } else {
                write(name);
                lines.add("created  " + name);
            }
        }
        String place = folder.toString().matches("[\\w./-]+")
                ? folder.toString()
                : "'" + folder.toString().replace("'", "'\\''") + "'";
        terminal.println(String.join("\n", lines) + """


                Next:
                  sluice test %1$s
                  sluice dev %1$s
                  curl -H 'content-type: application/json' -d '{"name":"world"}' http://127.0.0.1:8080/v1/channels/hello/messages
                  curl http://127.0.0.1:8080/v1/channels/hello/messages""".formatted(place));
        if (typescript) {
            terminal.println("\nTo import a package, run npm install there, as in: npm install zod");
        }
        return ExitStatus.SUCCESS;
    }

    private boolean exists(String name) {
        return Files.exists(folder.resolve(name), LinkOption.NOFOLLOW_LINKS);
    }

    private void write(String name) throws IOException {
        Path file = folder.resolve(name);
        // The build leaves a .gitignore out of the jar, so that one is stored without its dot.
        try (InputStream content = InitCommand.class.getResourceAsStream("starter/" + name.replaceFirst("^\\.", ""))) {
            Path parent = file.toAbsolutePath().resolveSibling("");
            if (!Files.isDirectory(parent)) {
                Files.createDirectories(parent);
            }
            String text = new String(Objects.requireNonNull(content).readAllBytes(), UTF_8);
            Files.writeString(
                    file,
                    typescript && name.equals(Manifest.FILE_NAME) ? text.replace("greet.js", "greet.ts") : text,
                    StandardOpenOption.CREATE_NEW);
        } catch (IOException e) {
            throw new IOException("cannot write " + file + "; check that its folder can be written to", e);
        }
    }
}
