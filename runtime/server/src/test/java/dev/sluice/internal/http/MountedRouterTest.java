package dev.sluice.internal.http;

import static org.assertj.core.api.Assertions.assertThat;

import io.vertx.core.net.SocketAddress;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class MountedRouterTest {
    @ParameterizedTest
    @CsvSource({
        "127.0.0.1, true",
        "127.8.0.1, true",
        "::1, true",
        "192.0.2.1, false",
        "10.0.0.1, false",
        "2001:db8::1, false"
    })
    void onlyLoopbackClientsCountAsLocal(String address, boolean local) {
        assertThat(MountedRouter.isLocal(
                        SocketAddress.inetSocketAddress(new InetSocketAddress(InetAddress.ofLiteral(address), 1))))
                .isEqualTo(local);
    }
}
