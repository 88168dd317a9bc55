package dev.sluice.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.testing.Folders;
import dev.sluice.testing.RedisProcess;
import dev.sluice.testing.ServerProcess;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The installation has Kafka's client, and only a running source or sink pays for it. */
class KafkaLoadingIT {
    private static final String CLIENT = " org.apache.kafka.";

    @TempDir
    Path folder;

    private ProcessBuilder sluice(Path log, Object... arguments) {
        ProcessBuilder command = ServerProcess.command(ServerProcess.DIST, arguments);
        command.environment().put("SLUICE_JAVA_OPTS", "-XX:TieredStopAtLevel=1 -Xlog:class+load:file=" + log);
        return command;
    }

    @Test
    void checkingAProjectLoadsNoneOfTheClientAndServingItDoes() throws IOException, InterruptedException {
        Path log = folder.resolve("classes.log");
        String manifest = """
                sources:
                  in: { url: "kafka://127.0.0.1:%d", topic: in, group: g, channel: c }
                sinks:
                  out: { url: "kafka://127.0.0.1:%1$d", topic: out, channel: c }
                """.formatted(RedisProcess.freePort());
        Path project = Folders.project(folder.resolve("project"), manifest);

        assertThat(sluice(log, "check", project)
                        .redirectOutput(ProcessBuilder.Redirect.DISCARD)
                        .start()
                        .waitFor())
                .isZero();
        assertThat(Files.readString(log)).contains(".KafkaProvider ").doesNotContain(CLIENT);

        try (ServerProcess server = ServerProcess.start(sluice(log, "serve", project, "--port", 0))) {
            server.client().accepted("c", "1");
            while (!server.log().contains("Connection refused")) {
                server.client().get("/healthz");
            }
            assertThat(Files.readString(log)).contains(CLIENT);
        }
    }
}
