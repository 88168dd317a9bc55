package dev.sluice.internal.sqlite;

import dev.sluice.api.Json;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.sqlite.SQLiteConfig;
import org.sqlite.SQLiteErrorCode;
import org.sqlite.SQLiteException;

/** A connection with its prepared statements. One thread uses it at a time. */
final class Sql implements AutoCloseable {
    @FunctionalInterface
    interface Row<T> {
        T read(ResultSet row) throws SQLException;
    }

    @FunctionalInterface
    interface Work<T extends @Nullable Object> {
        T run(Sql sql) throws SQLException;
    }

    private final Connection connection;
    private long rowsChanged;
    private long bytesGiven;
    private final Map<String, PreparedStatement> prepared = new HashMap<>();

    static Sql open(Path file) throws SQLException {
        return new Sql("jdbc:sqlite:" + file.toUri());
    }

    Sql(String url) throws SQLException {
        NativeLibrary.load();
        SQLiteConfig config = new SQLiteConfig();
        config.setBusyTimeout(5000);
        // Otherwise the driver follows each insert with a query for the new row's id.
        config.setGetGeneratedKeys(false);
        connection = config.createConnection(url);
    }

    /** An expression that sorts after all text with that prefix, since no character begins with this byte in UTF-8. */
    static String pastPrefix(String parameter) {
        return parameter + " || CAST(x'ff' AS TEXT)";
    }

    /** Runs statements that are not worth preparing. */
    void script(String statements) throws SQLException {
        try (Statement statement = connection.createStatement()) {
            statement.executeUpdate(statements);
        }
    }

    /** Returns how many rows changed. */
    int update(String statement, @Nullable Object... parameters) throws SQLException {
        int changed = bind(statement, parameters).executeUpdate();
        rowsChanged += changed;
        return changed;
    }

    /** By all updates so far, committed or not. */
    long rowsChanged() {
        return rowsChanged;
    }

    /** In the blobs of all statements so far. */
    long bytesGiven() {
        return bytesGiven;
    }

    /** SQLite cannot tell when the last page of a long value has been zeroed, but JSON never ends in a zero. */
    static Json json(ResultSet row, int column) throws SQLException {
        byte[] bytes = row.getBytes(column);
        if (bytes == null || bytes.length == 0 || bytes[bytes.length - 1] == 0) {
            throw new SQLiteException("a stored value has been overwritten with zeros", SQLiteErrorCode.SQLITE_CORRUPT);
        }
        return Json.trusted(bytes);
    }

    ResultSet query(String statement, @Nullable Object... parameters) throws SQLException {
        return bind(statement, parameters).executeQuery();
    }

    <T> List<T> list(Row<T> reader, String statement, @Nullable Object... parameters) throws SQLException {
        try (ResultSet rows = query(statement, parameters)) {
            List<T> results = new ArrayList<>();
            while (rows.next()) {
                results.add(reader.read(rows));
            }
            return results;
        }
    }

    <T> Optional<T> first(Row<T> reader, String statement, Object... parameters) throws SQLException {
        try (ResultSet rows = query(statement, parameters)) {
            return rows.next() ? Optional.of(reader.read(rows)) : Optional.empty();
        }
    }

    /** The one number that a query gives. */
    long number(String statement, Object... parameters) throws SQLException {
        return first(row -> row.getLong(1), statement, parameters).orElseThrow();
    }

    /** The driver closes a statement that fails, so after a failure they are all prepared afresh. */
    void forgetStatements() throws SQLException {
        List<PreparedStatement> statements = List.copyOf(prepared.values());
        prepared.clear();
        for (PreparedStatement statement : statements) {
            statement.close();
        }
    }

    private PreparedStatement bind(String text, @Nullable Object[] parameters) throws SQLException {
        PreparedStatement statement = prepared.get(text);
        if (statement == null) {
            statement = connection.prepareStatement(text);
            prepared.put(text, statement);
        }
        for (int i = 0; i < parameters.length; i++) {
            statement.setObject(i + 1, parameters[i]);
            bytesGiven += parameters[i] instanceof byte[] blob ? blob.length : 0;
        }
        return statement;
    }

    @Override
    public void close() throws SQLException {
        connection.close();
    }
}
