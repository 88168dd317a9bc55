package dev.sluice.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.concurrent.atomic.AtomicBoolean;

/** The way to a Redis, which can fall silent as a cut cable does: for all, or for all but Sluice's nodes. */
final class CuttableLink implements AutoCloseable {
    enum Cut {
        NONE,
        ALL,
        ALL_BUT_NODES
    }

    private final ServerSocket listener = new ServerSocket(0, 100, InetAddress.getLoopbackAddress());
    private final int serverPort;
    private volatile Cut cut = Cut.NONE;

    CuttableLink(int serverPort) throws IOException {
        this.serverPort = serverPort;
        Thread.ofPlatform().daemon().start(this::accept);
    }

    int port() {
        return listener.getLocalPort();
    }

    /** What is sent meanwhile arrives once the cut is mended, as TCP would have it. */
    void set(Cut next) {
        cut = next;
    }

    private void accept() {
        try {
            while (true) {
                Socket client = listener.accept();
                Thread.ofPlatform().daemon().start(() -> relay(client));
            }
        } catch (IOException closed) {
            // That is the end.
        }
    }

    private void relay(Socket client) {
        try (client;
                Socket server = new Socket(InetAddress.getLoopbackAddress(), serverPort)) {
            client.setTcpNoDelay(true);
            server.setTcpNoDelay(true);
            AtomicBoolean isNode = new AtomicBoolean();
            Thread.ofPlatform().daemon().start(() -> pump(server, client, isNode));
            pump(client, server, isNode);
        } catch (IOException serverIsDown) {
            // The client's connection ends too.
        }
    }

    private void pump(Socket from, Socket to, AtomicBoolean isNode) {
        byte[] buffer = new byte[1 << 16];
        try (to) {
            boolean isFirst = true;
            for (int count; (count = from.getInputStream().read(buffer)) > 0; isFirst = false) {
                // Of those that connect, only Vert.x opens with HELLO.
                isNode.compareAndSet(
                        false,
                        isFirst && new String(buffer, 0, count, UTF_8).matches("(?is)\\*\\d+\r\n\\$5\r\nhello\r\n.*"));
                while (cut == Cut.ALL || (cut == Cut.ALL_BUT_NODES && !isNode.get())) {
                    Thread.sleep(5);
                }
                to.getOutputStream().write(buffer, 0, count);
            }
        } catch (IOException | InterruptedException ended) {
            // Either end may close.
        }
    }

    @Override
    public void close() throws IOException {
        listener.close();
    }
}
