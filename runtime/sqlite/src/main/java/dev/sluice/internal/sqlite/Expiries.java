package dev.sluice.internal.sqlite;

import dev.sluice.internal.names.ChannelSet;
import java.sql.ResultSet;
import java.sql.SQLException;

/**
 * Remembers, for each channel, the newest message of its history that was swept, so that a reader can be told of a gap.
 * Beyond {@link #MAX_CHANNELS} the oldest records give way to one timetoken, before which any cursor is taken to have one.
 */
final class Expiries {
    static final int MAX_CHANNELS = 100_000;

    private Expiries() {}

    /** Notes the messages that {@code doomed} selects the timetokens of. */
    static void note(Sql sql, String doomed, Object... parameters) throws SQLException {
        sql.update(
                "INSERT INTO expiries SELECT channel, max(timetoken) FROM messages WHERE in_history AND timetoken IN ("
                        + doomed
                        + ") GROUP BY channel ON CONFLICT DO UPDATE SET timetoken = max(timetoken, excluded.timetoken)",
                parameters);
    }

    static void trim(Sql sql, int kept) throws SQLException {
        long floor = sql.first(
                        row -> row.getLong(1),
                        "SELECT timetoken FROM expiries ORDER BY timetoken DESC LIMIT 1 OFFSET ?",
                        kept)
                .orElse(0L);
        if (floor > 0) {
            sql.update("DELETE FROM expiries WHERE timetoken <= ?", floor);
            sql.update("UPDATE clock SET forgotten_up_to = max(forgotten_up_to, ?)", floor);
        }
    }

    /** Whether a message of these channels' history has expired, swept or not, that came after the cursor. */
    static boolean anyAfter(Sql sql, ChannelSet channels, long cursor, long now) throws SQLException {
        try (ResultSet rows = sql.query("""
                SELECT NULL FROM clock WHERE forgotten_up_to > ?1
                UNION ALL SELECT channel FROM expiries WHERE timetoken > ?1
                UNION ALL SELECT channel FROM messages INDEXED BY messages_by_expiry
                  WHERE expires_at <= ?2 AND timetoken > ?1 AND in_history
                """, cursor, now)) {
            while (rows.next()) {
                String channel = rows.getString(1);
                if (channel == null || channels.contains(channel)) {
                    return true;
                }
            }
            return false;
        }
    }
}
