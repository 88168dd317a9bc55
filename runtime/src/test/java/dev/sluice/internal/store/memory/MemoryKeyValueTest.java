package dev.sluice.internal.store.memory;

import dev.sluice.api.port.KeyValue;
import dev.sluice.internal.store.KeyValueContract;

class MemoryKeyValueTest extends KeyValueContract {
    private final KeyValue store = new MemoryKeyValue(clock);

    @Override
    protected KeyValue keyValue() {
        return store;
    }
}
