package dev.sluice.bench;

import java.io.IOException;
import java.net.ConnectException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** A Mosquitto that a benchmark starts, on loopback. Its queues have no limit, since it drops what does not fit. */
final class MosquittoServer implements AutoCloseable {
    private static final Path ON_DEBIAN = Path.of("/usr/sbin/mosquitto");

    private final Scratch folder = Scratch.create();
    private final Path settings;
    private final int port;
    private @Nullable Process process;

    /** A {@code durable} one saves its state at the end of each turn of its loop in which that has changed. */
    MosquittoServer(boolean durable) throws IOException {
        try (ServerSocket free = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            port = free.getLocalPort();
        }
        settings = folder.write(
                "mosquitto.conf", """
                listener %d 127.0.0.1
                user %s
                allow_anonymous true
                log_dest none
                set_tcp_nodelay true
                max_queued_messages 0
                persistence %s
                persistence_location %s/
                autosave_on_changes true
                autosave_interval 1
                """.formatted(port, System.getProperty("user.name"), durable, folder.folder()));
    }

    /** Returns once it is listening. */
    Process start() throws IOException, InterruptedException {
        Process started = Processes.command(Files.exists(ON_DEBIAN) ? ON_DEBIAN : "mosquitto", "-c", settings)
                .redirectError(ProcessBuilder.Redirect.DISCARD)
                .start();
        process = started;
        while (true) {
            try {
                new Socket(InetAddress.getLoopbackAddress(), port).close();
                return started;
            } catch (ConnectException e) {
                if (!started.isAlive()) {
                    throw new IOException("mosquitto did not start", e);
                }
                Thread.sleep(10);
            }
        }
    }

    int port() {
        return port;
    }

    String url() {
        return "mqtt://127.0.0.1:" + port;
    }

    /** With SIGTERM, on which it saves. */
    void stop() {
        if (process != null) {
            process.destroy();
            process.onExit().join();
        }
    }

    void kill() {
        if (process != null) {
            process.destroyForcibly().onExit().join();
        }
    }

    @Override
    public void close() throws IOException {
        kill();
        folder.close();
    }
}
