package dev.sluice.internal.http.admin;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.sluice.internal.http.Replies;
import dev.sluice.internal.http.Routes;
import dev.sluice.internal.json.JsonOutput;
import dev.sluice.internal.manifest.ConnectorSpec;
import dev.sluice.internal.relay.RelayStatus;
import dev.sluice.internal.relay.Relays;
import dev.sluice.internal.store.Jobs;
import io.vertx.ext.web.Router;
import java.io.IOException;

/** Lists the sources and sinks with their states and counts. */
public record ConnectorRoute(Relays relays, Jobs jobs) implements Routes {
    @Override
    public void addTo(Router router) {
        router.get("/admin/connectors")
                .handler(routing -> Replies.json(routing.response(), JsonOutput.object(this::write)));
    }

    private void write(JsonGenerator out) throws IOException {
        out.writeArrayFieldStart("connectors");
        for (RelayStatus status : relays.statuses()) {
            ConnectorSpec spec = status.spec();
            out.writeStartObject();
            status.writeMembers(out, true);
            out.writeStringField("url", spec.values().address());
            JsonOutput.writeListField(out, "channels", spec.describe());
            out.writeNumberField("messages", status.delivered());
            out.writeNumberField(
                    "deadLetters",
                    jobs.counts().getOrDefault(spec.jobName(), Jobs.Counts.NONE).deadLetters());
            out.writeEndObject();
        }
        out.writeEndArray();
    }
}
