package dev.sluice.internal.http.admin;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.sluice.internal.deploy.Deployer;
import dev.sluice.internal.http.Replies;
import dev.sluice.internal.http.Routes;
import dev.sluice.internal.json.JsonOutput;
import dev.sluice.internal.manifest.FunctionSpec;
import dev.sluice.internal.observe.FunctionMeters;
import dev.sluice.internal.observe.Metrics;
import dev.sluice.internal.observe.Warning;
import dev.sluice.internal.sandbox.Sandboxes;
import io.vertx.ext.web.Router;
import java.io.IOException;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;

/** Lists the functions with their states and counts. */
public final class StatusRoute implements Routes {
    private final Deployer deployer;
    private final Metrics metrics;
    private final Sandboxes sandboxes;
    private final Supplier<List<Warning>> warnings;

    public StatusRoute(Deployer deployer, Metrics metrics, Sandboxes sandboxes, Supplier<List<Warning>> warnings) {
        this.deployer = deployer;
        this.metrics = metrics;
        this.sandboxes = sandboxes;
        this.warnings = warnings;
    }

    @Override
    public void addTo(Router router) {
        router.get("/admin/functions")
                .handler(routing -> Replies.json(routing.response(), JsonOutput.object(this::write)));
    }

    private void write(JsonGenerator out) throws IOException {
        Deployer.Status status = deployer.status();
        Map<String, String> states = new HashMap<>();
        sandboxes
                .restrictions()
                .forEach(restriction ->
                        states.put(restriction.function(), restriction.kind().toString()));
        status.history().stopped().forEach(name -> states.put(name, "stopped"));

        out.writeNumberField("version", status.history().current());
        out.writeArrayFieldStart("bucketsMs");
        for (Duration bound : FunctionMeters.BUCKETS) {
            out.writeNumber(bound.toNanos() / 1e6);
        }
        out.writeEndArray();
        out.writeArrayFieldStart("functions");
        for (FunctionSpec function : status.functions()) {
            out.writeStartObject();
            out.writeStringField("name", function.name());
            out.writeStringField("trigger", function.trigger().toString());
            JsonOutput.writeListField(out, "on", function.binding().describe());
            out.writeStringField("file", function.code().entry());
            out.writeStringField("state", states.getOrDefault(function.name(), "running"));
            metrics.of(function.name()).writeMembers(out);
            out.writeEndObject();
        }
        out.writeEndArray();
        Warning.writeField(out, warnings.get());
    }
}
