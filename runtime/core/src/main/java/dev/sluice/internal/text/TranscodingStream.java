package dev.sluice.internal.text;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;

/** Re-encodes a stream as UTF-8. All the text before a fault is delivered before the fault is thrown. */
final class TranscodingStream extends InputStream {
    private static final int CHUNK = 8192;

    private final InputStream source;
    private final CharsetDecoder decoder;
    private final ByteBuffer undecoded = ByteBuffer.allocate(CHUNK).flip();
    private ByteBuffer ready = ByteBuffer.allocate(0);
    private boolean sourceEnded;

    TranscodingStream(InputStream source, Charset charset) {
        this.source = source;
        this.decoder = charset.newDecoder();
    }

    @Override
    public int read() throws IOException {
        return fill() ? ready.get() & 0xFF : -1;
    }

    @Override
    public int read(byte[] target, int offset, int length) throws IOException {
        if (!fill()) {
            return -1;
        }
        int count = Math.min(length, ready.remaining());
        ready.get(target, offset, count);
        return count;
    }

    private boolean fill() throws IOException {
        while (!ready.hasRemaining()) {
            CharBuffer text = CharBuffer.allocate(CHUNK);
            boolean failed = decoder.decode(undecoded, text, sourceEnded).isError();
            if (text.position() > 0) {
                ready = UTF_8.encode(text.flip());
            } else if (failed) {
                throw new EncodingException(
                        "byte 0x%02X is not valid %s".formatted(undecoded.get() & 0xFF, decoder.charset()));
            } else if (sourceEnded) {
                return false;
            } else {
                undecoded.compact();
                int count = source.read(undecoded.array(), undecoded.position(), undecoded.remaining());
                sourceEnded = count < 0;
                undecoded.position(undecoded.position() + Math.max(count, 0)).flip();
            }
        }
        return true;
    }

    @Override
    public void close() throws IOException {
        source.close();
    }
}
