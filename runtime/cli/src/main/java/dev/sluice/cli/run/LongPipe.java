package dev.sluice.cli.run;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;

/**
 * Finds out whether a pipe brings a long input, for which the compiler pays. A JVM that started quickly cannot load
 * that, so the command is then started again, before any message has run.
 */
final class LongPipe extends InputStream {
    /** The launcher takes a file for long at the same size. */
    static final int LONG_BYTES = 64 << 20;

    /** A writer that has not filled the pipe while the JVM started is not worth waiting for. */
    private static final int FULL_PIPE_BYTES = 16 << 10;

    private static final long MAX_PAUSE_NANOS = 30_000_000;
    private static final long MAX_NANOS = 1_500_000_000;
    private static final int CHUNK_BYTES = 1 << 20;

    private final InputStream pipe;
    private final Deque<InputStream> readAhead = new ArrayDeque<>();
    private long bytes;

    /** Reads what comes at once, and never blocks. */
    LongPipe(InputStream pipe) throws IOException {
        this.pipe = pipe;
        if (pipe.available() < FULL_PIPE_BYTES) {
            return;
        }
        long start = System.nanoTime();
        for (long now = start, lastRead = start; !isLong() && now - start < MAX_NANOS; now = System.nanoTime()) {
            int ready = Math.min(pipe.available(), CHUNK_BYTES);
            if (ready > 0) {
                readAhead.add(new ByteArrayInputStream(pipe.readNBytes(ready)));
                bytes += ready;
                lastRead = System.nanoTime();
            } else if (now - lastRead > MAX_PAUSE_NANOS) {
                return;
            } else {
                LockSupport.parkNanos(10_000);
            }
        }
    }

    boolean isLong() {
        return bytes >= LONG_BYTES;
    }

    /** What was read ahead is let go as it is read. */
    @Override
    public int read(byte[] into, int offset, int length) throws IOException {
        InputStream first = readAhead.peek();
        if (first == null) {
            return pipe.read(into, offset, length);
        }
        int count = first.read(into, offset, length);
        if (first.available() == 0) {
            readAhead.remove();
        }
        return count;
    }

    @Override
    public int read() throws IOException {
        byte[] one = new byte[1];
        return read(one, 0, 1) < 0 ? -1 : Byte.toUnsignedInt(one[0]);
    }

    @Override
    public int available() throws IOException {
        return Objects.requireNonNullElse(readAhead.peek(), pipe).available();
    }

    /** Gives the input to the same command with the compiler, and returns its exit status. */
    int handOver(String launcher, List<String> arguments) throws IOException, InterruptedException {
        ProcessBuilder again = new ProcessBuilder(Stream.concat(Stream.of("sh", launcher), arguments.stream())
                        .toList())
                .redirectOutput(ProcessBuilder.Redirect.INHERIT)
                .redirectError(ProcessBuilder.Redirect.INHERIT);
        again.environment().put("_SLUICE_LONG_INPUT", "true");
        Process command = again.start();
        Runtime.getRuntime().addShutdownHook(new Thread(command::destroy));
        Thread.ofPlatform().name("reader").daemon().start(() -> feed(command));
        return command.waitFor();
    }

    private void feed(Process command) {

        byte[] buffer = new byte[64 << 10];
        try {
            OutputStream out = command.getOutputStream();
            for (int count = read(buffer); count >= 0; count = read(buffer)) {
                out.write(buffer, 0, count);
                // The writer may fall silent for a long time.
                out.flush();
            }
            out.close();
        } catch (IOException e) {
            // Reading a pipe does not fail, so the command has ended, and its status says why.
        }
    }
}
