package dev.sluice.internal.channels;

import com.fasterxml.jackson.databind.JsonNode;
import dev.sluice.api.Json;
import dev.sluice.internal.json.JsonOutput;
import dev.sluice.internal.json.JsonTrees;
import org.jspecify.annotations.Nullable;

/**
 * One user's record on one channel.
 *
 * @param present false for a user who has been given a state but has not joined
 * @param deadline when the record lapses, in Unix milliseconds
 * @param row the record as it is stored, which a compare-and-set must name exactly
 */
record Member(boolean present, long deadline, @Nullable Json state, Json row) {
    /** Where a record belongs. */
    record Place(String channel, String user) {
        /** A channel's name has no comma, so the first one divides a key. */
        static Place ofKey(String key) {
            int comma = key.indexOf(',');
            return new Place(key.substring(0, comma), key.substring(comma + 1));
        }

        String key() {
            return channel + "," + user;
        }
    }

    static Member of(boolean present, long deadline, @Nullable Json state) {
        return new Member(present, deadline, state, JsonOutput.object(out -> {
            out.writeBooleanField("present", present);
            out.writeNumberField("deadline", deadline);
            if (state != null) {
                out.writeStringField("state", state.toString());
            }
        }));
    }

    static Member ofRow(Json row) {
        JsonNode fields = JsonTrees.read(row).orElseThrow();
        return new Member(
                fields.path("present").asBoolean(),
                fields.path("deadline").asLong(),
                fields.has("state") ? Json.trusted(fields.path("state").asText()) : null,
                row);
    }
}
