package dev.sluice.internal.sqlite;

import dev.sluice.internal.store.Backend;
import dev.sluice.internal.store.BackendAddress;
import dev.sluice.internal.store.BackendProvider;
import dev.sluice.internal.store.Durability;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.InstantSource;
import java.util.List;
import java.util.Optional;

/** {@code sqlite:FOLDER}. */
public final class SqliteProvider implements BackendProvider {
    private static final String PREFIX = "sqlite:";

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

    private record DataFolder(Path path) implements BackendAddress {
        @Override
        public Backend open(Durability durability, InstantSource clock) {
            return SqliteBackend.open(path, durability, clock);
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
