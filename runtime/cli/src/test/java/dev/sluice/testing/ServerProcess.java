package dev.sluice.testing;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The packaged server, as a process of its own on a free port. For *IT tests, which run after packaging. */
public record ServerProcess(Process process, String readyLine, Client client, Path logFile) implements AutoCloseable {
    public static final Path DIST = Folders.ROOT.resolve("runtime/target/dist");

    /** A command of the installation in {@code dist}. */
    public static ProcessBuilder command(Path dist, Object... arguments) {
        return new ProcessBuilder(Stream.concat(Stream.of("sh", dist.resolve("bin/sluice")), Stream.of(arguments))
                .map(String::valueOf)
                .toList());
    }

    public static ServerProcess serve(Path project, Path data) throws IOException {
        return start(command(DIST, "serve", project, "--port", 0, "--data", data));
    }

    /** Returns once the server says that it is listening. */
    public static ServerProcess start(ProcessBuilder command) throws IOException {
        Path logFile = Files.createTempFile("sluice", ".log");
        Process process = command.redirectError(logFile.toFile()).start();
        String readyLine = process.inputReader(StandardCharsets.UTF_8).readLine();
        Matcher url = Pattern.compile("https?://\\S+").matcher(String.valueOf(readyLine));
        if (!url.find()) {
            process.destroyForcibly();
            throw new AssertionError("the server did not start: " + readyLine + "\n" + Files.readString(logFile));
        }
        return new ServerProcess(process, readyLine, new Client(url.group()), logFile);
    }

    public String log() throws IOException {
        return Files.readString(logFile);
    }

    /** As {@code kill -9} does. */
    public void kill() {
        process.destroyForcibly().onExit().join();
    }

    /** Sends SIGTERM, and waits for the end. */
    public void stop() {
        process.destroy();
        Futures.await(process.onExit());
    }

    @Override
    public void close() throws IOException {
        kill();
        Files.deleteIfExists(logFile);
    }
}
