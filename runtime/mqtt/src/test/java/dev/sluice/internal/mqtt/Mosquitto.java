package dev.sluice.internal.mqtt;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.testing.Folders;
import dev.sluice.testing.RedisProcess;
import dev.sluice.testing.Waiting;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** A real Mosquitto, on a free loopback port and with a folder of its own. */
final class Mosquitto implements AutoCloseable {
    private static final Path ON_DEBIAN = Path.of("/usr/sbin/mosquitto");

    /** Saves at the end of each turn of the broker's loop, so that what came before a round trip outlives a kill. */
    static final String DURABLE = "persistence true\nautosave_on_changes true\nautosave_interval 1";

    private final Path folder;
    private final int port = RedisProcess.freePort();
    private Process process;

    /** {@code settings} are lines of mosquitto.conf. */
    Mosquitto(Path folder, String... settings) {
        this.folder = folder;
        start(settings);
    }

    /** Returns once it is listening. */
    void start(String... settings) {
        Path file = Folders.write(folder.resolve("mosquitto.conf"), """
                listener %d 127.0.0.1
                user %s
                set_tcp_nodelay true
                persistence_location %s/
                allow_anonymous true
                log_type all
                %s
                """.formatted(
                        port, System.getProperty("user.name"), folder, String.join("\n", settings)));
        try {
            process = new ProcessBuilder(
                            Files.exists(ON_DEBIAN) ? ON_DEBIAN.toString() : "mosquitto", "-c", file.toString())
                    .redirectErrorStream(true)
                    .redirectOutput(folder.resolve("log").toFile())
                    .start();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        Waiting.until(() -> log().contains(" running") || !process.isAlive());
        assertThat(process.isAlive()).as(log()).isTrue();
    }

    /** Every packet since it last started. */
    String log() {
        try {
            return new String(Files.readAllBytes(folder.resolve("log")), UTF_8);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    long logged(String text) {
        return log().lines().filter(line -> line.contains(text)).count();
    }

    int port() {
        return port;
    }

    String url() {
        return "mqtt://127.0.0.1:" + port;
    }

    /** As {@code kill -9} does. */
    void kill() {
        process.destroyForcibly().onExit().join();
    }

    @Override
    public void close() {
        kill();
    }
}
