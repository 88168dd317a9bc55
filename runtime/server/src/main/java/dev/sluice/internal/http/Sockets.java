package dev.sluice.internal.http;

import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelOption;
import io.vertx.core.http.HttpConnection;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.http.HttpVersion;
import io.vertx.core.net.impl.ConnectionBase;

/** Ends connections without waiting. Vert.x first lets their writes drain, which never happens if the reader has stopped. */
final class Sockets {
    /** By name, since an embedder may not have Netty's native transport. Other transports ignore it. */
    private static final ChannelOption<Long> MAX_UNSENT =
            ChannelOption.valueOf("io.netty.channel.epoll.EpollChannelOption#TCP_NOTSENT_LOWAT");

    private static final long MAX_UNSENT_BYTES = 128 << 10;

    private Sockets() {}

    /** Linux would take megabytes for a reader that is behind, and a slow one would then look stalled while it read them. */
    static void keepLittleUnsent(Channel socket) {
        socket.config().setOption(MAX_UNSENT, MAX_UNSENT_BYTES);
    }

    static Channel of(HttpConnection connection) {
        return ((ConnectionBase) connection).channel();
    }

    static void abort(Channel socket) {
        ChannelHandlerContext first = socket.pipeline().firstContext();
        var _ = first == null ? socket.close() : first.close();
    }

    /** An embedder's server may speak HTTP/2, where other requests share the connection. */
    static boolean isShared(HttpServerRequest request) {
        return request.version() != HttpVersion.HTTP_1_1 && request.version() != HttpVersion.HTTP_1_0;
    }

    static void abort(HttpServerRequest request) {
        if (isShared(request)) {
            request.response().reset();
        } else {
            abort(of(request.connection()));
        }
    }
}
