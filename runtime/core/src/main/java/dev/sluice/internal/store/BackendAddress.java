package dev.sluice.internal.store;

import dev.sluice.internal.names.Schemes;
import java.nio.file.Path;
import java.time.InstantSource;
import java.util.Optional;
import java.util.function.Consumer;

/** Where a backend's data is. */
public interface BackendAddress {
    /** Throws {@link IllegalArgumentException}, with words that can follow the setting's name, for a bad address. */
    static BackendAddress parse(String address) {
        return Schemes.find(BackendProvider.class, address).parse(address);
    }

    /** The address of a data folder. */
    static String ofFolder(Path folder) {
        return "sqlite:" + (folder.toString().isEmpty() ? "." : folder);
    }

    /**
     * Blocks until the backend is ready.
     *
     * @throws StoreException saying why it cannot be used
     */
    Backend open(StoreSettings settings);

    /** Gives all that it holds, as {@link Contents#forEach} does. It leaves alone the nodes that are using a shared one. */
    default void read(Consumer<Item> action) {
        try (Backend backend = open(StoreSettings.of(Durability.PROCESS, InstantSource.system()))) {
            backend.contents().forEach(action);
        }
    }

    /**
     * Makes it empty, however damaged it is, and says what became of the data if there was any.
     *
     * @throws StoreException if a server is using it, or if it would delete data and then lack room for {@code bytesToCome}
     */
    Optional<String> clear(long bytesToCome);

    /** Whether {@link StoreSettings#maxBytes} applies to it. */
    default boolean takesSizeLimit() {
        return true;
    }

    /** Why Sluice cannot make commits there wait for the disk, in words that can follow the setting's name. */
    default Optional<String> whyNoFsync() {
        return Optional.empty();
    }

    /** The local folder that holds the data, if one does. */
    default Optional<Path> folder() {
        return Optional.empty();
    }

    /** Whether opening it would find a store and not create one. */
    default boolean exists() {
        return true;
    }
}
