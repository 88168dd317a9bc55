package dev.sluice.internal.sqlite;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.sql.SQLException;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Makes, upgrades and replaces the database's file, in ways that a kill cannot leave half done. */
final class DatabaseFile {
    private static final Logger LOG = LoggerFactory.getLogger(DatabaseFile.class);
    private static final String GIVES_SPACE_BACK = "PRAGMA auto_vacuum = INCREMENTAL";

    private DatabaseFile() {}

    static Path logOf(Path file) {
        return Path.of(file + "-wal");
    }

    static void createIfAbsent(Path file) throws IOException, SQLException {
        if (Files.exists(file)) {
            return;
        }
        Path draft = Path.of(file + ".new");
        Files.deleteIfExists(draft);
        try (Sql sql = Sql.open(draft)) {
            sql.script("PRAGMA journal_mode = MEMORY; PRAGMA synchronous = OFF; " + GIVES_SPACE_BACK);
            Format.upgrade(sql);
        }
        try (FileChannel written = FileChannel.open(draft, StandardOpenOption.WRITE)) {
            written.force(true);
        }
        Files.move(draft, file, StandardCopyOption.ATOMIC_MOVE);
    }

    /** A file that format 1 made cannot shrink until it has been rewritten once. Each start tries, if there is room. */
    static void makeShrinkable(Sql sql, Path file) throws SQLException {
        if (sql.number("PRAGMA auto_vacuum") != 0) {
            return;
        }
        long needed = DiskSpace.usedBytes(sql) * 5 / 2;
        if (file.toFile().getUsableSpace() < needed) {
            LOG.warn(
                    "{} reuses its space but cannot give it back, until a start finds {} MB free",
                    file,
                    needed / 1_000_000 + 1);
            return;
        }
        LOG.info("Rewriting {} once, so that it can give space back", file);
        try {
            sql.script(GIVES_SPACE_BACK + "; VACUUM; PRAGMA wal_checkpoint(TRUNCATE)");
        } catch (SQLException e) {
            LOG.warn("{} was not rewritten, and the next start tries again: {}", file, e.getMessage());
        }
    }

    /** Moves the database into a new folder beside it, and gives that. */
    static Optional<Path> setAside(Path file) throws IOException {
        // The database goes last: without it, what is left of the others would be taken for damage.
        List<Path> present = Stream.of(Damage.markerOf(file), Path.of(file + "-shm"), logOf(file), file)
                .filter(Files::exists)
                .toList();
        if (present.isEmpty()) {
            return Optional.empty();
        }
        Path aside = Files.createTempDirectory(file.toAbsolutePath().resolveSibling(""), "replaced-");
        for (Path each : present) {
            Files.move(each, aside.resolve(each.getFileName()));
        }
        return Optional.of(aside);
    }
}
