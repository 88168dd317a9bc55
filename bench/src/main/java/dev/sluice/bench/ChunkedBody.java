package dev.sluice.bench;

import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;

/** The body of a chunked HTTP reply, without its framing. */
final class ChunkedBody extends InputStream {
    private final InputStream in;
    private int leftInChunk;
    private boolean ended;

    private ChunkedBody(InputStream in) {
        this.in = in;
    }

    /** Reads the reply's head, whose status must be 200. {@code in} should be buffered. */
    static ChunkedBody of(InputStream in) throws IOException {
        ChunkedBody body = new ChunkedBody(in);
        String status = body.readLine();
        if (!status.equals("HTTP/1.1 200 OK")) {
            throw new IOException("the reply was " + status);
        }
        while (!body.readLine().isEmpty()) {}
        return body;
    }

    @Override
    public int read() throws IOException {
        byte[] one = new byte[1];
        return read(one, 0, 1) < 0 ? -1 : Byte.toUnsignedInt(one[0]);
    }

    @Override
    public int read(byte[] into, int offset, int length) throws IOException {
        if (leftInChunk == 0 && !ended) {
            // The line that ends a chunk comes before the size of the next.
            String line = readLine();
            leftInChunk = Integer.parseInt(line.isEmpty() ? readLine() : line, 16);
            ended = leftInChunk == 0;
        }
        int count = ended ? -1 : in.read(into, offset, Math.min(length, leftInChunk));
        leftInChunk -= Math.max(0, count);
        return count;
    }

    private String readLine() throws IOException {
        StringBuilder line = new StringBuilder();
        for (int next = in.read(); next != '\n'; next = in.read()) {
            if (next < 0) {
                throw new EOFException("the server closed the connection");
            }
            line.append((char) next);
        }
        return line.toString().strip();
    }
}
