package dev.sluice.internal.secrets;

import static dev.sluice.testing.Futures.await;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.sluice.internal.sqlite.SqliteBackend;
import dev.sluice.internal.store.Backend;
import dev.sluice.internal.store.Table;
import dev.sluice.testing.Stores;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.InstantSource;
import java.util.Map;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class VaultTest {
    private static final Map<String, String> SHARED_KEY = Map.of("SLUICE_VAULT_KEY", "A".repeat(43) + "=");

    @TempDir
    Path data;

    @AutoClose
    Backend backend;

    @BeforeEach
    void open() {
        backend = SqliteBackend.open(data, Stores.settings(InstantSource.system()));
    }

    private Vault vault(Map<String, String> environment) {
        return new Vault(environment, backend, data);
    }

    @ParameterizedTest
    @CsvSource({
        "apiKey, apiKey, true",
        "apiKey, API_KEY, true",
        "apiKey, APIKEY, true",
        "api-key, API_KEY, true",
        "stripe.webhook_secret, STRIPE_WEBHOOK_SECRET, true",
        "myAPIToken2, MY_API_TOKEN2, true",
        "API_KEY, apiKey, false",
        "key, key, true",
        "key, KEY, false",
        "KEY, KEY, false",
        "Key, KEY, false"
    })
    void findsANameInTheEnvironment(String name, String suffix, boolean found) {
        assertThat(await(vault(Map.of("SLUICE_SECRET_" + suffix, "v")).get(name))
                        .isPresent())
                .isEqualTo(found);
    }

    @Test
    void theExactNameComesFirst() {
        Vault vault = vault(Map.of("SLUICE_SECRET_apiKey", "exact", "SLUICE_SECRET_API_KEY", "upper"));
        assertThat(await(vault.get("apiKey"))).contains("exact");
    }

    @Test
    void storesOnlyCiphertextUnderAKeyThatOnlyTheOwnerCanRead() throws IOException {
        await(vault(Map.of()).set("token", "plain-väl"));
        assertThat(await(vault(Map.of()).get("token"))).contains("plain-väl");
        assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(data.resolve("vault.key"))))
                .isEqualTo("rw-------");
        try (Stream<Path> files = Files.list(data)) {
            assertThat(files.filter(Files::isRegularFile))
                    .allSatisfy(file -> assertThat(file).content(ISO_8859_1).doesNotContain("plain-v"));
        }
    }

    @Test
    void nodesShareSecretsThroughTheKeyInTheirEnvironment() throws InterruptedException {
        BlockingQueue<String> learnt = new LinkedBlockingQueue<>();
        await(vault(SHARED_KEY).set("a", "first"));
        vault(SHARED_KEY).watchValues(learnt::add);
        await(vault(SHARED_KEY).set("b", "second"));
        assertThat(learnt.take() + learnt.take()).isEqualTo("firstsecond");
        assertThat(data.resolve("vault.key")).doesNotExist();
        assertThatThrownBy(() -> await(vault(Map.of()).get("a"))).hasMessageContaining("SLUICE_VAULT_KEY");
        assertThatThrownBy(() ->
                        await(vault(Map.of("SLUICE_VAULT_KEY", "B".repeat(43))).get("a")))
                .hasMessageContaining("under a key that this server does not have");
    }

    @Test
    void listsReplacesAndRemoves() {
        Vault vault = vault(Map.of("SLUICE_SECRET_A", "v", "SLUICE_SECRET_KEY", "v"));
        await(vault.set("b", "old"));
        await(vault.set("b", "new"));
        assertThat(await(vault.get("b"))).contains("new");
        assertThat(await(vault.list()))
                .containsExactly(
                        new Vault.Listing("A", Vault.Source.ENVIRONMENT), new Vault.Listing("b", Vault.Source.STORED));
        assertThat(await(vault.remove("b"))).isTrue();
        assertThat(await(vault.remove("b"))).isFalse();
        assertThat(await(vault.get("b"))).isEmpty();
    }

    @ParameterizedTest
    @CsvSource({
        "two words, 1, name is",
        "..,1, name is",
        "a, 0, value must",
        "a, 65537, value must",
        "apiKey, 1, SLUICE_SECRET_API_KEY"
    })
    void refusesWhatItCouldNotServe(String name, int length, String problem) {
        assertThatThrownBy(
                        () -> await(vault(Map.of("SLUICE_SECRET_API_KEY", "v")).set(name, "x".repeat(length))))
                .hasCauseInstanceOf(Vault.Refused.class)
                .hasMessageContaining(problem);
    }

    @Test
    void aRowDoesNotOpenUnderAnotherName() {
        Vault vault = vault(SHARED_KEY);
        await(vault.set("a", "value"));
        Table table = backend.table("secrets");
        await(table.put("b", await(table.get("a")).orElseThrow()));
        assertThatThrownBy(() -> await(vault.get("b"))).hasMessageContaining("the secret 'b'");
    }

    @Test
    void aMalformedKeyIsRefusedWithoutBeingShown() {
        assertThatThrownBy(() -> vault(Map.of("SLUICE_VAULT_KEY", "hunter2")))
                .hasMessageStartingWith("SLUICE_VAULT_KEY must hold 32 bytes in Base64")
                .hasMessageNotContaining("hunter2");
    }
}
