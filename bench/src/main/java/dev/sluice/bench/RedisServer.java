package dev.sluice.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A redis-server or a Sentinel that a benchmark started, on loopback. */
final class RedisServer implements AutoCloseable {
    private static final String END = "end-of-replies";

    private final Scratch folder = Scratch.create();
    private final int port;
    private final List<String> arguments;
    private Process process;

    /** With an append-only file. {@code fsync} is a value of Redis's appendfsync. */
    RedisServer(String fsync) throws IOException {
        this("appendonly yes\nappendfsync " + fsync + "\nsave \"\"\nrepl-diskless-sync-delay 0\n", List.of());
    }

    private RedisServer(String settings, List<String> mode) throws IOException {
        try (ServerSocket free = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            port = free.getLocalPort();
        }
        Path file = folder.write(
                "redis.conf", "bind 127.0.0.1\nport " + port + "\ndir " + folder.folder() + "\n" + settings);
        arguments = Stream.concat(Stream.of(file.toString()), mode.stream()).toList();
        process = start();
    }

    /** One of three, which knows the primary as {@code main}. */
    static RedisServer sentinel(int primaryPort) throws IOException {
        return new RedisServer("""
                sentinel monitor main 127.0.0.1 %d 2
                sentinel down-after-milliseconds main 2000
                sentinel failover-timeout main 4000
                """.formatted(primaryPort), List.of("--sentinel"));
    }

    private Process start(Object... more) throws IOException {
        Process started =
                Processes.command("redis-server", arguments, List.of(more)).start();
        if (started.inputReader(UTF_8)
                .lines()
                .noneMatch(line -> line.contains("Ready to accept") || line.contains("+monitor"))) {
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

    int port() {
        return port;
    }

    String url() {
        return "redis://127.0.0.1:" + port;
    }

    void kill() {
        process.destroyForcibly().onExit().join();
    }

    /** With more of redis-server's arguments. */
    void restart(Object... more) throws IOException {
        process = start(more);
    }

    /** Runs one command, whose arguments are divided by spaces, and gives the reply's lines without their sizes. */
    String command(String command) throws IOException {
        try (Socket socket = new Socket(InetAddress.getLoopbackAddress(), port)) {
            socket.getOutputStream().write((command + "\r\nPING " + END + "\r\n").getBytes(UTF_8));
            return new BufferedReader(new InputStreamReader(socket.getInputStream(), UTF_8))
                    .lines()
                    .takeWhile(line -> !line.equals(END))
                    .filter(line -> !line.matches("[$*]\\d+"))
                    .collect(Collectors.joining("\n"));
        } catch (UncheckedIOException e) {
            throw e.getCause();
        }
    }

    /** The sum of the numbers in INFO that follow what matches {@code label}. */
    double figure(String label) throws IOException {
        return Pattern.compile("^" + label + "([\\d.]+)", Pattern.MULTILINE)
                .matcher(command("INFO all"))
                .results()
                .mapToDouble(found -> Double.parseDouble(found.group(1)))
                .sum();
    }

    @Override
    public void close() throws IOException {
        kill();
        folder.close();
    }
}
