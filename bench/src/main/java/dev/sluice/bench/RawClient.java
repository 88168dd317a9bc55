package dev.sluice.bench;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.net.URI;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/** HTTP and WebSocket over a plain socket, for clients that must be cheap, or must behave as no library would. */
final class RawClient implements AutoCloseable {
    private static final int TIMEOUT_MILLIS = 40_000;
    private static final int CHUNK_BYTES = 64 << 10;

    private final Socket socket = new Socket();
    private @Nullable InputStream in;

    /** A client that is not going to read has a tiny buffer, so that the system cannot read on its behalf. */
    RawClient(Served server, boolean reads) throws IOException {
        if (!reads) {
            socket.setReceiveBufferSize(4096);
        }
        socket.setTcpNoDelay(true);
        socket.setSoTimeout(TIMEOUT_MILLIS);
        URI address = URI.create(server.url());
        socket.connect(new InetSocketAddress(address.getHost(), address.getPort()), TIMEOUT_MILLIS);
    }

    RawClient get(String path) throws IOException {
        return send("GET " + path + " HTTP/1.1\r\nHost: localhost\r\n\r\n");
    }

    RawClient post(String path, String body) throws IOException {
        return send("POST " + path + " HTTP/1.1\r\nHost: localhost\r\nContent-Length: " + body.getBytes(UTF_8).length
                + "\r\n\r\n" + body);
    }

    /** It sends all of the body, whatever the server has said meanwhile. */
    RawClient postChunked(String path, byte[] body) throws IOException {
        send("POST " + path + " HTTP/1.1\r\nHost: localhost\r\nTransfer-Encoding: chunked\r\n\r\n");
        for (int at = 0; at < body.length; at += CHUNK_BYTES) {
            int length = Math.min(CHUNK_BYTES, body.length - at);
            send((at == 0 ? "" : "\r\n") + Integer.toHexString(length) + "\r\n");
            socket.getOutputStream().write(body, at, length);
        }
        return send("\r\n0\r\n\r\n");
    }

    RawClient upgrade() throws IOException {
        send("""
                GET /v1/ws HTTP/1.1
                Host: localhost
                Connection: Upgrade
                Upgrade: websocket
                Sec-WebSocket-Version: 13
                Sec-WebSocket-Key: AAAAAAAAAAAAAAAAAAAAAA==

                """.replace("\n", "\r\n"));
        int status = readReply();
        if (status != 101) {
            throw new IOException("upgrading gave " + status);
        }
        return this;
    }

    /** Its mask is zero, which leaves the text as it is. */
    void sendFrame(String text) throws IOException {
        byte[] payload = text.getBytes(UTF_8);
        ByteBuffer frame = ByteBuffer.allocate(14 + payload.length).put((byte) 0x81);
        if (payload.length < 126) {
            frame.put((byte) (0x80 | payload.length));
        } else if (payload.length < 1 << 16) {
            frame.put((byte) 0xfe).putShort((short) payload.length);
        } else {
            frame.put((byte) 0xff).putLong(payload.length);
        }
        socket.getOutputStream().write(frame.putInt(0).put(payload).array(), 0, frame.position());
    }

    private RawClient send(String text) throws IOException {
        socket.getOutputStream().write(text.getBytes(UTF_8));
        return this;
    }

    /** Gives the status, having read the head and any body of a stated length. */
    int readReply() throws IOException {
        int status = Integer.parseInt(readLine().substring(9, 12));
        long length = 0;
        for (String line = readLine(); !line.isEmpty(); line = readLine()) {
            if (line.regionMatches(true, 0, "content-length:", 0, 15)) {
                length = Long.parseLong(line.substring(15).strip());
            }
        }
        input().skipNBytes(length);
        return status;
    }

    /** Returns once the text has arrived. */
    void readUntil(String text) throws IOException {
        byte[] wanted = text.getBytes(US_ASCII);
        for (int matched = 0; matched < wanted.length; ) {
            int next = readByte();
            matched = next == wanted[matched] ? matched + 1 : next == wanted[0] ? 1 : 0;
        }
    }

    private String readLine() throws IOException {
        StringBuilder line = new StringBuilder();
        for (int next = readByte(); next != '\n'; next = readByte()) {
            line.append((char) next);
        }
        return line.toString().strip();
    }

    private int readByte() throws IOException {
        int next = input().read();
        if (next < 0) {
            throw new EOFException("the server closed the connection");
        }
        return next;
    }

    private InputStream input() throws IOException {
        if (in == null) {
            in = new BufferedInputStream(socket.getInputStream());
        }
        return in;
    }

    @Override
    public void close() {
        try {
            socket.close();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
