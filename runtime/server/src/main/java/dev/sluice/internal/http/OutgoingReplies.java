package dev.sluice.internal.http;

import io.netty.channel.Channel;
import io.netty.channel.ChannelHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelOutboundHandlerAdapter;
import io.netty.channel.ChannelPromise;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpResponse;
import io.netty.handler.codec.http.HttpStatusClass;
import io.netty.handler.codec.http.LastHttpContent;

/** Sees every reply leave, whoever wrote it: gives it a date, and tells the decoder when it is complete. */
@ChannelHandler.Sharable
final class OutgoingReplies extends ChannelOutboundHandlerAdapter {
    private static final OutgoingReplies INSTANCE = new OutgoingReplies();

    private OutgoingReplies() {}

    static void install(Channel socket) {
        socket.pipeline().addAfter("httpEncoder", "outgoingReplies", INSTANCE);
    }

    @Override
    public void write(ChannelHandlerContext context, Object part, ChannelPromise written) {
        boolean isLast = part instanceof LastHttpContent;
        if (part instanceof HttpResponse head) {
            isLast &= head.status().codeClass() != HttpStatusClass.INFORMATIONAL;
            if (!head.headers().contains(HttpHeaderNames.DATE)) {
                head.headers().set(HttpHeaderNames.DATE, DateHeader.now());
            }
        }
        var _ = context.write(part, written);
        if (isLast) {
            RequestDecoder.replied(context.channel());
        }
    }
}
