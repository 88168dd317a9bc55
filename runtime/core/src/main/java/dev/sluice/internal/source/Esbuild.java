package dev.sluice.internal.source;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/** The esbuild that a project has installed. */
record Esbuild(Path program) {
    private static final long MAX_SECONDS = 120;

    /** The one that Node would find from {@code folder}. It is the binary itself where that can be, which needs no Node. */
    static Optional<Esbuild> find(Path folder, FileStamps looked) throws IOException {
        String binary = "@esbuild/" + platform() + "/bin/esbuild";
        for (Path at = folder; at != null; at = at.getParent()) {
            Path modules = at.resolve("node_modules");
            Path own = modules.resolve("esbuild");
            // pnpm keeps a package's dependencies beside the folder that its link leads to.
            Path linked = Files.isDirectory(own) ? own.toRealPath() : own;
            for (Path program : List.of(
                    own.resolve("node_modules/" + binary),
                    linked.resolveSibling(binary),
                    modules.resolve(binary),
                    modules.resolve(".bin/esbuild"))) {
                if (looked.exists(program)) {
                    return Optional.of(new Esbuild(program));
                }
            }
        }
        return Optional.empty();
    }

    private static String platform() {
        String system = System.getProperty("os.name").startsWith("Mac") ? "darwin" : "linux";
        return system + (System.getProperty("os.arch").equals("aarch64") ? "-arm64" : "-x64");
    }

    /** With the package manager whose lock file is nearest. */
    static String installCommand(Path folder) {
        for (Path at = folder; at != null && !Files.exists(at.resolve("package-lock.json")); at = at.getParent()) {
            if (Files.exists(at.resolve("pnpm-lock.yaml"))) {
                return "pnpm add --save-dev esbuild";
            } else if (Files.exists(at.resolve("yarn.lock"))) {
                return "yarn add --dev esbuild";
            } else if (Files.exists(at.resolve("bun.lock"))) {
                return "bun add --dev esbuild";
            }
        }
        return "npm install --save-dev esbuild";
    }

    /**
     * Runs it in {@code folder}, and gives its errors: nothing if it succeeded.
     *
     * @param lastResort where it looks for a package that is in no {@code node_modules}
     */
    Optional<String> run(Path folder, List<String> arguments, Path lastResort, Path log) throws IOException {
        ProcessBuilder command = new ProcessBuilder(Stream.concat(Stream.of(program.toString()), arguments.stream())
                        .toList())
                .directory(folder.toFile())
                .redirectErrorStream(true)
                .redirectOutput(log.toFile());
        // The server's environment holds secrets.
        command.environment().keySet().retainAll(Set.of("PATH"));
        command.environment().put("NODE_PATH", lastResort.toString());
        Process process = command.start();
        try {
            process.getOutputStream().close();
            if (!process.waitFor(MAX_SECONDS, TimeUnit.SECONDS)) {
                throw new IOException("it did not finish in " + MAX_SECONDS + " s");
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new IOException("it was interrupted", e);
        } finally {
            process.destroyForcibly();
        }
        String errors = new String(Files.readAllBytes(log), UTF_8).strip();
        return process.exitValue() == 0
                ? Optional.empty()
                : Optional.of(errors.isEmpty() ? "it ended with status " + process.exitValue() : errors);
    }
}
