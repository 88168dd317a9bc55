package dev.sluice.cli.common;

import dev.sluice.internal.manifest.Bundle;
import dev.sluice.internal.manifest.FunctionSpec;
import dev.sluice.internal.manifest.Manifest;
import dev.sluice.internal.manifest.ProjectException;
import dev.sluice.internal.manifest.ProjectFolder;
import dev.sluice.internal.names.ChannelPattern;
import dev.sluice.internal.text.Printable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads the project that a command line names. */
public final class Projects {
    private Projects() {}

    /** The nearest folder with a manifest, at or above {@code path}. */
    public static Optional<Path> around(Path path) {
        try {
            return Stream.iterate(path.toRealPath(), Objects::nonNull, Path::getParent)
                    .filter(folder -> Files.exists(folder.resolve(Manifest.FILE_NAME)))
                    .findFirst();
        } catch (IOException e) {
            return Optional.empty();
        }
    }

    /** For a folder inside a project this gives the project, and says so. Any other path stays as it is. */
    public static Path locate(Terminal terminal, Path path) {
        boolean mayBeInside = Files.isDirectory(path)
                && !Files.exists(path.resolve(Manifest.FILE_NAME))
                && !Files.exists(path.resolve("sluice.yml"));
        Optional<Path> root = mayBeInside ? around(path) : Optional.empty();
        root.ifPresent(found -> terminal.err().println(Printable.of("Using the project in " + found)));
        return root.orElse(path);
    }

    /** From a project's folder, or the path of its manifest. */
    public static Manifest ofFolder(Path path, @Nullable String environment) {
        return Manifest.read(ProjectFolder.at(path), environment);
    }

    public static Bundle bundle(Path path, @Nullable String environment) {
        return Bundle.read(ProjectFolder.at(path), environment);
    }

    /**
     * From one function's file. Its imports may reach across the project that it is in, or else its own folder, and it
     * has that project's vars and may call what it allows.
     */
    public static Manifest ofScript(Path script, @Nullable String environment, String channel) throws IOException {
        if (!Files.isRegularFile(script)) {
            throw new ProjectException(script + (Files.exists(script) ? ": is not a file" : ": no such file"));
        }
        Path file = script.toRealPath();
        Path root = around(file).orElse(file.resolveSibling(".").normalize());
        return Manifest.ofScript(
                new ProjectFolder(root), environment, root.relativize(file).toString(), new ChannelPattern(channel));
    }

    public static void warn(Terminal terminal, List<String> warnings) {
        warnings.forEach(warning -> terminal.err().println("warning: " + Printable.of(warning)));
    }

    public static String count(List<FunctionSpec> functions) {
        return functions.size() + (functions.size() == 1 ? " function" : " functions");
    }
}
