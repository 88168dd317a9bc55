package dev.sluice.internal.replay;

import dev.sluice.api.Json;
import dev.sluice.internal.manifest.ChannelSpec;
import dev.sluice.internal.replay.StartingValues.Shelf;
import dev.sluice.internal.store.ValueStore;
import java.io.IOException;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Copies starting values into the stores of all sides at once, when the first of them needs a key. So the sides start alike
 * although the server goes on changing, and each then sees only its own writes. Calls block while the server answers.
 */
final class StoreFiller {
    private static final int PAGE = 1000;

    private record Key(Shelf shelf, String name) {}

    /** Keys that have been listed, up to {@code next}. */
    private record Listed(List<String> keys, @Nullable String next) {}

    private record Range(Shelf shelf, String prefix, String after) {}

    private final StartingValues source;
    private final List<ValueStore> stores = new ArrayList<>();
    private final Set<Key> copied = new HashSet<>();
    private final Set<Shelf> whole = EnumSet.noneOf(Shelf.class);
    private final Map<Range, Listed> listed = new HashMap<>();
    private @Nullable IOException failure;

    StoreFiller(StartingValues source) {
        this.source = source;
    }

    /** All must be added before any is used. */
    synchronized void add(ValueStore store) {
        stores.add(store);
    }

    /** A store that fits on its first pages is never asked again. */
    synchronized void start() {
        for (Shelf shelf : Shelf.values()) {
            if (list(new Range(shelf, "", "")).next() == null) {
                whole.add(shelf);
            }
        }
    }

    synchronized void fill(Shelf shelf, String key) {
        if (!whole.contains(shelf) && !copied.contains(new Key(shelf, key))) {
            copy(shelf, key, read(new Range(shelf, key, ""), 1).entries().get(key));
        }
    }

    /** Fills as much as a page of {@code limit} keys needs, in a store that may have removed some. */
    synchronized void fill(Shelf shelf, String prefix, String after, int limit, Predicate<String> isKept) {
        long kept = 0;
        for (String from = after; from != null && kept <= limit && !whole.contains(shelf); ) {
            Listed page = list(new Range(shelf, prefix, from));
            kept += page.keys().stream().filter(isKept).count();
            from = page.next();
        }
    }

    /** Functions were told that the key has no value, so nothing that they did since counts. */
    synchronized void throwIfUnread() throws IOException {
        if (failure != null) {
            throw failure;
        }
    }

    private Listed list(Range range) {
        return listed.computeIfAbsent(range, _ -> {
            StartingValues.Page page = read(range, PAGE);
            page.entries().forEach((key, value) -> copy(range.shelf(), key, value));
            return new Listed(List.copyOf(page.entries().keySet()), page.next());
        });
    }

    private StartingValues.Page read(Range range, int limit) {
        try {
            if (failure == null) {
                return source.read(range.shelf(), range.prefix(), range.after(), limit);
            }
        } catch (IOException e) {
            failure = e;
        }
        return new StartingValues.Page(Map.of(), null);
    }

    private void copy(Shelf shelf, String key, @Nullable Json value) {
        if (!copied.add(new Key(shelf, key)) || value == null) {
            return;
        }
        for (ValueStore store : stores) {
            // The server does not say how long a value has left.
            if (shelf == Shelf.VALUES) {
                store.set(key, value, ChannelSpec.FOREVER).join();
            } else {
                store.increment(key, Double.parseDouble(value.toString())).join();
            }
        }
    }
}
