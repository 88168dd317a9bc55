package dev.sluice.internal.pipeline;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import dev.sluice.api.Json;
import dev.sluice.internal.json.JsonOutput;
import dev.sluice.internal.json.JsonTrees;
import dev.sluice.internal.sandbox.Event;
import dev.sluice.internal.sandbox.Sender;
import dev.sluice.internal.store.Jobs;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Function;

/** An event as a job keeps it. The names written here are part of the stored format. */
public record StoredEvent(Event.Message event, int hops) {
    Json context() {
        Sender sender = event.sender();
        return JsonOutput.object(out -> {
            out.writeStringField("verb", event.verb());
            out.writeStringField("channel", event.channel());
            out.writeNumberField("hops", hops);
            out.writeStringField("uri", sender.uri());
            JsonOutput.writeMapField(out, "params", sender.params());
            out.writeStringField("address", sender.address());
            out.writeStringField("origin", sender.origin());
            out.writeStringField("userAgent", sender.userAgent());
        });
    }

    public static StoredEvent of(Jobs.Task task) {
        JsonNode context = JsonTrees.read(task.context()).orElseGet(JsonNodeFactory.instance::objectNode);
        Map<String, String> params = new LinkedHashMap<>();
        context.path("params").forEachEntry((name, value) -> params.put(name, value.asText()));
        Function<String, String> text = name -> context.path(name).asText();
        Sender sender = Sender.of(
                text.apply("uri"), params, text.apply("address"), text.apply("origin"), text.apply("userAgent"));
        return new StoredEvent(
                new Event.Message(text.apply("verb"), text.apply("channel"), task.message(), false, sender),
                context.path("hops").asInt());
    }
}
