package dev.sluice.internal.outbound;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.netty.handler.codec.http.HttpResponse;
import io.netty.handler.codec.http.HttpUtil;
import java.io.IOException;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.nio.ByteBuffer;
import java.nio.channels.SocketChannel;
import java.util.List;
import java.util.function.Supplier;
import javax.net.ssl.SNIHostName;
import javax.net.ssl.SSLParameters;
import javax.net.ssl.SSLSocket;
import javax.net.ssl.SSLSocketFactory;

/** A connection to a host, used by one call at a time. It blocks that call's thread, and an interrupt closes it. */
final class HostConnection implements AutoCloseable {
    /** What an idle connection is found to be. */
    enum State {
        QUIET,
        CLOSED,
        /** The host has sent something that nobody asked for. */
        SURPLUS
    }

    /** Short enough to leave time for a host's next address. */
    private static final int CONNECT_TIMEOUT_MILLIS = 4000;

    /** A request with a body up to this size fits in the socket's buffer, so writing it does not wait for the host. */
    private static final int SMALL_BODY_BYTES = 16 * 1024;

    /** The JDK copies each write to direct memory, and keeps the copy while the host is not reading. */
    private static final int WRITE_BYTES = 16 * 1024;

    final InetAddress address;

    private final SocketChannel channel;
    private final Socket socket;
    private int requests;
    private boolean reusable;
    private volatile boolean requestSent;

    private HostConnection(InetAddress address, SocketChannel channel, Socket socket) {
        this.address = address;
        this.channel = channel;
        this.socket = socket;
    }

    static HostConnection open(HttpUrl url, InetAddress address, Supplier<SSLSocketFactory> tls) throws IOException {
        SocketChannel channel = SocketChannel.open();
        try {
            Socket plain = channel.socket();
            plain.setTcpNoDelay(true);
            plain.connect(new InetSocketAddress(address, url.port()), CONNECT_TIMEOUT_MILLIS);
            return new HostConnection(address, channel, url.secure() ? secure(plain, url, tls.get()) : plain);
        } catch (IOException | RuntimeException e) {
            channel.close();
            throw e;
        }
    }

    private static Socket secure(Socket plain, HttpUrl url, SSLSocketFactory tls) throws IOException {
        String name = url.host().name();
        SSLSocket socket = (SSLSocket) tls.createSocket(plain, name, url.port(), true);
        SSLParameters parameters = socket.getSSLParameters();
        parameters.setEndpointIdentificationAlgorithm("HTTPS");
        if (url.host().address() == null) {
            // Left to itself, the JDK names the host only if the name has a dot.
            try {
                parameters.setServerNames(List.of(new SNIHostName(name.getBytes(US_ASCII))));
            } catch (IllegalArgumentException e) {
                throw new IOException("TLS cannot carry this name", e);
            }
        }
        socket.setSSLParameters(parameters);
        socket.startHandshake();
        return socket;
    }

    /** Where the reply to the next request will arrive. */
    ReplyStream nextReply(Hop hop) throws IOException {
        return new ReplyStream(socket.getInputStream(), hop.method().equals("HEAD"));
    }

    /** Sends the request, and waits for the head of its reply. */
    HttpResponse ask(Hop hop, ReplyStream reply) throws IOException {
        requests++;
        reusable = false;
        requestSent = false;
        boolean small = hop.body().length <= SMALL_BODY_BYTES;
        if (small) {
            write(hop);
        } else {
            // A host may answer without reading it all.
            Thread.ofVirtual().name("outbound-body").start(() -> write(hop));
        }
        HttpResponse head = reply.readHead();
        // A host that turns a large body down may have left it unread, though the system has taken it all from us.
        reusable = requestSent && (small || head.status().code() < 300) && HttpUtil.isKeepAlive(head);
        return head;
    }

    private void write(Hop hop) {
        byte[] head = hop.head();
        byte[] body = hop.body();
        int first = Math.min(body.length, WRITE_BYTES);
        try {
            OutputStream out = socket.getOutputStream();
            out.write(ByteBuffer.allocate(head.length + first)
                    .put(head)
                    .put(body, 0, first)
                    .array());
            for (int sent = first; sent < body.length; sent += WRITE_BYTES) {
                out.write(body, sent, Math.min(WRITE_BYTES, body.length - sent));
            }
            requestSent = true;
        } catch (IOException e) {
            // The reading side gets either the reply that came before this failure, or the failure itself.
        }
    }

    /** Whether the latest request and the head of its reply allow another. */
    boolean isReusable() {
        return reusable;
    }

    int requests() {
        return requests;
    }

    /** Asks the system itself, so that nothing that has arrived by now can be taken for the next reply. */
    State inspect() {
        try {
            if (socket instanceof SSLSocket && socket.getInputStream().available() > 0) {
                return State.SURPLUS;
            }
            channel.configureBlocking(false);
            int count = channel.read(ByteBuffer.allocate(1));
            channel.configureBlocking(true);
            if (count == 0) {
                return State.QUIET;
            }
            // Under TLS, an orderly close begins with a record too.
            return count < 0 || socket instanceof SSLSocket ? State.CLOSED : State.SURPLUS;
        } catch (IOException e) {
            return State.CLOSED;
        }
    }

    /** Closes beneath TLS, whose own farewell could wait for a host that is not reading. */
    @Override
    public void close() {
        try {
            channel.close();
        } catch (IOException e) {
            // The descriptor is given up all the same.
        }
    }
}
