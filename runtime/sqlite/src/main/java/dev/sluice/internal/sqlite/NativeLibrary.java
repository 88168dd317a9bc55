package dev.sluice.internal.sqlite;

import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.Comparator;
import java.util.stream.Stream;
import org.sqlite.SQLiteJDBCLoader;

/** The driver unpacks its library for each process and removes it at exit, so every killed one would leave a copy. */
final class NativeLibrary {
    private static final String FOLDER_SETTING = "org.sqlite.tmpdir";

    private static boolean loaded;

    private NativeLibrary() {}

    /** Loads it from a folder that is removed straight away. The driver takes that only from a system property. */
    static synchronized void load() throws SQLException {
        if (loaded || System.getProperty(FOLDER_SETTING) != null) {
            return;
        }
        try {
            Path folder = Files.createTempDirectory("sluice-sqlite");
            System.setProperty(FOLDER_SETTING, folder.toString());
            try {
                SQLiteJDBCLoader.initialize();
            } finally {
                System.clearProperty(FOLDER_SETTING);
            }
            loaded = true;
            try (Stream<Path> files = Files.walk(folder)) {
                files.sorted(Comparator.reverseOrder())
                        .forEach(file -> file.toFile().delete());
            }
        } catch (Exception e) {
            throw new SQLException("SQLite cannot be loaded from the temporary folder: " + e.getMessage(), e);
        }
    }
}
