package dev.sluice.cli.run;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.SequenceInputStream;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Enumeration;
import java.util.List;
import java.util.stream.Stream;

/**
 * Finds out whether a pipe brings a long input, for which the compiler pays. A JVM that started quickly cannot load
 * that, so the command is then started again, before any message has run.
 */
final class LongPipe {
    /** The launcher takes a file for long at the same size. */
    static final int LONG_BYTES = 64 << 20;

    /** A writer that has not filled the pipe while the JVM started is not worth waiting for. */
    private static final int FULL_PIPE_BYTES = 16 << 10;

    private static final long MAX_PAUSE_NANOS = 30_000_000;
    private static final long MAX_NANOS = 1_500_000_000;
    private static final int CHUNK_BYTES = 1 << 20;

    private final InputStream pipe;
    private final Deque<byte[]> readAhead = new ArrayDeque<>();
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
                readAhead.add(pipe.readNBytes(ready));
                bytes += ready;
                lastRead = System.nanoTime();
            } else if (now - lastRead > MAX_PAUSE_NANOS) {
                return;
            } else {
                Thread.yield();
            }
        }
    }

    boolean isLong() {
        return bytes >= LONG_BYTES;
    }

    /** All of the input, from its start. What was read ahead is let go as it is read. */
    InputStream input() {
        return new SequenceInputStream(new Enumeration<InputStream>() {
            private boolean gavePipe;

            @Override
            public boolean hasMoreElements() {
                return !gavePipe;
            }

            @Override
            public InputStream nextElement() {
                gavePipe = readAhead.isEmpty();
                return gavePipe ? pipe : new ByteArrayInputStream(readAhead.remove());
            }
        });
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
        InputStream all = input();
        byte[] buffer = new byte[64 << 10];
        try {
            OutputStream out = command.getOutputStream();
            for (int count = all.read(buffer); count >= 0; count = all.read(buffer)) {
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
