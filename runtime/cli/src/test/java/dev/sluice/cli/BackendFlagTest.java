package dev.sluice.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.cli.serve.CommandServer;
import dev.sluice.testing.Cli;
import dev.sluice.testing.Folders;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class BackendFlagTest {
    @TempDir
    Path folder;

    @ParameterizedTest
    @CsvSource({
        "http://:hunter2@cache, must begin with redis://",
        "redis://hunter2@cache, must be redis://",
        "redis://:hunter2/x@cache, percent-encoded",
        "redis://:hunter2 %@cache, percent-encoded",
        "redis://:hunter2@cache/one, DATABASE",
        "redis://:hunter2@cache:70000, port from 1 to 65535",
        "redis://cache?password=hunter2, nothing after ?",
        "redis://:hunter2@cache?ca=x.pem, only with rediss://"
    })
    void aBadAddressIsWrongUsageAndIsNotQuoted(String url, String problem) {
        Cli result = Cli.run("", "serve", folder, "--backend", url);

        assertThat(result.status()).isEqualTo(2);
        assertThat(result.err()).contains("--backend", problem).doesNotContain("hunter2");
    }

    @Test
    void aMistypedFlagDoesNotEchoThePassword() {
        assertThat(Cli.run("", "serve", folder, "--bakend=redis://:hunter2@cache")
                        .err())
                .contains("redis://***@cache")
                .doesNotContain("hunter2");
    }

    @ParameterizedTest
    @CsvSource({"redis://cache, set appendfsync always", "memory:, kept in memory"})
    void fsyncIsRefusedWhereItWouldDoNothing(String url, String reason) {
        Cli result = Cli.run("", "serve", folder, "--backend", url, "--durability=fsync");

        assertThat(result.status()).isEqualTo(2);
        assertThat(result.err()).contains("--durability does not apply", reason);
    }

    @Test
    void aServerInMemoryStoresNoDatabaseAndSaysSoWhenAskedForABackup() {
        try (CommandServer server = new CommandServer(Folders.EXAMPLES, folder, "--backend=memory:")) {
            server.client.accepted("c", "1");

            assertThat(server.client.history("c")).hasSize(1);
            assertThat(folder.resolve("sluice.db")).doesNotExist();
            assertThat(server.cli("", "backup", folder.resolve("copy")).err()).contains("data is in memory");
        }
    }
}
