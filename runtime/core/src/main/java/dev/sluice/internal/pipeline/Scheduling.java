package dev.sluice.internal.pipeline;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.sluice.api.Json;
import dev.sluice.internal.json.JsonOutput;
import java.io.IOException;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.function.UnaryOperator;

/** A message that a function has scheduled. */
public record Scheduling(String id, Publication publication, Instant time) {
    /** Writes it as traces show it, passing the message through {@code layout}. */
    public void writeTo(JsonGenerator out, UnaryOperator<Json> layout) throws IOException {
        out.writeStartObject();
        out.writeStringField("id", id);
        out.writeStringField("at", time.truncatedTo(ChronoUnit.MILLIS).toString());
        out.writeStringField("channel", publication.channel());
        JsonOutput.writeJsonField(out, "message", layout.apply(publication.message()));
        out.writeEndObject();
    }
}
