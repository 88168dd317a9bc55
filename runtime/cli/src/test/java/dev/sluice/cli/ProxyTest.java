package dev.sluice.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.cli.serve.CommandServer;
import dev.sluice.testing.Client;
import dev.sluice.testing.Folders;
import dev.sluice.testing.Nginx;
import dev.sluice.testing.RedisProcess;
import dev.sluice.testing.TestSocket;
import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** docker/nginx.conf in a real nginx, with only its addresses changed, in front of two nodes on one Redis. */
class ProxyTest {
    @TempDir
    Path folder;

    private CommandServer node(RedisProcess redis, String name) throws IOException {
        return new CommandServer(Folders.EXAMPLES, folder.resolve(name), "--backend", redis.url());
    }

    @Test
    void everyTransportGetsThroughAndALostNodeIsPassedOver() throws IOException {
        try (RedisProcess redis = new RedisProcess(folder.resolve("redis"));
                CommandServer first = node(redis, "first");
                CommandServer second = node(redis, "second");
                Nginx nginx = new Nginx(folder, first.server.port(), second.server.port())) {
            Client proxy = new Client(nginx.url());
            try (Client.Events events = proxy.subscribe("c");
                    TestSocket socket = new TestSocket(proxy, "")) {
                socket.send("{\"type\":\"publish\",\"id\":\"1\",\"channel\":\"c\",\"message\":1}");
                assertThat(events.next().message().intValue()).isEqualTo(1);

                String text = "x".repeat(30_000);
                assertThat(proxy.get("/publish/demo/demo/0/c/0/%22" + text + "%22")
                                .body())
                        .contains("Sent");
                assertThat(events.next().message().textValue()).isEqualTo(text);
            }

            first.close();
            for (int i = 0; i < 4; i++) {
                proxy.accepted("c", "3");
            }
            assertThat(proxy.history("c")).hasSize(6);
        }
    }
}
