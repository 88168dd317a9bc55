package dev.sluice.internal.process;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.IOException;
import java.net.StandardProtocolFamily;
import java.net.UnixDomainSocketAddress;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A child as the operating system knows it. */
final class ChildProcess {
    private final List<String> command;
    private final boolean needsUnicode;

    // Guarded by this.
    private @Nullable Process process;
    private boolean killed;

    /** The socket's path is added to {@code command} as its last argument. */
    ChildProcess(List<String> command, boolean needsUnicode) {
        this.command = command;
        this.needsUnicode = needsUnicode || !command.stream().allMatch(ChildProcess::isAscii);
    }

    static boolean isAscii(String text) {
        return US_ASCII.newEncoder().canEncode(text);
    }

    /** Blocks until the child has connected, through a folder that only this user can enter and that is then removed. */
    SocketChannel start() throws IOException {
        Path folder = Files.createTempDirectory("sluice");
        Path socket = folder.resolve("socket");
        try (ServerSocketChannel listener = ServerSocketChannel.open(StandardProtocolFamily.UNIX)) {
            listener.bind(UnixDomainSocketAddress.of(socket));
            // A child that ends before it connects must end the wait for it.
            var _ = spawn(socket).onExit().thenRun(() -> close(listener));
            return listener.accept();
        } finally {
            Files.deleteIfExists(socket);
            Files.deleteIfExists(folder);
        }
    }

    private synchronized Process spawn(Path socket) throws IOException {
        if (killed) {
            throw new IOException("stopped before it started");
        }
        List<String> arguments = new ArrayList<>(command);
        arguments.add(socket.toString());
        ProcessBuilder builder = new ProcessBuilder(arguments)
                .redirectOutput(ProcessBuilder.Redirect.DISCARD)
                .redirectError(ProcessBuilder.Redirect.INHERIT);
        builder.environment().clear();
        if (needsUnicode) {
            // With no locale, Java can name only ASCII files.
            builder.environment().put("LC_ALL", "C.UTF-8");
        }
        process = builder.start();
        process.getOutputStream().close();
        return process;
    }

    private static void close(ServerSocketChannel listener) {
        try {
            listener.close();
        } catch (IOException e) {
            // Nothing was waiting on it, then.
        }
    }

    synchronized void kill() {
        killed = true;
        if (process != null) {
            process.destroyForcibly();
        }
    }

    /** For one that has been killed. */
    void awaitExit() {
        Process started;
        synchronized (this) {
            started = process;
        }
        try {
            if (started != null) {
                started.waitFor();
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }
}
