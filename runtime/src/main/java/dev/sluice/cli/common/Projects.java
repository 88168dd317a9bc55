package dev.sluice.cli.common;

import dev.sluice.internal.manifest.Bundle;
import dev.sluice.internal.manifest.Manifest;
import dev.sluice.internal.manifest.ProjectException;
import dev.sluice.internal.manifest.ProjectFolder;
import dev.sluice.internal.names.ChannelPattern;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** Reads the project that a command line names. */
public final class Projects {
    private Projects() {}

    /** From a project's folder, or the path of its manifest. */
    public static Manifest ofFolder(Path path) {
        return Manifest.read(folder(path));
    }

    public static Bundle bundle(Path path) {
        return Bundle.read(folder(path));
    }

    public static ProjectFolder folder(Path path) {
        Path folder = isManifest(path) ? path.toAbsolutePath().resolveSibling("") : path;
        if (!Files.isDirectory(folder)) {
            throw new ProjectException(path + (Files.exists(path) ? ": is not a folder" : ": no such folder"));
        }
        if (!Files.exists(folder.resolve(Manifest.FILE_NAME))) {
            String hint = Files.exists(folder.resolve("sluice.yml"))
                    ? "; rename sluice.yml"
                    : "; name a project's folder, or start one with sluice init";
            throw new ProjectException(path + ": has no " + Manifest.FILE_NAME + hint);
        }
        return new ProjectFolder(folder);
    }

    public static boolean isManifest(Path path) {
        return path.endsWith(Manifest.FILE_NAME) && Files.isRegularFile(path);
    }

    /**
     * From one function's file. Its imports may reach across the project that it is in, or else its own folder, and it
     * may call what that project allows.
     */
    public static Manifest ofScript(Path script, String channel) throws IOException {
        if (!Files.isRegularFile(script)) {
            throw new ProjectException(script + (Files.exists(script) ? ": is not a file" : ": no such file"));
        }
        Path file = script.toRealPath();
        Path root = file.getParent();
        while (root != null && !Files.exists(root.resolve(Manifest.FILE_NAME))) {
            root = root.getParent();
        }
        root = root == null ? file.resolveSibling(".").normalize() : root;
        ProjectFolder project = new ProjectFolder(root);
        return Manifest.ofScript(project, root.relativize(file).toString(), new ChannelPattern(channel))
                .withAllowListOf(project);
    }
}
