package dev.sluice.internal.store.memory;

import dev.sluice.internal.store.Backend;
import dev.sluice.internal.store.BackendAddress;
import dev.sluice.internal.store.BackendProvider;
import dev.sluice.internal.store.StoreSettings;
import java.util.List;
import java.util.Optional;

/** {@code memory:}. Each opening gives a new, empty backend. */
public final class MemoryProvider implements BackendProvider, BackendAddress {
    private static final String ADDRESS = "memory:";

    @Override
    public List<String> prefixes() {
        return List.of(ADDRESS);
    }

    @Override
    public BackendAddress parse(String address) {
        if (!address.equals(ADDRESS)) {
            throw new IllegalArgumentException("takes nothing after " + ADDRESS);
        }
        return this;
    }

    @Override
    public Backend open(StoreSettings settings) {
        return new MemoryBackend(settings.clock(), MemoryBackend.DEFAULT_MAX_BYTES);
    }

    @Override
    public Optional<String> whyNoFsync() {
        return Optional.of("does not apply to data that is kept in memory");
    }

    @Override
    public Optional<String> clear(long bytesToCome) {
        return Optional.empty();
    }

    @Override
    public boolean takesSizeLimit() {
        return false;
    }
}
