package dev.sluice.testing;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.Arrays;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Predicate;

/** Stands between a client and a server on loopback, to fail as a network does. */
public final class Relay implements AutoCloseable {
    private record Fault(String text, boolean delivered, CompletableFuture<byte[]> request) {}

    private final ServerSocket listener;
    private volatile int serverPort;
    private final Set<Socket> sockets = ConcurrentHashMap.newKeySet();
    private final AtomicReference<Fault> fault = new AtomicReference<>();
    private volatile boolean cutAtFault;
    private volatile boolean cut;
    private volatile boolean silent;

    public Relay(int serverPort) throws IOException {
        this.serverPort = serverPort;
        listener = new ServerSocket(0, 50, InetAddress.getLoopbackAddress());
        Thread.ofPlatform().daemon().start(this::accept);
    }

    public int port() {
        return listener.getLocalPort();
    }

    /** The next request with that text reaches the server, and its connection ends in place of the reply. */
    public CompletableFuture<byte[]> loseReplyTo(String text) {
        return arm(text, true);
    }

    /** The next request with that text goes to the result and not to the server, and its connection ends. */
    public CompletableFuture<byte[]> intercept(String text) {
        return arm(text, false);
    }

    private CompletableFuture<byte[]> arm(String text, boolean delivered) {
        Fault next = new Fault(text, delivered, new CompletableFuture<>());
        fault.set(next);
        return next.request();
    }

    /** New connections go there, as when a name or a proxy is pointed at another server. */
    public void leadTo(int port) {
        serverPort = port;
    }

    /** Makes the next fault the start of a {@link #cut}. */
    public void cutAtNextFault() {
        cutAtFault = true;
    }

    /** Ends every connection, and each new one at once. */
    public void cut() {
        cut = true;
        sockets.forEach(this::drop);
    }

    /** Keeps connections open, and passes nothing on. */
    public void fallSilent() {
        silent = true;
    }

    public void mend() {
        cutAtFault = false;
        silent = false;
        cut = false;
    }

    private void accept() {
        while (!listener.isClosed()) {
            try {
                Socket client = listener.accept();
                Thread.ofPlatform().daemon().start(() -> relay(client));
            } catch (IOException closed) {
                return;
            }
        }
    }

    private void relay(Socket client) {
        sockets.add(client);
        try (Socket server = new Socket(InetAddress.getLoopbackAddress(), serverPort)) {
            server.setTcpNoDelay(true);
            client.setTcpNoDelay(true);
            AtomicBoolean losesReply = new AtomicBoolean();
            Thread.ofPlatform().daemon().start(() -> {
                pump(server, client, _ -> !losesReply.get());
                if (losesReply.get() && cutAtFault) {
                    cut();
                }
                drop(client);
            });
            pump(client, server, request -> admits(request, losesReply));
        } catch (IOException serverIsDown) {
            // The client's connection ends too.
        } finally {
            drop(client);
        }
    }

    private boolean admits(byte[] request, AtomicBoolean losesReply) {
        Fault due = fault.get();
        if (due == null || !new String(request, UTF_8).contains(due.text()) || !fault.compareAndSet(due, null)) {
            return true;
        }
        losesReply.set(due.delivered());
        if (cutAtFault && !due.delivered()) {
            cut();
        }
        due.request().complete(request);
        return due.delivered();
    }

    private void pump(Socket from, Socket to, Predicate<byte[]> goesOn) {
        byte[] buffer = new byte[1 << 16];
        try {
            for (int count; !cut && (count = from.getInputStream().read(buffer)) > 0; ) {
                if (cut || !goesOn.test(Arrays.copyOf(buffer, count))) {
                    return;
                } else if (!silent) {
                    to.getOutputStream().write(buffer, 0, count);
                }
            }
        } catch (IOException ended) {
            // Either end may close.
        }
    }

    private void drop(Socket socket) {
        sockets.remove(socket);
        try {
            socket.close();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    @Override
    public void close() throws IOException {
        listener.close();
        cut();
    }
}
