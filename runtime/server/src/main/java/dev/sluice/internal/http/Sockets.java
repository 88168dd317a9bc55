package dev.sluice.internal.http;

import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.vertx.core.http.HttpConnection;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.http.HttpVersion;
import io.vertx.core.net.impl.ConnectionBase;

/** Ends connections without waiting. Vert.x first lets their writes drain, which never happens if the reader has stopped. */
final class Sockets {
    private Sockets() {}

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
