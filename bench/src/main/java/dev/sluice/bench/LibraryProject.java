package dev.sluice.bench;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.stream.Stream;

/** A folder in which Sluice, workerd and Node can each serve one of the functions in bench/libraries. */
final class LibraryProject implements AutoCloseable {
    static final String PATH = "/fn/work";

    private static final Path SOURCES = Path.of("bench/libraries");
    private static final Path PACKAGES = Path.of("bench/peers/node_modules").toAbsolutePath();

    private final Scratch scratch = Scratch.create();
    private final Path folder = scratch.folder();

    LibraryProject(String name) throws IOException {
        try (Stream<Path> hosts = Files.list(SOURCES.resolve("hosts"))) {
            for (Path host : hosts.toList()) {
                Files.copy(host, folder.resolve(host.getFileName()));
            }
        }
        Files.copy(SOURCES.resolve(name + ".js"), folder.resolve("work.js"));
        Files.createSymbolicLink(folder.resolve("node_modules"), PACKAGES);
    }

    Served sluice(String... flags) throws IOException {
        ProcessBuilder serve = Processes.command(Processes.SLUICE, "serve", folder, List.of(flags));
        return Served.start(serve.redirectError(ProcessBuilder.Redirect.DISCARD));
    }

    Served workerd() throws IOException, InterruptedException {
        Processes.output(
                PACKAGES.resolve(".bin/esbuild"),
                folder.resolve("worker.js"),
                "--bundle",
                "--format=esm",
                "--conditions=workerd,worker",
                "--log-level=warning",
                "--outfile=" + folder.resolve("worker.bundle.js"));
        return Served.workerd(List.of(), folder.resolve("workerd.capnp"));
    }

    Served node() throws IOException {
        return Served.start(Processes.command("node", folder.resolve("node.mjs")));
    }

    /** Adds a line to a file, and returns once the server runs the new version. */
    void changeAndDeploy(Served sluice, String file, String line) throws IOException, InterruptedException {
        Files.writeString(folder.resolve(file), line + "\n", StandardOpenOption.APPEND);
        ProcessBuilder deploy = Processes.command(Processes.SLUICE, "deploy", folder, "--url", sluice.url());
        deploy.environment()
                .put(
                        "SLUICE_ADMIN_TOKEN",
                        Files.readString(folder.resolve(".sluice/admin.token")).strip());
        if (deploy.redirectOutput(ProcessBuilder.Redirect.DISCARD).start().waitFor() != 0) {
            throw new IOException(deploy.command() + " failed");
        }
    }

    @Override
    public void close() throws IOException {
        scratch.close();
    }
}
