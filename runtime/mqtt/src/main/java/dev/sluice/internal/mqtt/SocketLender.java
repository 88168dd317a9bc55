package dev.sluice.internal.mqtt;

import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.core.internal.VertxInternal;
import io.vertx.core.internal.VertxWrapper;
import io.vertx.core.net.ClientSSLOptions;
import io.vertx.core.net.ConnectOptions;
import io.vertx.core.net.NetClient;
import io.vertx.core.net.NetClientOptions;
import io.vertx.core.net.NetSocket;
import io.vertx.core.net.SocketAddress;
import java.time.Duration;

/**
 * Gives Vert.x's MQTT client a socket that is already connected. The client would otherwise keep its socket to itself,
 * and {@link MqttConnection} and {@link PacketFramer} need it.
 */
final class SocketLender extends VertxWrapper {
    private final Future<NetSocket> socket;

    SocketLender(Vertx vertx, NetSocket socket) {
        super((VertxInternal) vertx);
        this.socket = Future.succeededFuture(socket);
    }

    @Override
    public NetClient createNetClient(NetClientOptions options) {
        return new NetClient() {
            @Override
            public Future<NetSocket> connect(int port, String host) {
                return socket;
            }

            @Override
            public Future<NetSocket> connect(int port, String host, String serverName) {
                return socket;
            }

            @Override
            public Future<NetSocket> connect(SocketAddress address) {
                return socket;
            }

            @Override
            public Future<NetSocket> connect(SocketAddress address, String serverName) {
                return socket;
            }

            @Override
            public Future<NetSocket> connect(ConnectOptions options) {
                return socket;
            }

            @Override
            public Future<Void> shutdown(Duration timeout) {
                return Future.succeededFuture();
            }

            @Override
            public Future<Boolean> updateSSLOptions(ClientSSLOptions options, boolean force) {
                return Future.succeededFuture(false);
            }
        };
    }
}
