package dev.sluice.internal.store.transfer;

import static dev.sluice.internal.store.StoreException.await;

import dev.sluice.api.Json;
import dev.sluice.internal.store.Backend;
import dev.sluice.internal.store.Item;
import dev.sluice.internal.store.StoreException;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;

/** Export and import. Every call blocks. */
public final class Transfer {
    /** It has a row from the start of an import to its end. */
    private static final String TABLE = "import";

    private static final String UNFINISHED = "unfinished";
    private static final int BATCH_ITEMS = 2000;
    private static final int BATCH_CHARACTERS = 4 << 20;

    private Transfer() {}

    /** Writes each item as {@code redact} gives it, and says how many. */
    public static long export(Backend source, Set<String> tablesLeftOut, UnaryOperator<Item> redact, Path file)
            throws IOException {
        requireNoUnfinishedImport(source);
        if (source.contents().isEmpty()) {
            throw new StoreException("the backend holds no data");
        }
        return ExportFile.write(
                file,
                out -> source.contents().forEach(item -> {
                    if (!(item instanceof Item.Row row && tablesLeftOut.contains(row.table()))) {
                        out.accept(redact.apply(item));
                    }
                }));
    }

    /** Says how many items it stored. It opens the target only once the whole file has proved sound. */
    public static long importFrom(Path file, Supplier<Backend> opener) throws IOException {
        ExportFile.read(file, (_, _) -> {});
        try (Backend target = opener.get()) {
            requireNoUnfinishedImport(target);
            if (!target.contents().isEmpty()
                    || !await(target.table(TABLE).compareAndSet(UNFINISHED, null, Json.trusted("true")))) {
                throw new StoreException("the backend holds data already; import into an empty one");
            }
            List<Item> batch = new ArrayList<>();
            AtomicLong characters = new AtomicLong();
            long items = ExportFile.read(file, (item, length) -> {
                batch.add(item);
                if (characters.addAndGet(length) >= BATCH_CHARACTERS || batch.size() == BATCH_ITEMS) {
                    target.contents().add(batch);
                    batch.clear();
                    characters.set(0);
                }
            });
            target.contents().add(batch);
            await(target.table(TABLE).remove(UNFINISHED));
            return items;
        }
    }

    /** Keeps half of someone's data from being taken for all of it. */
    public static void requireNoUnfinishedImport(Backend backend) {
        if (await(backend.table(TABLE).get(UNFINISHED)).isPresent()) {
            throw new StoreException(
                    "an import into the backend has not finished; if it was interrupted, delete what it stored and import again");
        }
    }
}
