package dev.sluice.internal.store.transfer;

import static dev.sluice.internal.store.StoreException.await;

import dev.sluice.api.Json;
import dev.sluice.internal.store.Backend;
import dev.sluice.internal.store.Item;
import dev.sluice.internal.store.StoreException;
import dev.sluice.internal.store.StoreFullException;
import java.io.IOException;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;

/** Export and import. Every call blocks. */
public final class Transfer {
    /** It has a row from the start of an import to its end. */
    private static final String TABLE = "import";

    private static final String UNFINISHED = "unfinished";
    private static final int BATCH_ITEMS = 2000;
    private static final int BATCH_BYTES = 1 << 20;

    private Transfer() {}

    /** Writes each item of {@code source} as {@code redact} gives it, and says how many. */
    public static long export(
            Consumer<Consumer<Item>> source, Set<String> tablesLeftOut, UnaryOperator<Item> redact, OutputStream out)
            throws IOException {
        return ExportFile.write(out, write -> {
            AtomicBoolean hasData = new AtomicBoolean();
            source.accept(item -> {
                refuseUnfinishedImport(item);
                hasData.compareAndSet(false, !(item instanceof Item.Clock));
                if (!(item instanceof Item.Row row && tablesLeftOut.contains(row.table()))) {
                    write.accept(redact.apply(item));
                }
            });
            if (!hasData.get()) {
                throw new StoreException("the backend holds no data");
            }
        });
    }

    /**
     * Fills an empty backend, and says how many items it stored.
     *
     * @param advice what to do if the backend is not empty
     */
    public static long fill(Backend target, BackupFile source, String advice) throws IOException {
        requireNoUnfinishedImport(target);
        if (!target.contents().isEmpty()
                || !await(target.table(TABLE).compareAndSet(UNFINISHED, null, Json.trusted("true")))) {
            throw new StoreException("the backend holds data already; " + advice);
        }
        try {
            long items = copy(source, target);
            await(target.table(TABLE).remove(UNFINISHED));
            return items;
        } catch (StoreFullException e) {
            throw new StoreException(
                    "the backend filled up partway, and servers will refuse it; give it more memory or disk, and start again with sluice restore --replace");
        }
    }

    private static long copy(BackupFile source, Backend target) throws IOException {
        List<Item> batch = new ArrayList<>();
        AtomicLong bytes = new AtomicLong();
        AtomicLong items = new AtomicLong();
        source.forEach(item -> {
            items.incrementAndGet();
            batch.add(item);
            if (bytes.addAndGet(sizeOf(item)) >= BATCH_BYTES || batch.size() == BATCH_ITEMS) {
                target.contents().add(batch);
                batch.clear();
                bytes.set(0);
            }
        });
        target.contents().add(batch);
        return items.get();
    }

    static long sizeOf(Item item) {
        return switch (item) {
            case Item.Logged logged -> logged.entry().message().weight();
            case Item.Value value -> value.value().bytes().length;
            case Item.Row row -> row.value().bytes().length;
            case Item.Waiting waiting -> waiting.job().task().weight();
            case Item.Buried buried -> buried.letter().job().task().weight();
            case Item.Gap _, Item.Counter _, Item.UsedKey _, Item.Clock _ -> 0;
        };
    }

    /** Keeps half of someone's data from being taken for all of it. */
    public static void requireNoUnfinishedImport(Backend backend) {
        if (await(backend.table(TABLE).get(UNFINISHED)).isPresent()) {
            throw unfinishedImport();
        }
    }

    static void refuseUnfinishedImport(Item item) {
        if (item instanceof Item.Row row && row.table().equals(TABLE)) {
            throw unfinishedImport();
        }
    }

    private static StoreException unfinishedImport() {
        return new StoreException(
                "an import into the backend has not finished; if it was interrupted, start again with sluice restore --replace");
    }
}
