package dev.sluice.internal.server;

import dev.sluice.Message;
import dev.sluice.api.Json;
import dev.sluice.internal.store.Entry;
import dev.sluice.internal.store.StoredMessage;
import java.util.Optional;

record LocalMessage(String channel, long timetoken, Json body, Optional<Json> meta, Optional<String> publisher)
        implements Message {
    static LocalMessage of(Entry entry) {
        StoredMessage stored = entry.message();
        return new LocalMessage(
                stored.channel(),
                entry.timetoken(),
                stored.body(),
                Optional.ofNullable(stored.meta()),
                Optional.ofNullable(stored.publisher()));
    }
}
