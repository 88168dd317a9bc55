package dev.sluice.internal.sqlite;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.internal.store.Backend;
import dev.sluice.internal.store.BackendAddress;
import dev.sluice.internal.store.BackendProvider;
import dev.sluice.internal.store.Durability;
import dev.sluice.internal.store.StoreException;
import dev.sluice.internal.store.StoreSettings;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.time.Instant;
import java.time.InstantSource;
import java.util.List;
import java.util.Optional;

/** {@code sqlite:FOLDER}. */
public final class SqliteProvider implements BackendProvider {
    private static final String PREFIX = "sqlite:";
    private static final String FILE_HEADER = "SQLite format 3";

    @Override
    public List<String> prefixes() {
        return List.of(PREFIX);
    }

    @Override
    public BackendAddress parse(String address) {
        String folder = address.substring(PREFIX.length());
        if (folder.isEmpty() || folder.indexOf('\0') >= 0) {
            throw new IllegalArgumentException("must name a folder, as in sqlite:/var/lib/sluice");
        }
        return new DataFolder(Path.of(folder));
    }

    @Override
    public Optional<Backend> openSnapshot(Path file, Path scratch) throws IOException {
        try (InputStream in = Files.newInputStream(file)) {
            if (!new String(in.readNBytes(FILE_HEADER.length()), UTF_8).equals(FILE_HEADER)) {
                return Optional.empty();
            }
        }
        if (DatabaseFile.logOf(file).toFile().length() > 0) {
            throw new StoreException(
                    "some of its data is in the -wal file beside it; use sluice backup or export on its folder");
        }
        // Through a stream, so that the copy can be written even if the backup cannot.
        Path copy = scratch.resolve(SqliteBackend.FILE_NAME);
        try (OutputStream out = Files.newOutputStream(copy)) {
            Files.copy(file, out);
        }
        try (Sql sql = Sql.open(copy)) {
            Optional<String> fault = Damage.firstFault(sql, "integrity_check");
            if (fault.isPresent()) {
                throw new StoreException("it is damaged: " + fault.get());
            } else if (Format.needsUpgrade(sql, "it")) {
                if (sql.number("PRAGMA user_version") == 0) {
                    throw new StoreException("it is not a Sluice database");
                }
                // Opening it would log an upgrade, as if of the user's own data.
                Format.upgrade(sql);
            }
        } catch (SQLException e) {
            throw new StoreException("it cannot be read: " + e.getMessage());
        }
        // With the clock at the epoch, nothing in the copy expires while it is read.
        return Optional.of(
                SqliteBackend.open(scratch, StoreSettings.of(Durability.PROCESS, InstantSource.fixed(Instant.EPOCH))));
    }

    private record DataFolder(Path path) implements BackendAddress {
        @Override
        public Backend open(StoreSettings settings) {
            return SqliteBackend.open(path, settings);
        }

        @Override
        public Optional<String> clear(long bytesToCome) {
            if (!Files.isDirectory(path)) {
                return Optional.empty();
            }
            try (FolderLock _ = FolderLock.take(path)) {
                return DatabaseFile.setAside(path.resolve(SqliteBackend.FILE_NAME))
                        .map(aside -> "moved to " + aside);
            } catch (IOException e) {
                throw new StoreException("the data in " + path + " cannot be set aside: " + e.getMessage());
            }
        }

        @Override
        public Optional<Path> folder() {
            return Optional.of(path);
        }

        @Override
        public boolean exists() {
            return Files.exists(path.resolve(SqliteBackend.FILE_NAME));
        }
    }
}
