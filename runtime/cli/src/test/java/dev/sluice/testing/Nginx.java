package dev.sluice.testing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** docker/nginx.conf in a real nginx, with only its addresses changed. */
public final class Nginx implements AutoCloseable {
    private final int port = RedisProcess.freePort();
    private final Process process;

    public Nginx(Path folder, int firstNodePort, int secondNodePort) throws IOException {
        String temporaryFolders = Stream.of("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
                .map(kind -> kind + "_temp_path " + kind + ";")
                .collect(Collectors.joining());
        Path settings = Folders.write(
                folder.resolve("nginx.conf"),
                Files.readString(Folders.ROOT.resolve("docker/nginx.conf"))
                        .replace("node1:8080", "127.0.0.1:" + firstNodePort)
                        .replace("node2:8080", "127.0.0.1:" + secondNodePort)
                        .replace("listen 8080;", "listen 127.0.0.1:" + port + ";" + temporaryFolders));
        // Debian puts it where only root's path looks.
        process = new ProcessBuilder(
                        "sh",
                        "-c",
                        "PATH=$PATH:/usr/sbin exec nginx \"$@\"",
                        "sh",
                        "-p",
                        folder.toString(),
                        "-c",
                        settings.toString(),
                        "-e",
                        "stderr",
                        "-g",
                        "daemon off; master_process off; pid nginx.pid; error_log stderr notice;")
                .start();
        // It says how it will wait for its sockets once it has opened them.
        assertThat(process.errorReader(UTF_8).lines().anyMatch(line -> line.contains("event method")))
                .as("nginx started")
                .isTrue();
        // It would stall once the pipe of its log was full.
        Thread.ofPlatform().daemon().start(this::discardLog);
    }

    private void discardLog() {
        try {
            process.errorReader(UTF_8).transferTo(Writer.nullWriter());
        } catch (IOException killed) {
            // Nothing more will come.
        }
    }

    public String url() {
        return "http://127.0.0.1:" + port;
    }

    @Override
    public void close() {
        process.destroyForcibly().onExit().join();
    }
}
