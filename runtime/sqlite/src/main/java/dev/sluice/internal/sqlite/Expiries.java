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

    private static final String KEEP_NEWER =
            " ON CONFLICT DO UPDATE SET timetoken = max(timetoken, excluded.timetoken)";

    private Expiries() {}

    /** Notes the messages that {@code doomed} selects the timetokens of. */
    static void noteAll(Sql sql, String doomed, Object... parameters) throws SQLException {
        sql.update(
                "INSERT INTO expiries SELECT channel, max(timetoken) FROM messages WHERE in_history AND timetoken IN ("
                        + doomed
                        + ") GROUP BY channel" + KEEP_NEWER,
                parameters);
    }

    static void note(Sql sql, String channel, long timetoken) throws SQLException {
        sql.update("INSERT INTO expiries VALUES (?, ?)" + KEEP_NEWER, channel, timetoken);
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

    /** The newest message of these channels' history that has expired, swept or not, if it came after the cursor. Else 0. */
    static long newestAfter(Sql sql, ChannelSet channels, long cursor, long now) throws SQLException {
        long newest = Math.max(cursor, sql.number("SELECT forgotten_up_to FROM clock"));
        boolean isOneName = !channels.hasWildcard() && channels.patterns().size() == 1;
        try (ResultSet rows = isOneName
                ? sql.query(
                        "SELECT channel, timetoken FROM expiries WHERE channel = ?",
                        channels.patterns().getFirst().text())
                : sql.query(
                        "SELECT channel, timetoken FROM expiries WHERE timetoken > ? ORDER BY timetoken DESC",
                        newest)) {
            newest = newestOf(rows, channels, newest);
        }
        try (ResultSet rows = sql.query("""
                SELECT channel, timetoken FROM messages INDEXED BY messages_by_expiry
                WHERE expires_at <= ? AND timetoken > ? AND in_history
                """, now, newest)) {
            while (rows.next()) {
                newest = rows.getLong(2) > newest && channels.contains(rows.getString(1)) ? rows.getLong(2) : newest;
            }
        }
        return newest > cursor ? newest : 0;
    }

    private static long newestOf(ResultSet newestFirst, ChannelSet channels, long floor) throws SQLException {
        while (newestFirst.next()) {
            if (channels.contains(newestFirst.getString(1))) {
                return Math.max(floor, newestFirst.getLong(2));
            }
        }
        return floor;
    }
}
