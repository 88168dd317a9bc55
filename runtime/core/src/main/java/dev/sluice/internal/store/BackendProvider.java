package dev.sluice.internal.store;

import dev.sluice.internal.names.Schemes;

/** A kind of backend. It is listed in {@code META-INF/services}, and found by the scheme of its addresses. */
public interface BackendProvider extends Schemes.Handler {
    /**
     * Reads an address that has one of its prefixes, with no I/O.
     *
     * @throws IllegalArgumentException with words that can follow the setting's name, and that show no password
     */
    BackendAddress parse(String address);
}
