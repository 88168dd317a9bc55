package dev.sluice.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.cli.serve.CommandServer;
import dev.sluice.testing.Client;
import dev.sluice.testing.Folders;
import dev.sluice.testing.RedisProcess;
import dev.sluice.testing.TestSocket;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** docker/nginx.conf in a real nginx, with only its addresses changed, in front of two nodes on one Redis. */
class ProxyTest {
    @TempDir
    Path folder;

    private CommandServer node(RedisProcess redis, String name) throws IOException {
        return new CommandServer(Folders.EXAMPLES, folder.resolve(name), "--backend", redis.url());
    }

    private Process nginx(int port, CommandServer first, CommandServer second) throws IOException {
        String temporaryFolders = Stream.of("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
                .map(kind -> kind + "_temp_path " + kind + ";")
                .collect(Collectors.joining());
        Path settings = Files.writeString(
                folder.resolve("nginx.conf"),
                Files.readString(Folders.ROOT.resolve("docker/nginx.conf"))
                        .replace("node1:8080", URI.create(first.client.url()).getAuthority())
                        .replace("node2:8080", URI.create(second.client.url()).getAuthority())
                        .replace("listen 8080;", "listen 127.0.0.1:" + port + ";" + temporaryFolders));
        // Debian puts it where only root's path looks.
        Process nginx = new ProcessBuilder(
                        "sh",
                        "-c",
                        "PATH=$PATH:/usr/sbin exec nginx \"$@\"",
                        "sh",
                        "-p",
                        folder.toString(),
                        "-c",
                        settings.toString(),
                        "-e",
                        "stderr",
                        "-g",
                        "daemon off; master_process off; pid nginx.pid; error_log stderr notice;")
                .start();
        // It says how it will wait for its sockets once it has opened them.
        assertThat(nginx.errorReader(UTF_8).lines().anyMatch(line -> line.contains("event method")))
                .as("nginx started")
                .isTrue();
        return nginx;
    }

    @Test
    void everyTransportGetsThroughAndALostNodeIsPassedOver() throws IOException {
        try (RedisProcess redis = new RedisProcess(folder.resolve("redis"));
                CommandServer first = node(redis, "first");
                CommandServer second = node(redis, "second")) {
            int port = RedisProcess.freePort();
            Process nginx = nginx(port, first, second);
            try {
                Client proxy = new Client("http://127.0.0.1:" + port);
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
            } finally {
                nginx.destroyForcibly().onExit().join();
            }
        }
    }
}
