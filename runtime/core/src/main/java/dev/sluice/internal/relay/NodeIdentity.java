package dev.sluice.internal.relay;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.internal.json.JsonTrees;
import dev.sluice.internal.store.Backend;
import dev.sluice.internal.store.StoreException;
import dev.sluice.internal.store.Table;
import java.util.UUID;
import java.util.function.Supplier;

/** The names that brokers know a store and a node by. They are worked out only for a project that has connectors. */
final class NodeIdentity {
    private static final String TABLE = "installation";
    private static final int LENGTH = 8;

    private final Backend backend;
    private final Supplier<String> place;
    private volatile String installation = "";
    private volatile String node = "";

    /** {@code place} tells this node from others, and is the same after a restart. */
    NodeIdentity(Backend backend, Supplier<String> place) {
        this.backend = backend;
        this.place = place;
    }

    /** Blocks the first time. */
    void establish() {
        if (!installation.isEmpty()) {
            return;
        }
        node = backend.isShared() ? digest(place.get()) : "0";
        if (!backend.isDurable()) {
            installation = digest(place.get());
            return;
        }
        Table table = backend.table(TABLE);
        StoreException.await(table.compareAndSet(
                "id", null, PayloadCodec.string(digest(UUID.randomUUID().toString()))));
        installation = StoreException.await(table.get("id"))
                .flatMap(JsonTrees::read)
                .orElseThrow()
                .asText();
    }

    String installation() {
        return installation;
    }

    String node() {
        return node;
    }

    static String digest(String text) {
        return UUID.nameUUIDFromBytes(text.getBytes(UTF_8)).toString().substring(0, LENGTH);
    }
}
