package dev.sluice.internal.store.transfer;

import dev.sluice.internal.concurrent.Resources;
import dev.sluice.internal.store.Backend;
import dev.sluice.internal.store.BackendProvider;
import dev.sluice.internal.store.Item;
import dev.sluice.internal.store.StoreException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.ServiceLoader;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A backup or an export, all of which has proved sound. Every call blocks. */
public final class BackupFile implements AutoCloseable {
    /** What a store adds to an item in keys and indexes. Its allocator rounds the rest up by about an eighth. */
    private static final int ITEM_BYTES = 200;

    private final Path file;
    private final Resources resources = new Resources();
    private @Nullable Backend snapshot;
    private long bytes;

    private BackupFile(Path file) {
        this.file = file;
    }

    /** Reads all of the file, and never changes it. An error says what is wrong with it. */
    public static BackupFile check(Path file) throws IOException {
        if (!Files.isRegularFile(file) || !Files.isReadable(file)) {
            throw new IOException(file + " is not a file that can be read");
        }
        BackupFile backup = new BackupFile(file);
        try {
            backup.openIfSnapshot();
            backup.forEach(item -> {
                Transfer.refuseUnfinishedImport(item);
                backup.bytes += ITEM_BYTES + Transfer.sizeOf(item) * 9 / 8;
            });
            return backup;
        } catch (IOException | RuntimeException e) {
            backup.close();
            if (e instanceof StoreException) {
                throw new IOException(file + " cannot be restored: " + e.getMessage(), e);
            }
            throw e;
        }
    }

    private void openIfSnapshot() throws IOException {
        Path scratch = Files.createTempDirectory("sluice-backup");
        resources.onClose(() -> {
            try (Stream<Path> files = Files.walk(scratch)) {
                files.sorted(Comparator.reverseOrder())
                        .forEach(each -> each.toFile().delete());
            }
        });
        for (BackendProvider provider :
                ServiceLoader.load(BackendProvider.class, BackendProvider.class.getClassLoader())) {
            if (snapshot == null) {
                snapshot =
                        provider.openSnapshot(file, scratch).map(resources::add).orElse(null);
            }
        }
    }

    /** About how much room it takes in a store. */
    public long bytes() {
        return bytes;
    }

    void forEach(Consumer<Item> action) throws IOException {
        if (snapshot == null) {
            ExportFile.read(file, action);
        } else {
            snapshot.contents().forEach(action);
        }
    }

    @Override
    public void close() {
        resources.close();
    }
}
