package dev.sluice.cli.project;

import dev.sluice.cli.common.ExitStatus;
import dev.sluice.cli.common.Terminal;
import dev.sluice.internal.manifest.Manifest;
import dev.sluice.internal.manifest.ProjectException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(name = "init", description = "Start a project: a function, its test and types for your editor.")
public final class InitCommand implements Callable<Integer> {
    /** The project itself, which works only as a whole. */
    private static final List<String> PROJECT = List.of(Manifest.FILE_NAME, "greet.js", "greet.test.yaml");
    /** A folder may well have its own already. */
    private static final List<String> EXTRAS = List.of("jsconfig.json", "types/sluice.d.ts", ".gitignore");

    private final Terminal terminal;

    @Parameters(
            paramLabel = "DIR",
            arity = "0..1",
            defaultValue = ".",
            description = "Where to put it (here). No file is overwritten.")
    Path folder;

    public InitCommand(Terminal terminal) {
        this.terminal = terminal;
    }

    @Override
    public Integer call() throws IOException {
        if (Files.exists(folder) && !Files.isDirectory(folder)) {
            throw new ProjectException(folder + ": is not a folder");
        }
        for (String name : PROJECT) {
            if (exists(name)) {
                throw new ProjectException(folder.resolve(name).normalize()
                        + ": exists already, so nothing was written; choose another folder");
            }
        }
        List<String> lines = new ArrayList<>();
        for (String name : Stream.concat(PROJECT.stream(), EXTRAS.stream()).toList()) {
            if (exists(name)) {
                lines.add("kept     " + name
                        + (name.equals(".gitignore") ? " (add .sluice/ to it: it holds data and keys)" : ""));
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
            Files.copy(Objects.requireNonNull(content), file);
        } catch (IOException e) {
            throw new IOException("cannot write " + file + "; check that its folder can be written to", e);
        }
    }
}
