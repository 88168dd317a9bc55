package dev.sluice.internal.http;

import io.netty.buffer.ByteBuf;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.handler.codec.http.HttpContent;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.LastHttpContent;
import io.netty.util.AsciiString;
import io.netty.util.ReferenceCountUtil;
import io.vertx.core.http.Http1ServerConfig;
import io.vertx.core.http.impl.http1.VertxHttpRequestDecoder;
import java.util.List;

/**
 * Vert.x's decoder, made to account for what it holds and to read one request at a time.
 *
 * <p>Vert.x would parse all the requests that a client has pipelined, and queue their replies whether or not it reads
 * them. Here they stay bytes until the reply before has been written.
 */
final class RequestDecoder extends VertxHttpRequestDecoder {
    private static final String NAME = "httpDecoder";

    private static final Http1ServerConfig LIMITS = new Http1ServerConfig()
            .setMaxInitialLineLength(WebServer.MAX_URL_BYTES)
            .setMaxHeaderSize(WebServer.MAX_HEADER_BYTES);

    /** A head is in the parser's buffer, in the request, and in the parts that routes cut from it. */
    private static final int COPIES = 3;

    private static final int BYTES_PER_HEADER = 128;

    /** The parser's buffer never shrinks, so after a longer head than this the decoder is replaced. */
    private static final int SHORT_HEAD_BYTES = 1024;

    /** With more than this waiting for its turn, the socket is not read. */
    private static final int READ_AHEAD_BYTES = 32 << 10;

    private final Channel socket;
    private final HeadMemory.Share memory;
    private final Runnable onIdle;

    private long headBytes;
    private long headers;

    /** Parsed, of a head or of a chunk's framing, with nothing yet to show for it. */
    private long unfinishedBytes;

    private boolean readingBody;
    private boolean awaitingReply;

    /** It reads no further request, and leaves that to its successor. */
    private boolean retired;

    private boolean stoppedReading;

    private RequestDecoder(Channel socket, HeadMemory.Share memory, Runnable onIdle) {
        super(LIMITS);
        this.socket = socket;
        this.memory = memory;
        this.onIdle = onIdle;
    }

    /** {@code onIdle} runs whenever a request has been both read and answered. */
    static void install(Channel socket, HeadMemory.Share memory, Runnable onIdle) {
        socket.pipeline().replace(NAME, NAME, new RequestDecoder(socket, memory, onIdle));
    }

    /** Tells the socket's decoder that the last of a reply has been written. */
    static void replied(Channel socket) {
        if (socket.pipeline().get(NAME) instanceof RequestDecoder decoder) {
            decoder.awaitingReply = false;
            decoder.finishIfDone();
        }
    }

    /**
     * Frees what was parsed on a socket that has closed. Netty would do so only after it had read all the other sockets that
     * are ready, which may be thousands.
     */
    static void discard(Channel socket) {
        if (socket.pipeline().get(NAME) instanceof RequestDecoder decoder) {
            decoder.internalBuffer().skipBytes(decoder.actualReadableBytes());
            socket.pipeline().remove(decoder);
        }
    }

    @Override
    protected void decode(ChannelHandlerContext context, ByteBuf bytes, List<Object> out) throws Exception {
        if (memory.wasRefused()) {
            bytes.skipBytes(bytes.readableBytes());
            return;
        } else if (!readingBody) {
            retired |= awaitingReply || (unfinishedBytes == 0 && !socket.isWritable());
            if (retired) {
                return;
            }
        }
        int start = bytes.readerIndex();
        super.decode(context, bytes, out);
        unfinishedBytes += bytes.readerIndex() - start;
        for (int i = 0; i < out.size(); i++) {
            decoded(out.get(i));
        }
        if (readingBody && memory.wasRefused()) {
            // Vert.x would keep the head until the body had come, so this one is not answered but cut off.
            out.forEach(ReferenceCountUtil::release);
            out.clear();
        }
    }

    private void decoded(Object part) {
        int content = part instanceof HttpContent body ? body.content().readableBytes() : 0;
        headBytes = Math.max(headBytes, unfinishedBytes - content);
        unfinishedBytes = 0;
        if (part instanceof HttpRequest) {
            readingBody = true;
            awaitingReply = true;
            // If there is no room, Admission says so.
            memory.hold(costOf(headBytes), 0);
        }
        if (part instanceof LastHttpContent) {
            readingBody = false;
            finishIfDone();
        }
    }

    @Override
    protected AsciiString splitHeaderName(byte[] line, int start, int length) {
        headers++;
        return super.splitHeaderName(line, start, length);
    }

    private long costOf(long bytes) {
        return COPIES * bytes + BYTES_PER_HEADER * headers;
    }

    @Override
    public void channelReadComplete(ChannelHandlerContext context) throws Exception {
        super.channelReadComplete(context);
        if (context.isRemoved() || !socket.isOpen()) {
            return;
        }
        if (!account()) {
            Sockets.abort(socket);
        } else if (retired
                && actualReadableBytes() > READ_AHEAD_BYTES
                && socket.config().isAutoRead()) {
            stoppedReading = true;
            socket.config().setAutoRead(false);
        }
    }

    private boolean account() {
        long parsed = costOf(headBytes + unfinishedBytes);
        // One byte that is left over keeps the whole buffer that it was read into.
        long unparsed = internalBuffer().capacity();
        return unfinishedBytes == 0 ? memory.hold(parsed, unparsed) : memory.hold(0, parsed + unparsed);
    }

    private void finishIfDone() {
        if (readingBody || awaitingReply) {
            return;
        }
        retired |= headBytes > SHORT_HEAD_BYTES;
        onIdle.run();
        if (retired) {
            handOverSoon();
        } else {
            headBytes = 0;
            headers = 0;
            memory.release();
        }
    }

    @Override
    public void channelWritabilityChanged(ChannelHandlerContext context) throws Exception {
        super.channelWritabilityChanged(context);
        if (retired && socket.isWritable()) {
            handOverSoon();
        }
    }

    /** Not at once, since Vert.x is in the middle of a write. Netty passes the unread bytes on to the successor. */
    private void handOverSoon() {
        socket.eventLoop().execute(() -> {
            boolean isDue = !readingBody && !awaitingReply && socket.isWritable();
            if (isDue && equals(socket.pipeline().get(NAME))) {
                memory.release();
                if (stoppedReading) {
                    socket.config().setAutoRead(true);
                }
                install(socket, memory, onIdle);
            }
        });
    }
}
