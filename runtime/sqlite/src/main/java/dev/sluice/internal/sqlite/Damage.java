package dev.sluice.internal.sqlite;

import dev.sluice.internal.store.StoreDamagedException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.sqlite.SQLiteException;

/** Finds damage to the database, and remembers it: here for health, and in a file for the next start. */
final class Damage {
    private static final Logger LOG = LoggerFactory.getLogger(Damage.class);

    /** A larger database is checked at the start only once damage has been met, since that reads all of it. */
    private static final long ALWAYS_CHECKED_BYTES = 256 << 20;

    private static final String ADVICE = "; restore a backup with sluice restore --replace";

    private final Path file;
    private final AtomicReference<@Nullable String> found = new AtomicReference<>();

    Damage(Path file) {
        this.file = file;
    }

    static Path markerOf(Path file) {
        return file.resolveSibling("damaged");
    }

    /** Before the file is opened. A new database gets its name only once it is whole, so it is never empty. */
    void refuseEmptyFile() {
        if (Files.exists(file) && file.toFile().length() == 0) {
            throw refusal("it has been cut to nothing");
        } else if (!Files.exists(file) && DatabaseFile.logOf(file).toFile().length() > 0) {
            throw refusal("it is missing, though its write-ahead log is there");
        }
    }

    void checkAtStart(Sql sql) throws SQLException, IOException {
        if (file.toFile().length() <= ALWAYS_CHECKED_BYTES || Files.exists(markerOf(file))) {
            Optional<String> fault = firstFault(sql, "quick_check");
            if (fault.isPresent()) {
                throw refusal(fault.get());
            }
            Files.deleteIfExists(markerOf(file));
        }
    }

    /** {@code check} is one of SQLite's two. */
    static Optional<String> firstFault(Sql sql, String check) throws SQLException {
        try {
            return sql.first(row -> row.getString(1), "PRAGMA " + check + "(1)")
                    .filter(report -> !report.equals("ok"))
                    .map(report -> report.lines().toList().getLast());
        } catch (SQLException e) {
            if (isShownBy(e)) {
                return Optional.of(describe(e));
            }
            throw e;
        }
    }

    static boolean isShownBy(Throwable failure) {
        return failure instanceof SQLiteException e && e.getResultCode().name().matches("SQLITE_(CORRUPT|NOTADB).*");
    }

    /** The driver puts SQLite's own words last, in brackets. */
    static String describe(Throwable failure) {
        return String.valueOf(failure.getMessage()).replaceFirst("^\\[.*\\((.*)\\)$", "$1");
    }

    StoreDamagedException refusal(String what) {
        return new StoreDamagedException(file + " is damaged: " + what + ADVICE);
    }

    /** Gives the failure to tell callers of. It names no folder, since clients see it. */
    StoreDamagedException note(String what) {
        String text = file.getFileName() + " is damaged: " + what;
        if (found.compareAndSet(null, text)) {
            LOG.error("{} is damaged: {}{}", file, what, ADVICE);
            try {
                Files.writeString(markerOf(file), text + "\n");
            } catch (IOException e) {
                LOG.warn("The damage could not be noted for the next start", e);
            }
        }
        return new StoreDamagedException(text);
    }

    Optional<String> found() {
        return Optional.ofNullable(found.get());
    }
}
