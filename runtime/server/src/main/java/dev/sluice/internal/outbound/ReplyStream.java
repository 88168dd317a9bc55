package dev.sluice.internal.outbound;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.buffer.UnpooledByteBufAllocator;
import io.netty.channel.embedded.EmbeddedChannel;
import io.netty.handler.codec.http.HttpContent;
import io.netty.handler.codec.http.HttpObject;
import io.netty.handler.codec.http.HttpResponse;
import io.netty.handler.codec.http.HttpUtil;
import io.netty.handler.codec.http.LastHttpContent;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.ProtocolException;

/**
 * One reply: its head, and then its body as a stream. The socket is read only on demand, so what the caller has no room
 * for stays with the host.
 */
final class ReplyStream extends InputStream {
    private static final int READ_BYTES = 16 * 1024;

    private final InputStream socket;
    private final ReplyDecoder decoder;
    private final EmbeddedChannel parser;
    private final byte[] buffer = new byte[READ_BYTES];

    private ByteBuf unread = Unpooled.EMPTY_BUFFER;
    private long bodyBytes;
    private boolean begun;
    private boolean ended;
    private boolean hostClosed;

    ReplyStream(InputStream socket, boolean answersHead) {
        this.socket = socket;
        decoder = new ReplyDecoder(answersHead);
        parser = new EmbeddedChannel(decoder);
        // Every buffer is then a plain array, which needs no release.
        parser.config().setAllocator(new UnpooledByteBufAllocator(false, true));
    }

    /** Passes over interim replies. */
    HttpResponse readHead() throws IOException {
        while (true) {
            if (nextPart() instanceof HttpResponse head) {
                if (head.status().code() == 101) {
                    throw new ProtocolException("switched protocols unasked");
                } else if (!ReplyDecoder.isInterim(head)) {
                    return head;
                }
            }
        }
    }

    /** How long the body is as it is sent, or -1 if only its end will tell. */
    long lengthOf(HttpResponse head) {
        if (decoder.hasNoBody(head)) {
            return 0;
        }
        return HttpUtil.isTransferEncodingChunked(head) ? -1 : HttpUtil.getContentLength(head, -1L);
    }

    /** Whether the host has sent anything at all. */
    boolean hasBegun() {
        return begun;
    }

    /** Whether the reply has been read to an end that is beyond doubt, and the connection is still open. */
    boolean endedCleanly() {
        return ended && !hostClosed && !decoder.isAmbiguous() && !decoder.sawSurplus();
    }

    boolean sawSurplus() {
        return decoder.sawSurplus();
    }

    @Override
    public int read() {
        return fill() ? unread.readUnsignedByte() : -1;
    }

    /** A failure is unchecked, so that a decompressor on top neither swallows it nor passes it off as its own. */
    @Override
    public int read(byte[] into, int offset, int length) {
        if (length == 0) {
            return 0;
        } else if (!fill()) {
            return -1;
        }
        int count = Math.min(length, unread.readableBytes());
        unread.readBytes(into, offset, count);
        return count;
    }

    private boolean fill() {
        try {
            while (!unread.isReadable() && !ended) {
                HttpContent part = (HttpContent) nextPart();
                ended = part instanceof LastHttpContent;
                unread = part.content();
                bodyBytes += unread.readableBytes();
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        if (bodyBytes > ReplyBodies.MAX_BYTES) {
            throw ReplyBodies.tooLarge("the reply");
        }
        return unread.isReadable();
    }

    private HttpObject nextPart() throws IOException {
        while (parser.inboundMessages().isEmpty()) {
            if (hostClosed) {
                throw new EOFException();
            }
            int count = socket.read(buffer);
            if (count < 0) {
                // This ends a body that has no length.
                hostClosed = true;
                parser.finish();
            } else {
                begun = true;
                parser.writeInbound(Unpooled.copiedBuffer(buffer, 0, count));
            }
        }
        HttpObject part = parser.readInbound();
        if (part.decoderResult().isFailure()) {
            throw new IOException(part.decoderResult().cause());
        }
        return part;
    }
}
