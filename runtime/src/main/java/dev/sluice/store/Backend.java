package dev.sluice.store;

import dev.sluice.api.port.KeyValue;

/**
 * Where a server keeps its data. Any thread may call it and no call blocks. Results are completed on the backend's own
 * threads, which must not be held up, and fail with {@link StoreException} when it cannot do the work.
 */
public interface Backend extends AutoCloseable {
    MessageLog messages();

    KeyValue keyValue();

    /** The table of that name, which is empty until it is written to. */
    Table table(String name);

    /** Whether writes are expected to succeed. */
    boolean isReady();

    /** Finishes the work that was accepted, then lets go of the data. This one blocks. */
    @Override
    void close();
}
