package dev.sluice.internal.sqlite;

import static dev.sluice.testing.Futures.await;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.sluice.api.Json;
import dev.sluice.api.port.Channels.Span;
import dev.sluice.internal.names.ChannelSet;
import dev.sluice.internal.store.Backend;
import dev.sluice.internal.store.BackendAddress;
import dev.sluice.internal.store.BackendContract;
import dev.sluice.internal.store.Item;
import dev.sluice.internal.store.Space;
import dev.sluice.internal.store.StoreDamagedException;
import dev.sluice.internal.store.StoreException;
import dev.sluice.internal.store.StoreFullException;
import dev.sluice.internal.store.StoredMessage;
import dev.sluice.internal.store.WriteProbe;
import dev.sluice.testing.Folders;
import dev.sluice.testing.Stores;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.sql.SQLException;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.assertj.core.api.InstanceOfAssertFactories;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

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
        return SqliteBackend.open(folder(), settings());
    }

    @Override
    protected void startAfresh() {
        backend.close();
        BackendAddress.parse(BackendAddress.ofFolder(folder())).clear(0);
        backend = open();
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
                var _ = Stores.append(backend, message("c", megabyte), DAY);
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
            var _ = Stores.append(backend, message("c", "1"), DAY);
            var _ = keyValue().set("k" + i, Json.parse("1"), DAY);
        }
        await(keyValue().set("kept", Json.parse("1"), DAY.multipliedBy(2)));
        long last = append("c", "1");
        clock.advance(DAY);
        ((SqliteBackend) backend).sweep();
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
        ((SqliteBackend) backend).sweep();
    }

    @Test
    void theRecordOfExpiriesIsBoundedAndErrsTowardsAGap() throws SQLException {
        try (Sql sql = new Sql("jdbc:sqlite::memory:")) {
            Format.upgrade(sql);
            sql.script("INSERT INTO expiries VALUES ('a', 10), ('b', 20), ('c', 30)");

            Expiries.trim(sql, 1);

            assertThat(sql.number("SELECT count(*) FROM expiries")).isEqualTo(1);
            assertThat(Expiries.newestAfter(sql, ChannelSet.of("b"), 19, 0)).isEqualTo(20);
            assertThat(Expiries.newestAfter(sql, ChannelSet.of("b"), 20, 0)).isZero();
        }
    }

    @Test
    void theWriterOutlivesAnErrorAndAnswersEveryCaller() throws SQLException {
        try (Transactions writer = new Transactions("test-writer", connect(), new Damage(file()), () -> 1 << 20)) {
            CompletableFuture<Integer> doomed = writer.submit(sql -> {
                sql.update("INSERT INTO kv_counters VALUES ('n', 1, NULL)");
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

    private long folderBytes() throws IOException {
        try (Stream<Path> files = Files.list(folder())) {
            return files.mapToLong(each -> each.toFile().length()).sum();
        }
    }

    @Test
    void theWholeFolderStaysWithinTheLimitAndShrinksAfterExpiry() throws IOException {
        maxBytes = Space.MIN_LIMIT;
        reopen();
        StoredMessage message = message("c", '"' + "x".repeat(3000) + '"');
        CompletableFuture<?>[] burst = Stream.generate(() -> Stores.append(backend, message, DAY))
                .limit(8000)
                .toArray(CompletableFuture<?>[]::new);
        assertThatThrownBy(() -> await(CompletableFuture.allOf(burst))).hasCauseInstanceOf(StoreFullException.class);
        ((SqliteBackend) backend).checkpoint();
        assertThat(folderBytes()).isBetween(maxBytes * 3 / 4, maxBytes);

        clock.advance(DAY);
        sweep();

        ((SqliteBackend) backend).checkpoint();
        assertThat(folderBytes()).isLessThan(maxBytes / 10);
    }

    /** Zeroes the page that holds a text, in a database that is closed or checkpointed. */
    private void zeroPageWith(String text) throws IOException {
        byte[] bytes = Files.readAllBytes(file());
        int page = new String(bytes, StandardCharsets.ISO_8859_1).indexOf(text) / 4096 * 4096;
        Arrays.fill(bytes, page, page + 4096, (byte) 0);
        Files.write(file(), bytes, StandardOpenOption.WRITE);
    }

    @ParameterizedTest
    @ValueSource(ints = {10, 100_000})
    void damageThatIsMetFailsHealthAndStopsWrites(int length) throws IOException {
        append("c", '"' + "x".repeat(length) + "the end\"");
        reopen();
        zeroPageWith("the end");

        assertThatThrownBy(() -> bodies("c")).hasCauseInstanceOf(StoreDamagedException.class);

        assertThat(backend.damage().orElseThrow()).startsWith("sluice.db is damaged: ");
        assertThat(backend.isReady()).isFalse();
        assertThatThrownBy(() -> append("c", "1")).hasCauseInstanceOf(StoreDamagedException.class);
    }

    @ParameterizedTest
    @ValueSource(strings = {"a page", "half", "all", "the header"})
    void aDamagedFileIsRefusedUntouched(String lost) throws IOException {
        append("c", "\"findable\"");
        backend.close();
        byte[] whole = Files.readAllBytes(file());
        switch (lost) {
            case "a page" -> zeroPageWith("findable");
            case "the header" -> zeroPageWith("SQLite format");
            default -> Files.write(file(), Arrays.copyOf(whole, lost.equals("all") ? 0 : whole.length / 2));
        }
        byte[] damaged = Files.readAllBytes(file());

        assertThatThrownBy(this::open)
                .isInstanceOf(StoreDamagedException.class)
                .hasMessageContainingAll("sluice.db is damaged", "sluice restore");
        assertThat(file()).hasBinaryContent(damaged);
    }

    /** A kill leaves the log cut off anywhere, so this opens the data with the upgrade's log cut at many places. */
    @Test
    void anUpgradeThatIsKilledHalfwayIsMadeAgain() throws IOException, SQLException {
        backend.close();
        Path fixture = Folders.ROOT.resolve("runtime/src/test/resources/formats/sqlite-1.db");
        Path work = Files.copy(fixture, root.resolve("work.db"));
        byte[] database;
        byte[] log;
        try (Sql sql = Sql.open(work)) {
            sql.script("PRAGMA journal_mode = WAL");
            database = Files.readAllBytes(work);
            Format.upgrade(sql);
            sql.script("PRAGMA auto_vacuum = INCREMENTAL; VACUUM");
            log = Files.readAllBytes(DatabaseFile.logOf(work));
        }
        Set<List<Item>> found = new HashSet<>();
        for (int tenths = 0; tenths <= 10; tenths++) {
            Files.write(file(), database);
            Files.write(DatabaseFile.logOf(file()), Arrays.copyOf(log, log.length * tenths / 10));
            List<Item> items = new ArrayList<>();
            try (Backend reopened = SqliteBackend.open(folder(), Stores.settings(InstantSource.fixed(Instant.EPOCH)))) {
                reopened.contents().forEach(items::add);
            }
            found.add(items);
            try (Sql sql = connect()) {
                assertThat(List.of(sql.number("PRAGMA user_version"), sql.number("PRAGMA auto_vacuum")))
                        .containsExactly(2L, 2L);
            }
        }

        assertThat(found).singleElement(InstanceOfAssertFactories.LIST).hasSize(16);
    }
}
