package dev.sluice.internal.redis;

import static dev.sluice.testing.Futures.await;
import static dev.sluice.testing.Waiting.until;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.sluice.internal.store.Backend;
import dev.sluice.internal.store.Durability;
import dev.sluice.internal.store.StoreException;
import dev.sluice.internal.store.StoreSettings;
import dev.sluice.testing.Certificate;
import dev.sluice.testing.RedisProcess;
import dev.sluice.testing.Relay;
import dev.sluice.testing.Stores;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.InstantSource;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class RedisConnectingTest {
    @TempDir
    Path folder;

    private static RedisBackend open(String url) {
        return RedisBackend.open(RedisAddress.parse(url), Stores.settings(InstantSource.system()), null);
    }

    private static double step(String url) {
        try (RedisBackend backend = open(url)) {
            return await(backend.keyValue().increment("n", 1));
        }
    }

    @ParameterizedTest
    @CsvSource({
        "redis://cache, redis://cache:6379, , ",
        "'redis+sentinel://:p@a,b:1/main/2?replicas=1', 'redis+sentinel://a:26379,b:1/main/2', , p",
        "'rediss+cluster://a,b', 'rediss+cluster://a:6379,b:6379', , ",
        "redis://:p%40s+s@my_cache:7000/2, redis://my_cache:7000/2, , p@s+s",
        "rediss://ann:a:b@[::1]/?ca=x.pem, rediss://[::1]:6379, ann, a:b"
    })
    void anAddressShowsAllButItsPassword(String url, String shown, String user, String password) {
        RedisAddress address = RedisAddress.parse(url);

        assertThat(address).hasToString(shown);
        assertThat(address.user()).isEqualTo(user);
        assertThat(address.password()).isEqualTo(password);
    }

    @Test
    void signsInWithAPasswordOrAsAUserAndKeepsDatabasesApart() {
        try (RedisProcess redis = new RedisProcess(
                folder,
                "--requirepass",
                "p@ss",
                "--user",
                "ann",
                "on",
                ">hers",
                "~{sluice}:*",
                "+@all",
                "-@dangerous",
                "+info")) {
            String at = "@127.0.0.1:" + redis.port();

            assertThat(step("redis://:p%40ss" + at)).isEqualTo(1);
            assertThat(step("redis://ann:hers" + at)).isEqualTo(2);
            assertThat(step("redis://ann:hers" + at + "/3")).isEqualTo(1);
            assertThatThrownBy(() -> open(redis.url())).hasMessageContaining("asks for a password");
            assertThatThrownBy(() -> open("redis://:hunter2" + at))
                    .hasMessage("cannot use Redis at " + redis.url() + ": it refused the user name or password");
        }
    }

    @Test
    void speaksTlsOnlyToAServerThatItTrusts() throws Exception {
        Certificate own = Certificate.forLoopback(folder);
        int port = RedisProcess.freePort();
        try (RedisProcess _ = new RedisProcess(
                folder,
                "--tls-port",
                "" + port,
                "--tls-cert-file",
                own.file().toString(),
                "--tls-key-file",
                own.key().toString(),
                "--tls-auth-clients",
                "no")) {
            assertThat(step("rediss://127.0.0.1:" + port + "?ca=" + own.file())).isEqualTo(1);
            assertThatThrownBy(() -> open("rediss://127.0.0.1:" + port)).hasMessageContaining("certification path");
            assertThatThrownBy(() -> open("rediss://localhost:" + port + "?ca=" + own.file()))
                    .hasMessageContaining("localhost found");
            assertThatThrownBy(() -> open("rediss://127.0.0.1:" + port + "?ca=none.pem"))
                    .hasMessageContaining("none.pem cannot be read");
            assertThatThrownBy(() -> open("rediss://127.0.0.1:" + port + "?ca=" + own.key()))
                    .isInstanceOf(StoreException.class);
        }
    }

    @Test
    void warnsOfSettingsThatLoseDataAndSaysWhenRedisIsNotThere() {
        RedisProcess redis = new RedisProcess(folder, "--maxmemory-policy", "allkeys-lru");
        try (redis) {
            try (RedisBackend backend = open(redis.url())) {
                assertThat(String.join("\n", backend.warnings())).contains("allkeys-lru", "appendonly off");
            }
            redis.command("CONFIG SET maxmemory-policy volatile-lru");
            try (RedisBackend backend = open(redis.url())) {
                assertThat(backend.warnings().getFirst()).contains("volatile-lru", "noeviction");
            }
            redis.command("CONFIG SET maxmemory-policy noeviction appendonly yes");
            try (RedisBackend backend = open(redis.url())) {
                assertThat(backend.warnings()).isEmpty();
            }
        }

        assertThatThrownBy(() -> open(redis.url()))
                .hasMessageContainingAll("cannot use Redis at " + redis.url(), "refused");
    }

    @Test
    void everyKeyIsInOneSlotOfACluster() {
        try (RedisProcess redis = new RedisProcess(
                folder,
                "--cluster-enabled",
                "yes",
                "--cluster-port",
                "" + RedisProcess.freePort(),
                "--cluster-require-full-coverage",
                "no")) {
            redis.command("CLUSTER ADDSLOTS "
                    + redis.command("CLUSTER KEYSLOT sluice").substring(1));
            until(() -> redis.command("CLUSTER INFO").contains("cluster_state:ok"));

            assertThat(step(redis.url())).isEqualTo(1);
        }
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "redis://a,b",
                "redis+sentinel://:hunter2@a",
                "redis+sentinel://a,/main",
                "redis+cluster://a/1",
                "redis://a?replicas=x",
                "redis://a?replicas=1&replicas=2",
                "redis://:hunter2%@a",
                "redis://:hunter2@a@b",
                "redis://a?ca=x"
            })
    void aBadAddressIsRefusedWithoutItsPassword(String url) {
        assertThatThrownBy(() -> RedisAddress.parse(url))
                .isInstanceOf(IllegalArgumentException.class)
                .message()
                .doesNotContain("hunter2");
    }

    @Test
    void aNodeWaitsForARedisThatStartsAfterIt() throws IOException {
        try (RedisProcess redis = new RedisProcess(folder);
                Relay relay = new Relay(redis.port())) {
            CompletableFuture<byte[]> firstTry = relay.intercept("");
            StoreSettings patient = new StoreSettings(
                    Durability.PROCESS, InstantSource.system(), Long.MAX_VALUE, Duration.ofMinutes(1));

            try (Backend backend =
                    RedisAddress.parse("redis://127.0.0.1:" + relay.port()).open(patient)) {
                assertThat(firstTry).isDone();
                assertThat(await(backend.keyValue().increment("n", 1))).isEqualTo(1);
            }
        }
    }
}
