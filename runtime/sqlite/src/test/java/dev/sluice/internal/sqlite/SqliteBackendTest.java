package dev.sluice.internal.sqlite;

import static dev.sluice.testing.Futures.await;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.sluice.api.Json;
import dev.sluice.api.port.Channels.Span;
import dev.sluice.internal.names.ChannelSet;
import dev.sluice.internal.store.Backend;
import dev.sluice.internal.store.BackendContract;
import dev.sluice.internal.store.Durability;
import dev.sluice.internal.store.StoreException;
import dev.sluice.internal.store.WriteProbe;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SqliteBackendTest extends BackendContract {
    @TempDir
    Path root;

    private Path folder() {
        return root.resolve("data ?#% é");
    }

    private Path file() {
        return folder().resolve(SqliteBackend.FILE_NAME);
    }

    @Override
    protected Backend open() {
        return SqliteBackend.open(folder(), Durability.PROCESS, clock);
    }

    private Sql connect() throws SQLException {
        return new Sql("jdbc:sqlite:" + file().toUri());
    }

    @Test
    void aSecondServerIsKeptOut() {
        assertThatThrownBy(this::open)
                .isInstanceOf(StoreException.class)
                .hasMessageContaining("in use by another Sluice server");
        assertThat(append("c", "1")).isPositive();
    }

    @Test
    void checkpointsKeepTheLogShortAndLoseNothing() throws IOException {
        String megabyte = "\"" + "x".repeat(1_000_000) + "\"";
        for (int round = 0; round < 4; round++) {
            for (int i = 0; i < 20; i++) {
                var _ = backend.messages().append(message("c", megabyte), DAY);
            }
            append("c", "1");
            ((SqliteBackend) backend).checkpoint();
        }
        assertThat(Files.size(folder().resolve(SqliteBackend.FILE_NAME + "-wal")))
                .isLessThan(50_000_000);
        assertThat(Files.size(file())).isGreaterThan(80_000_000);

        reopen();
        assertThat(await(backend.messages().count(new Span("c", 0, Long.MAX_VALUE))))
                .isEqualTo(84);
    }

    @Test
    void aSweepFreesWhatHasExpiredAndTimetokensStillRise() throws SQLException {
        for (int i = 0; i < 1200; i++) {
            var _ = backend.messages().append(message("c", "1"), DAY);
            var _ = keyValue().set("k" + i, Json.parse("1"), DAY);
        }
        await(keyValue().set("kept", Json.parse("1"), DAY.multipliedBy(2)));
        long last = append("c", "1");
        clock.advance(DAY);
        await(((SqliteBackend) backend).sweep());
        try (Sql sql = connect()) {
            assertThat(sql.number("SELECT count(*) FROM messages")).isZero();
            assertThat(sql.number("SELECT count(*) FROM kv_values")).isEqualTo(1);
        }
        clock.advance(DAY.multipliedBy(-2));
        reopen();
        assertThat(append("c", "1")).isGreaterThan(last);
    }

    @Test
    void aFailedTransactionStoresNothingAndServiceResumes() throws SQLException {
        try (Sql sql = connect()) {
            sql.script("CREATE TRIGGER broken AFTER INSERT ON messages BEGIN SELECT RAISE(FAIL, 'no'); END");
            assertThatThrownBy(() -> append("c", "1")).hasCauseInstanceOf(StoreException.class);
            assertThat(backend.isReady()).isFalse();
            sql.script("DROP TRIGGER broken");
        }
        append("c", "2");
        assertThat(backend.isReady()).isTrue();
        assertThat(bodies("c")).containsExactly("2");
    }

    @Test
    void aFullDiskRefusesWritesUntilItIsMended() {
        SqliteBackend sqlite = (SqliteBackend) backend;
        append("c", "1");
        await(sqlite.limitPages(1));
        assertThatThrownBy(() -> append("c", '"' + "x".repeat(100_000) + '"')).hasMessageContaining("the disk is full");
        assertThat(bodies("c")).containsExactly("1");
        assertThat(await(keyValue().counter("n"))).isZero();
        assertThat(backend.isReady()).isFalse();
        // This may share a transaction with the probe that was just sent, and fail with it.
        keyValue().counter("n").exceptionally(_ -> 0.0).join();
        await(sqlite.limitPages(1_000_000));
        while (!backend.isReady()) {
            await(keyValue().counter("n"));
        }
        assertThat(await(keyValue().keys("", 10))).isEmpty();
    }

    @Test
    void aNewerFormatIsRefusedUntouched() throws SQLException, IOException {
        backend.close();
        try (Sql sql = connect()) {
            sql.script("PRAGMA user_version = 999");
        }
        byte[] before = Files.readAllBytes(file());
        assertThatThrownBy(this::open).hasMessageContaining("has format 999");
        assertThat(file()).hasBinaryContent(before);
    }

    @Test
    void anotherProgramsFileIsRefusedUntouched() throws IOException {
        backend.close();
        Files.writeString(file(), "not a database, but somebody's notes");
        assertThatThrownBy(this::open).isInstanceOf(StoreException.class).hasMessageContaining("not a database");
        assertThat(file()).hasContent("not a database, but somebody's notes");
    }

    @Override
    protected void sweep() {
        await(((SqliteBackend) backend).sweep());
    }

    @Test
    void theRecordOfExpiriesIsBoundedAndErrsTowardsAGap() throws SQLException {
        try (Sql sql = new Sql("jdbc:sqlite::memory:")) {
            Format.upgrade(sql, "test");
            sql.script("INSERT INTO expiries VALUES ('a', 10), ('b', 20), ('c', 30)");

            Expiries.trim(sql, 1);

            assertThat(sql.number("SELECT count(*) FROM expiries")).isEqualTo(1);
            assertThat(Expiries.anyAfter(sql, ChannelSet.of("b"), 19, 0)).isTrue();
            assertThat(Expiries.anyAfter(sql, ChannelSet.of("b"), 20, 0)).isFalse();
        }
    }

    @Test
    void theWriterOutlivesAnErrorAndAnswersEveryCaller() throws SQLException {
        try (Transactions writer = new Transactions("test-writer", connect())) {
            CompletableFuture<Integer> doomed = writer.submit(sql -> {
                sql.update("INSERT INTO kv_counters VALUES ('n', 1)");
                throw new StackOverflowError("expected by this test");
            });
            assertThatThrownBy(() -> await(doomed)).hasCauseInstanceOf(StoreException.class);
            long counters = await(writer.submit(sql -> {
                writer.afterCommit(() -> {
                    throw new OutOfMemoryError("expected by this test");
                });
                return sql.number("SELECT count(*) FROM kv_counters");
            }));
            assertThat(counters).isZero();
        }
    }

    @Test
    void probesShareOneRealCommitAndDoNotWaitForEver() throws SQLException {
        WriteProbe patient = new WriteProbe(backend, DAY);
        try (Sql other = connect()) {
            long before = other.number("PRAGMA data_version");
            other.script("BEGIN IMMEDIATE");
            CompletableFuture<Boolean> first = patient.commits();
            assertThat(patient.commits()).isSameAs(first);
            assertThat(await(new WriteProbe(backend, Duration.ofMillis(1)).commits()))
                    .isFalse();
            other.script("ROLLBACK");
            assertThat(await(first)).isTrue();
            assertThat(other.number("PRAGMA data_version")).isNotEqualTo(before);
        }
    }
}
