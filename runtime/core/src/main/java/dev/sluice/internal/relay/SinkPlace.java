package dev.sluice.internal.relay;

import com.fasterxml.jackson.databind.JsonNode;
import dev.sluice.api.Json;
import dev.sluice.internal.json.JsonOutput;
import dev.sluice.internal.json.JsonTrees;
import java.util.function.ToLongFunction;

/**
 * A sink's row, which all nodes read. The names written here are part of the stored format.
 *
 * @param sent all up to this timetoken has been dealt with
 * @param runner the node that runs it, or empty
 * @param until when that node is given up for dead, in Unix milliseconds
 * @param lag for other nodes to show
 */
record SinkPlace(long sent, String runner, long until, long lag, RelayStatus.Loss loss) {
    static final String TABLE = "sinks";

    static SinkPlace startingAt(long timetoken) {
        return new SinkPlace(timetoken, "", 0, 0, RelayStatus.Loss.NONE);
    }

    static SinkPlace ofRow(Json row) {
        JsonNode fields = JsonTrees.read(row).orElseThrow();
        ToLongFunction<String> number = name -> fields.path(name).asLong();
        return new SinkPlace(
                number.applyAsLong("sent"),
                fields.path("runner").asText(),
                number.applyAsLong("until"),
                number.applyAsLong("lag"),
                new RelayStatus.Loss(
                        number.applyAsLong("lost"),
                        number.applyAsLong("gaps"),
                        number.applyAsLong("lostUpTo"),
                        number.applyAsLong("lostAt")));
    }

    Json toRow() {
        return JsonOutput.object(out -> {
            out.writeNumberField("sent", sent);
            out.writeStringField("runner", runner);
            out.writeNumberField("until", until);
            out.writeNumberField("lag", lag);
            out.writeNumberField("lost", loss.messages());
            out.writeNumberField("gaps", loss.gaps());
            out.writeNumberField("lostUpTo", loss.upTo());
            out.writeNumberField("lostAt", loss.noticedAt());
        });
    }
}
