package dev.sluice.internal.outbound;

import io.netty.buffer.ByteBuf;
import io.netty.channel.ChannelHandlerContext;
import io.netty.handler.codec.http.HttpDecoderConfig;
import io.netty.handler.codec.http.HttpMessage;
import io.netty.handler.codec.http.HttpResponse;
import io.netty.handler.codec.http.HttpResponseDecoder;
import io.netty.handler.codec.http.HttpStatusClass;
import io.netty.handler.codec.http.LastHttpContent;
import java.util.List;

/** Netty's parser, held to the one reply that was asked for. It notes what makes the end of that reply uncertain. */
final class ReplyDecoder extends HttpResponseDecoder {
    private static final int MAX_HEADER_BYTES = 64 * 1024;

    private final boolean answersHead;
    private boolean sawFinalHead;
    private boolean ended;
    private boolean ambiguous;
    private boolean surplus;

    ReplyDecoder(boolean answersHead) {
        super(new HttpDecoderConfig().setMaxHeaderSize(MAX_HEADER_BYTES).setMaxChunkSize(Integer.MAX_VALUE));
        this.answersHead = answersHead;
    }

    static boolean isInterim(HttpResponse head) {
        return head.status().codeClass() == HttpStatusClass.INFORMATIONAL;
    }

    /** Whether the host may mean the reply to end somewhere else than where HTTP says that it does. */
    boolean isAmbiguous() {
        return ambiguous;
    }

    /** Whether anything came after the reply. */
    boolean sawSurplus() {
        return surplus;
    }

    boolean hasNoBody(HttpResponse head) {
        return answersHead || super.isContentAlwaysEmpty(head);
    }

    /** The headers are judged here because Netty goes on to remove those that it overrules. */
    @Override
    protected boolean isContentAlwaysEmpty(HttpMessage message) {
        HttpResponse head = (HttpResponse) message;
        String length = head.headers().get("content-length");
        boolean coded = head.headers().contains("transfer-encoding");
        boolean empty = hasNoBody(head);
        sawFinalHead = !isInterim(head);
        if (empty) {
            // A host that wrongly sends the body may do so at any time.
            boolean mayFollow = length == null ? answersHead && sawFinalHead : !length.equals("0");
            ambiguous |= coded || mayFollow;
        } else {
            ambiguous |= coded && length != null;
        }
        return empty;
    }

    @Override
    protected void decode(ChannelHandlerContext context, ByteBuf bytes, List<Object> parts) throws Exception {
        if (ended) {
            surplus |= bytes.isReadable();
            bytes.skipBytes(bytes.readableBytes());
        } else {
            super.decode(context, bytes, parts);
            ended = sawFinalHead && !parts.isEmpty() && parts.getLast() instanceof LastHttpContent;
        }
    }
}
