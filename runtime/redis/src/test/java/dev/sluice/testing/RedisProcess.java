package dev.sluice.testing;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.regex.Pattern;

/** A real redis-server, on a free loopback port and with a folder of its own. */
public final class RedisProcess implements AutoCloseable {
    /** Marks the end of the replies, since a Sentinel has no QUIT. */
    private static final String END = "end-of-replies";

    private final Path folder;
    private final int port;
    private final List<String> mode;
    private final List<String> settings;
    private Process process;

    /** {@code settings} are more of redis-server's arguments. */
    public RedisProcess(Path folder, String... settings) {
        this(folder, List.of(), List.of(settings));
    }

    private RedisProcess(Path folder, List<String> mode, List<String> settings) {
        this.folder = folder;
        this.port = freePort();
        this.mode = mode;
        this.settings = settings;
        start();
    }

    /** A Sentinel that knows a primary by the name {@code main}, and is a quorum by itself. */
    public static RedisProcess sentinel(Path folder, int primaryPort) {
        Path settings = Folders.write(
                folder.resolve("sentinel.conf"), "sentinel monitor main 127.0.0.1 " + primaryPort + " 1\n");
        return new RedisProcess(folder, List.of(settings.toString(), "--sentinel"), List.of());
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
        List<String> command = new ArrayList<>(List.of("redis-server"));
        command.addAll(mode);
        Collections.addAll(
                command,
                "--bind",
                "127.0.0.1",
                "--port",
                "" + port,
                "--dir",
                folder.toString(),
                "--save",
                "",
                "--repl-diskless-sync-delay",
                "0");
        command.addAll(settings);
        try {
            Files.createDirectories(folder);
            process = new ProcessBuilder(command).redirectErrorStream(true).start();
            StringBuilder said = new StringBuilder();
            while (said.indexOf(mode.isEmpty() ? "Ready to accept connections" : "+monitor") < 0) {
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
            socket.getOutputStream().write((command + "\r\nPING " + END + "\r\n").getBytes(UTF_8));
            InputStream in = new BufferedInputStream(socket.getInputStream());
            StringBuilder replies = new StringBuilder();
            while (replies.indexOf(END, replies.length() - END.length()) < 0) {
                int next = in.read();
                if (next < 0) {
                    throw new IOException("Redis closed the connection after: " + replies);
                }
                replies.append((char) next);
            }
            return replies.substring(0, replies.lastIndexOf("$")).strip();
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

    /** A fresh snapshot, uncompressed, with one character for each byte. */
    public String snapshot() {
        command("CONFIG SET rdbcompression no");
        command("SAVE");
        try {
            return Files.readString(folder.resolve("dump.rdb"), StandardCharsets.ISO_8859_1);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Makes it a replica of whatever is on that port, and returns once it is in step. */
    public void follow(int primaryPort) {
        command("REPLICAOF 127.0.0.1 " + primaryPort);
        Waiting.until(() -> command("INFO replication").contains("master_link_status:up"));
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
