package dev.sluice.internal.process;

import dev.sluice.internal.concurrent.Threads;
import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.nio.channels.Channels;
import java.nio.channels.SocketChannel;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.function.Consumer;

/** One end of the socket. Frames may be sent from any thread, without blocking, and before it is connected. */
final class FrameSocket {
    /** Bounded by what bounds its senders: the room that each function has, and each invocation's budgets. */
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
                int length = in.readInt();
                if (length < 0 || length > Wire.MAX_FRAME_BYTES) {
                    throw new IOException("a frame claims to have " + length + " bytes");
                }
                byte[] frame = new byte[length];
                in.readFully(frame);
                receiver.accept(Wire.decodeFrame(frame));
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
                byte[] frame = Wire.encode(outgoing.take());
                out.writeInt(frame.length);
                out.write(frame);
                if (outgoing.isEmpty()) {
                    out.flush();
                }
            }
        } catch (IOException | InterruptedException e) {
            // The socket is closed now, which the reader notices and reports.
        }
    }
}
