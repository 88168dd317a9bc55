package dev.sluice.internal.process;

import dev.sluice.internal.concurrent.Threads;
import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.nio.channels.Channels;
import java.nio.channels.SocketChannel;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.function.Consumer;

/** One end of the socket. Frames may be sent from any thread, without blocking, and before it is connected. */
final class FrameSocket {
    private static final long BYTES_PER_PART = 32;

    /** Events and large results keep their room in the memory account for as long as they are in here. */
    private final BlockingQueue<Frame> outgoing = new LinkedBlockingQueue<>();

    void send(Frame frame) {
        outgoing.add(frame);
    }

    /** Exchanges frames until the socket closes or carries nonsense, and then throws. */
    void run(SocketChannel socket, Threads threads, Consumer<Frame> receiver) throws IOException {
        Thread writer = threads.start(() -> write(socket));
        try (socket) {
            DataInputStream in = new DataInputStream(new BufferedInputStream(Channels.newInputStream(socket), 1 << 16));
            while (true) {
                receiver.accept(Wire.decodeFrame(read(in)));
            }
        } finally {
            writer.interrupt();
        }
    }

    private void write(SocketChannel socket) {
        try (socket) {
            DataOutputStream out =
                    new DataOutputStream(new BufferedOutputStream(Channels.newOutputStream(socket), 1 << 16));
            while (true) {
                write(Wire.encode(outgoing.take()), out);
                if (outgoing.isEmpty()) {
                    out.flush();
                }
            }
        } catch (IOException | InterruptedException e) {
            // The socket is closed now, which the reader notices and reports.
        }
    }

    /** Each part has its length before it, and a negative length ends the frame. */
    private static void write(Wire.Encoded frame, DataOutputStream out) throws IOException {
        out.writeInt(frame.json().length);
        out.write(frame.json());
        for (byte[] attachment : frame.attachments()) {
            out.writeInt(attachment.length);
            out.write(attachment);
        }
        out.writeInt(-1);
    }

    private static Wire.Encoded read(DataInputStream in) throws IOException {
        List<byte[]> parts = new ArrayList<>();
        long total = 0;
        for (int length = in.readInt(); length >= 0; length = in.readInt()) {
            total += length + BYTES_PER_PART;
            if (total > Wire.MAX_FRAME_BYTES) {
                throw new IOException("a frame claims to have " + total + " bytes");
            }
            parts.add(new byte[length]);
            in.readFully(parts.getLast());
        }
        if (parts.isEmpty()) {
            throw new IOException("a frame is empty");
        }
        return new Wire.Encoded(parts.getFirst(), parts.subList(1, parts.size()));
    }
}
