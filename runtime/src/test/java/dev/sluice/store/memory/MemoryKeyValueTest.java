package dev.sluice.store.memory;

import dev.sluice.api.port.KeyValue;
import dev.sluice.store.KeyValueContract;

class MemoryKeyValueTest extends KeyValueContract {
    private final KeyValue store = new MemoryKeyValue(clock);

    @Override
    protected KeyValue keyValue() {
        return store;
    }
}
