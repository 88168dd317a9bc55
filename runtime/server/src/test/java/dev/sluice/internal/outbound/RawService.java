package dev.sluice.internal.outbound;

import static dev.sluice.testing.MockService.LOOPBACK;
import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.io.InputStream;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.LinkedBlockingQueue;

/** A service on loopback that sends whatever bytes a test likes. It reads the heads of requests, and never a body. */
final class RawService implements AutoCloseable {
    /** The head of a request, and the connection that it came on. */
    record Asked(String path, Socket socket) {
        void send(String text) throws IOException {
            socket.getOutputStream().write(text.getBytes(ISO_8859_1));
        }

        /** A correct reply, whose body is the path. */
        void answer() throws IOException {
            send(ok(path));
        }
    }

    @FunctionalInterface
    interface Behaviour {
        void on(Asked asked) throws IOException, InterruptedException;
    }

    private final ServerSocket server = new ServerSocket(0, 256, LOOPBACK);
    private final List<Socket> accepted = new CopyOnWriteArrayList<>();
    private final BlockingQueue<Asked> unanswered = new LinkedBlockingQueue<>();

    /** Leaves each request for {@link #next}. */
    RawService() throws IOException {
        start(unanswered::put);
    }

    RawService(Behaviour behaviour) throws IOException {
        start(behaviour);
    }

    static String ok(String body) {
        return "HTTP/1.1 200 OK\r\nContent-Length: " + body.length() + "\r\n\r\n" + body;
    }

    String url(String path) {
        return "http://127.0.0.1:" + server.getLocalPort() + path;
    }

    Asked next() throws InterruptedException {
        return unanswered.take();
    }

    int connections() {
        return accepted.size();
    }

    private void start(Behaviour behaviour) {
        Thread.startVirtualThread(() -> {
            try {
                while (true) {
                    Socket socket = server.accept();
                    socket.setTcpNoDelay(true);
                    accepted.add(socket);
                    Thread.startVirtualThread(() -> serve(socket, behaviour));
                }
            } catch (IOException e) {
                // The test is over.
            }
        });
    }

    private static void serve(Socket socket, Behaviour behaviour) {
        try (socket) {
            InputStream in = socket.getInputStream();
            StringBuilder head = new StringBuilder();
            for (int next = in.read(); next >= 0; next = in.read()) {
                if (head.append((char) next).indexOf("\r\n\r\n") >= 0) {
                    behaviour.on(new Asked(head.toString().split(" ", 3)[1], socket));
                    head.setLength(0);
                }
            }
        } catch (IOException | InterruptedException e) {
            // One side has closed the connection.
        }
    }

    @Override
    public void close() throws IOException {
        server.close();
        for (Socket socket : accepted) {
            socket.close();
        }
    }
}
