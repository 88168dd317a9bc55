package dev.sluice.docs;

import dev.sluice.testing.Folders;
import dev.sluice.testing.ServerProcess;
import java.io.IOException;
import java.nio.file.FileVisitResult;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.SimpleFileVisitor;
import java.nio.file.attribute.BasicFileAttributes;
import java.nio.file.attribute.PosixFilePermissions;

/** What pages use of a fresh checkout, in a folder where they may write, and write beside. */
final class Checkout {
    private Checkout() {}

    static Walkthrough open(Path scratch) throws IOException {
        Path copy = scratch.toRealPath().resolve("home/sluice");
        // Maven has just built it. LauncherIT covers the script that would.
        Path launcher = Folders.write(
                copy.resolve("sluice"), "#!/bin/sh\nexec sh '" + ServerProcess.DIST + "/bin/sluice' \"$@\"\n");
        Files.setPosixFilePermissions(launcher, PosixFilePermissions.fromString("rwx------"));
        Walkthrough walkthrough = new Walkthrough(Folders.ROOT, copy, System.getenv("PATH"), scratch);
        copy(Folders.EXAMPLES, copy, walkthrough.ports());
        copy(Folders.ROOT.resolve("types"), copy, walkthrough.ports());
        return walkthrough;
    }

    private static void copy(Path tree, Path copy, Ports ports) throws IOException {
        Files.walkFileTree(tree, new SimpleFileVisitor<>() {
            @Override
            public FileVisitResult preVisitDirectory(Path folder, BasicFileAttributes attributes) {
                return isLeftByUse(folder) ? FileVisitResult.SKIP_SUBTREE : FileVisitResult.CONTINUE;
            }

            @Override
            public FileVisitResult visitFile(Path file, BasicFileAttributes attributes) throws IOException {
                if (!isLeftByUse(file)) {
                    Path target = copy.resolve(Folders.ROOT.relativize(file));
                    Folders.write(target, ports.replaceIn(Files.readString(file)));
                    Files.setPosixFilePermissions(target, Files.getPosixFilePermissions(file));
                }
                return FileVisitResult.CONTINUE;
            }
        });
    }

    private static boolean isLeftByUse(Path path) {
        return path.getFileName().toString().matches("\\..*|node_modules");
    }
}
