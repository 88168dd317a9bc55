package dev.sluice.testing;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;

/** A real redis-server, on a free loopback port and with a folder of its own. */
public final class RedisProcess implements AutoCloseable {
    private final Path folder;
    private final int port;
    private final List<String> settings;
    private Process process;

    /** {@code settings} are more of redis-server's arguments. */
    public RedisProcess(Path folder, String... settings) {
        this.folder = folder;
        this.port = freePort();
        this.settings = List.of(settings);
        start();
    }

    /** One that keeps every write across {@link #kill}. */
    public static RedisProcess durable(Path folder) {
        return new RedisProcess(folder, "--appendonly", "yes", "--appendfsync", "always");
    }

    public static int freePort() {
        try (ServerSocket free = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            return free.getLocalPort();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Returns once it takes commands. */
    public void start() {
        List<String> command = new ArrayList<>(List.of(
                "redis-server", "--bind", "127.0.0.1", "--port", "" + port, "--dir", folder.toString(), "--save", ""));
        command.addAll(settings);
        try {
            Files.createDirectories(folder);
            process = new ProcessBuilder(command).redirectErrorStream(true).start();
            StringBuilder said = new StringBuilder();
            while (said.indexOf("Ready to accept connections") < 0) {
                String line = process.inputReader(UTF_8).readLine();
                if (line == null) {
                    throw new AssertionError("redis-server did not start:\n" + said);
                }
                said.append(line).append('\n');
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    public int port() {
        return port;
    }

    public String url() {
        return "redis://127.0.0.1:" + port;
    }

    /** Runs one command, whose arguments are divided by spaces, and gives the reply as Redis sent it. */
    public String command(String command) {
        try (Socket socket = new Socket(InetAddress.getLoopbackAddress(), port)) {
            socket.getOutputStream().write((command + "\r\nQUIT\r\n").getBytes(UTF_8));
            String replies = new String(socket.getInputStream().readAllBytes(), StandardCharsets.ISO_8859_1);
            return replies.substring(0, replies.lastIndexOf("+OK")).strip();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** How many commands it has run, those within scripts included, whose names match the pattern. */
    public long calls(String names) {
        return Pattern.compile("cmdstat_(?:" + names + "):calls=(\\d+)")
                .matcher(command("INFO commandstats"))
                .results()
                .mapToLong(found -> Long.parseLong(found.group(1)))
                .sum();
    }

    /** As {@code kill -9} does. */
    public void kill() {
        process.destroyForcibly().onExit().join();
    }

    @Override
    public void close() {
        kill();
    }
}
