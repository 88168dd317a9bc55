package dev.sluice.internal.deploy;

import dev.sluice.internal.pipeline.StoredEvent;
import dev.sluice.internal.secrets.AdminToken;
import dev.sluice.internal.store.Backend;
import dev.sluice.internal.store.Item;
import dev.sluice.internal.store.transfer.Transfer;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;

/** What leaves a server in a backup or an export. Every call blocks. */
public final class Backups {
    private Backups() {}

    /** Writes an export without anyone's tokens, and says how many items it has. */
    public static long export(Consumer<Consumer<Item>> source, OutputStream out) throws IOException {
        // The admin token lets its holder deploy code, so it stays where it is.
        return Transfer.export(source, Set.of(AdminToken.TABLE), StoredEvent::withoutToken, out);
    }

    /** Writes the backend's own kind of file if it has one, and otherwise an export. */
    public static void write(Backend backend, OutputStream out) throws IOException {
        Optional<Path> snapshot = backend.snapshot();
        if (snapshot.isEmpty()) {
            export(backend.contents()::forEach, out);
            return;
        }
        try {
            Files.copy(snapshot.get(), out);
        } finally {
            Files.deleteIfExists(snapshot.get());
        }
    }
}
