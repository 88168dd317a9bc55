package dev.sluice.internal.store;

import java.util.List;
import java.util.function.Consumer;

/** All that a backend holds. Every call blocks, and throws {@link StoreException} if the backend fails. */
public interface Contents {
    /** Whether there is nothing but the clock. */
    boolean isEmpty();

    /**
     * Gives the data as it was at one moment, but for messages that are removed meanwhile. Messages come in order of
     * timetoken. Anything else may come twice.
     */
    void forEach(Consumer<Item> action);

    /** Stores items of another backend, in the order it gave them. The backend must be opened anew before it serves. */
    void add(List<Item> items);
}
