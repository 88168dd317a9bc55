package dev.sluice.internal.redis;

import dev.sluice.internal.store.BackendAddress;
import dev.sluice.internal.store.BackendProvider;
import java.util.List;
import java.util.stream.Stream;

/** {@code redis://}, {@code redis+sentinel://} and {@code redis+cluster://}, each with {@code rediss} for TLS. */
public final class RedisProvider implements BackendProvider {
    @Override
    public List<String> prefixes() {
        return Stream.of(RedisAddress.Topology.values())
                .flatMap(topology -> Stream.of("redis" + topology.suffix + "://", "rediss" + topology.suffix + "://"))
                .toList();
    }

    @Override
    public BackendAddress parse(String address) {
        return RedisAddress.parse(address);
    }
}
