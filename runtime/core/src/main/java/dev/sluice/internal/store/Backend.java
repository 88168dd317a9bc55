package dev.sluice.internal.store;

import dev.sluice.api.port.KeyValue;
import java.nio.file.Path;
import java.time.InstantSource;
import java.util.concurrent.CompletableFuture;

/**
 * Where a server keeps its data. Any thread may call it and no call blocks. Results are completed on the backend's own
 * threads, which must not be held up, and fail with {@link StoreException} when it cannot do the work.
 */
public interface Backend extends AutoCloseable {
    /** Its message says what to do instead. */
    final class NoSnapshots extends RuntimeException {
        private static final long serialVersionUID = 1L;

        public NoSnapshots(String message) {
            super(message, null, false, false);
        }
    }

    MessageLog messages();

    KeyValue keyValue();

    Jobs jobs();

    /**
     * Writes a consistent copy of everything to a new file, which is the caller's to delete. This one blocks, but holds
     * up no other call.
     *
     * @throws NoSnapshots if this kind of backend makes none
     */
    Path snapshot();

    /** The table of that name, which is empty until it is written to. */
    Table table(String name);

    /** For moving everything to another backend, or from one. */
    Contents contents();

    /** Whether its data outlives it. */
    default boolean isDurable() {
        return true;
    }

    /** Whether other nodes may be using the same data. */
    boolean isShared();

    /** The time that all nodes go by, whatever their own clocks say. */
    InstantSource clock();

    /** Whether writes are expected to succeed. */
    boolean isReady();

    /** Commits a write that leaves no data behind. */
    CompletableFuture<?> tryWrite();

    /** Finishes the work that was accepted, then lets go of the data. This one blocks. */
    @Override
    void close();
}
