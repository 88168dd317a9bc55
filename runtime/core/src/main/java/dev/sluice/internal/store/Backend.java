package dev.sluice.internal.store;

import java.nio.file.Path;
import java.time.InstantSource;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/**
 * Where a server keeps its data. Any thread may call it and no call blocks. Results are completed on the backend's own
 * threads, which must not be held up, and fail with {@link StoreException} when it cannot do the work.
 */
public interface Backend extends AutoCloseable {

    MessageLog messages();

    Commits commits();

    ValueStore keyValue();

    Jobs jobs();

    /**
     * Writes a consistent copy of everything to a new file, which is the caller's to delete. Empty if this kind of backend
     * has no file of its own, and is backed up through its {@link #contents}. This one blocks, but holds up no other call.
     */
    default Optional<Path> snapshot() {
        return Optional.empty();
    }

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

    /** As it was last measured, about a second ago at most. It does no I/O. */
    Space space();

    /** What has been found wrong with the stored data, if anything has. Only an operator can mend that. */
    default Optional<String> damage() {
        return Optional.empty();
    }

    /** Whether writes are expected to succeed, if there is {@link #space} for them. */
    boolean isReady();

    /** Commits a write that leaves no data behind. */
    CompletableFuture<?> tryWrite();

    /** Finishes the work that was accepted, then lets go of the data. This one blocks. */
    @Override
    void close();
}
