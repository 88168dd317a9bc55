package dev.sluice.internal.replay;

import com.fasterxml.jackson.databind.JsonNode;
import org.jspecify.annotations.Nullable;

/**
 * One place where two observations differ. A side that has nothing there has a missing node.
 *
 * @param place with the names and indexes that {@code kind} leaves out
 * @param effect the earlier side's, if the change is within its value
 * @param path to the change within that value, as a JSONPath, or else the term that changed
 */
record Change(
        Kind kind,
        String place,
        JsonNode before,
        JsonNode after,
        Effect.@Nullable Type type,
        @Nullable Effect effect,
        String path) {
    /** What changes are grouped by. */
    record Kind(String place, String how) {}
}
