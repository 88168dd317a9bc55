package dev.sluice.internal.sqlite;

import dev.sluice.internal.store.StoreException;
import java.sql.SQLException;
import java.util.List;

/** The stored format. A database's {@code user_version} is the number of steps below that it has been through. */
final class Format {
    /** "SLCE", which tells a Sluice database from any other. */
    private static final int APPLICATION_ID = 0x534C4345;

    /** A released step is never edited: add another. Times are Unix milliseconds. */
    private static final List<String> STEPS = List.of("""
            CREATE TABLE messages (
              timetoken  INTEGER PRIMARY KEY,
              channel    TEXT NOT NULL,
              kind       INTEGER NOT NULL,
              in_history INTEGER NOT NULL,
              expires_at INTEGER NOT NULL,
              publisher  TEXT,
              meta       BLOB,
              body       BLOB NOT NULL
            ) STRICT;
            CREATE INDEX messages_by_channel ON messages (channel);
            CREATE INDEX messages_by_expiry ON messages (expires_at);

            -- One row, so that timetokens still rise after the newest message has been swept.
            CREATE TABLE clock (last_timetoken INTEGER NOT NULL, forgotten_up_to INTEGER NOT NULL) STRICT;
            INSERT INTO clock VALUES (0, 0);

            CREATE TABLE expiries (channel TEXT PRIMARY KEY, timetoken INTEGER NOT NULL) STRICT, WITHOUT ROWID;
            CREATE INDEX expiries_by_timetoken ON expiries (timetoken);

            CREATE TABLE kv_values (
              key        TEXT PRIMARY KEY,
              expires_at INTEGER NOT NULL,
              value      BLOB NOT NULL
            ) STRICT;
            CREATE INDEX kv_values_by_expiry ON kv_values (expires_at);

            CREATE TABLE kv_counters (key TEXT PRIMARY KEY, value REAL NOT NULL) STRICT, WITHOUT ROWID;

            -- state is waiting, claimed or dead. due_at is 0 until a retry; for a dead letter, it is when it was buried.
            CREATE TABLE jobs (
              id       INTEGER PRIMARY KEY AUTOINCREMENT,
              function TEXT NOT NULL,
              state    TEXT NOT NULL,
              due_at   INTEGER NOT NULL,
              failures INTEGER NOT NULL,
              error    TEXT,
              context  BLOB NOT NULL,
              message  BLOB NOT NULL
            ) STRICT;
            CREATE INDEX jobs_by_function ON jobs (function, state, due_at);
            CREATE INDEX dead_letters ON jobs (id) WHERE state = 'dead';

            CREATE TABLE records (name TEXT NOT NULL, key TEXT NOT NULL, value BLOB NOT NULL, UNIQUE (name, key)) STRICT;
            """);

    private Format() {}

    /** Brings a database to the current format. One that is newer, or not Sluice's, is refused before any write. */
    static void upgrade(Sql sql, String name) throws SQLException {
        long version = sql.number("PRAGMA user_version");
        boolean isEmpty = version == 0 && sql.number("SELECT count(*) FROM sqlite_schema") == 0;
        if (!isEmpty && sql.number("PRAGMA application_id") != APPLICATION_ID) {
            throw new StoreException(name + " is not a Sluice database");
        }
        if (version > STEPS.size()) {
            throw new StoreException("%s has format %d, and this Sluice reads up to format %d; use a newer Sluice"
                    .formatted(name, version, STEPS.size()));
        }
        for (int step = (int) version; step < STEPS.size(); step++) {
            sql.script("BEGIN; %s PRAGMA application_id = %d; PRAGMA user_version = %d; COMMIT;"
                    .formatted(STEPS.get(step), APPLICATION_ID, step + 1));
        }
    }
}
