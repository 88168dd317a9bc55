package dev.sluice.internal.relay;

import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.databind.JsonNode;
import dev.sluice.api.Json;
import dev.sluice.internal.json.JsonTrees;
import java.io.IOException;
import java.util.function.ToLongFunction;

/**
 * What a sink's row holds beside its {@link RelayLease}. The names written here are part of the stored format.
 *
 * @param sent all up to this timetoken has been dealt with
 * @param lag for other nodes to show
 */
record SinkPlace(long sent, long lag, RelayStatus.Loss loss) {
    static final String TABLE = "sinks";

    static SinkPlace startingAt(long timetoken) {
        return new SinkPlace(timetoken, 0, RelayStatus.Loss.NONE);
    }

    static SinkPlace ofRow(Json row) {
        JsonNode fields = JsonTrees.read(row).orElseThrow();
        ToLongFunction<String> number = name -> fields.path(name).asLong();
        return new SinkPlace(
                number.applyAsLong("sent"),
                number.applyAsLong("lag"),
                new RelayStatus.Loss(
                        number.applyAsLong("lost"),
                        number.applyAsLong("gaps"),
                        number.applyAsLong("lostUpTo"),
                        number.applyAsLong("lostAt")));
    }

    void writeMembers(JsonGenerator out) throws IOException {
        out.writeNumberField("sent", sent);

        out.writeNumberField("lag", lag);
        out.writeNumberField("lost", loss.messages());
        out.writeNumberField("gaps", loss.gaps());
        out.writeNumberField("lostUpTo", loss.upTo());
        out.writeNumberField("lostAt", loss.noticedAt());
    }
}
