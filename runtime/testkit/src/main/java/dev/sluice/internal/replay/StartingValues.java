package dev.sluice.internal.replay;

import dev.sluice.api.Json;
import java.io.IOException;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The kvstore that a replay starts from. It can only be read. */
@FunctionalInterface
public interface StartingValues {
    StartingValues NONE = (_, _, _, _) -> new Page(Map.of(), null);

    /** Values and counters have keys of their own. */
    enum Shelf {
        VALUES,
        COUNTERS
    }

    /** {@code next} is the {@code after} of the following page, or null on the last. */
    record Page(Map<String, Json> entries, @Nullable String next) {}

    /** In the order of their keys. This may block. */
    Page read(Shelf shelf, String prefix, String after, int limit) throws IOException;
}
