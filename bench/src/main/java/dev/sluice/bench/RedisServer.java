package dev.sluice.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.Writer;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.regex.Pattern;

/** A redis-server that a benchmark started, on loopback and with an append-only file. */
final class RedisServer implements AutoCloseable {
    private final Scratch folder = Scratch.create();
    private final String fsync;
    private final int port;
    private Process process;

    /** {@code fsync} is a value of Redis's appendfsync. */
    RedisServer(String fsync) throws IOException {
        this.fsync = fsync;
        try (ServerSocket free = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            port = free.getLocalPort();
        }
        process = start();
    }

    private Process start() throws IOException {
        Process started = Processes.command(
                        "redis-server",
                        "--bind",
                        "127.0.0.1",
                        "--port",
                        port,
                        "--dir",
                        folder.folder(),
                        "--save",
                        "",
                        "--appendonly",
                        "yes",
                        "--appendfsync",
                        fsync)
                .start();
        if (started.inputReader(UTF_8).lines().noneMatch(line -> line.contains("Ready to accept"))) {
            throw new IOException("redis-server did not start");
        }
        // It would stall once the pipe of its log was full.
        Thread.ofPlatform().daemon().start(() -> {
            try {
                started.inputReader(UTF_8).transferTo(Writer.nullWriter());
            } catch (IOException killed) {
                // Nothing more will come.
            }
        });
        return started;
    }

    String url() {
        return "redis://127.0.0.1:" + port;
    }

    void kill() {
        process.destroyForcibly().onExit().join();
    }

    void restart() throws IOException {
        process = start();
    }

    /** The sum of the numbers in INFO that follow what matches {@code label}. */
    double figure(String label) throws IOException {
        try (Socket socket = new Socket(InetAddress.getLoopbackAddress(), port)) {
            socket.getOutputStream().write("INFO all\r\nQUIT\r\n".getBytes(UTF_8));
            return Pattern.compile("^" + label + "([\\d.]+)", Pattern.MULTILINE)
                    .matcher(new String(socket.getInputStream().readAllBytes(), UTF_8))
                    .results()
                    .mapToDouble(found -> Double.parseDouble(found.group(1)))
                    .sum();
        }
    }

    @Override
    public void close() throws IOException {
        kill();
        folder.close();
    }
}
