package dev.sluice.cli.common;

import dev.sluice.internal.manifest.Bundle;
import dev.sluice.internal.manifest.FunctionSpec;
import dev.sluice.internal.manifest.Manifest;
import dev.sluice.internal.manifest.ProjectException;
import dev.sluice.internal.manifest.ProjectFolder;
import dev.sluice.internal.names.ChannelPattern;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** Reads the project that a command line names. */
public final class Projects {
    private Projects() {}

    /** From a project's folder, or the path of its manifest. */
    public static Manifest ofFolder(Path path) {
        return Manifest.read(ProjectFolder.at(path));
    }

    public static Bundle bundle(Path path) {
        return Bundle.read(ProjectFolder.at(path));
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

    public static String count(List<FunctionSpec> functions) {
        return functions.size() + (functions.size() == 1 ? " function" : " functions");
    }
}
