package dev.sluice.internal.redis;

import dev.sluice.internal.store.BackendAddress;
import dev.sluice.internal.store.BackendProvider;
import java.util.List;

/** {@code redis://}, and {@code rediss://} for TLS. */
public final class RedisProvider implements BackendProvider {
    @Override
    public List<String> prefixes() {
        return List.of("redis://", "rediss://");
    }

    @Override
    public BackendAddress parse(String address) {
        return RedisAddress.parse(address);
    }
}
