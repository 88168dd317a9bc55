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
            """, """
            ALTER TABLE kv_counters ADD COLUMN expires_at INTEGER;
            CREATE INDEX kv_counters_by_expiry ON kv_counters (expires_at) WHERE expires_at IS NOT NULL;

            CREATE TABLE idempotency_keys (key TEXT PRIMARY KEY, timetoken INTEGER NOT NULL) STRICT, WITHOUT ROWID;
            CREATE INDEX idempotency_keys_by_age ON idempotency_keys (timetoken);

            -- Two more states: timed is waiting for a time of day, and queued is behind the head of its lane.
            ALTER TABLE jobs ADD COLUMN timetoken INTEGER;
            ALTER TABLE jobs ADD COLUMN lane TEXT;
            ALTER TABLE jobs ADD COLUMN window_start INTEGER;
            ALTER TABLE jobs ADD COLUMN window_end INTEGER;
            ALTER TABLE jobs ADD COLUMN part INTEGER;
            ALTER TABLE jobs ADD COLUMN last_part INTEGER;
            CREATE INDEX jobs_by_lane ON jobs (function, lane) WHERE lane IS NOT NULL AND error IS NULL;

            -- count and bytes are the window's totals so far. An imported row may hold several messages.
            CREATE TABLE window_messages (
                job     INTEGER NOT NULL,
                count   INTEGER NOT NULL,
                bytes   INTEGER NOT NULL,
                message BLOB NOT NULL
            ) STRICT;
            CREATE INDEX window_messages_by_job ON window_messages (job, count, bytes);
            """);

    private Format() {}

    /** Refuses a database that is newer, or not Sluice's, and says whether it is older. It writes nothing. */
    static boolean needsUpgrade(Sql sql, String name) throws SQLException {
        long version = sql.number("PRAGMA user_version");
        boolean isEmpty = version == 0 && sql.number("SELECT count(*) FROM sqlite_schema") == 0;
        if (!isEmpty && sql.number("PRAGMA application_id") != APPLICATION_ID) {
            throw new StoreException(name + " is not a Sluice database");
        }
        if (version > STEPS.size()) {
            throw new StoreException("%s has format %d, and this Sluice reads up to format %d; use a newer Sluice"
                    .formatted(name, version, STEPS.size()));
        }
        return version < STEPS.size();
    }

    /** Each step is one transaction, so a kill leaves the database in one format or the next. */
    static void upgrade(Sql sql) throws SQLException {
        for (int step = (int) sql.number("PRAGMA user_version"); step < STEPS.size(); step++) {
            sql.script("BEGIN; %s PRAGMA application_id = %d; PRAGMA user_version = %d; COMMIT;"
                    .formatted(STEPS.get(step), APPLICATION_ID, step + 1));
        }
    }
}
