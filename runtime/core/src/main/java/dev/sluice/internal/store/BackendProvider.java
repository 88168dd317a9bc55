package dev.sluice.internal.store;

import dev.sluice.internal.names.Schemes;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Optional;

/** A kind of backend. It is listed in {@code META-INF/services}, and found by the scheme of its addresses. */
public interface BackendProvider extends Schemes.Handler {
    /**
     * Reads an address that has one of its prefixes, with no I/O.
     *
     * @throws IllegalArgumentException with words that can follow the setting's name, and that show no password
     */
    BackendAddress parse(String address);

    /**
     * Opens a private copy of a file that {@link Backend#snapshot} wrote, once all of it has proved sound. Empty if the
     * file is not of this kind of backend.
     *
     * @param scratch an empty folder for the copy
     * @throws StoreException if the file is damaged
     */
    default Optional<Backend> openSnapshot(Path file, Path scratch) throws IOException {
        return Optional.empty();
    }
}
