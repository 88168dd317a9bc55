package dev.sluice.internal.pipeline;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import dev.sluice.api.Json;
import dev.sluice.internal.json.JsonOutput;
import dev.sluice.internal.json.JsonTrees;
import dev.sluice.internal.sandbox.Event;
import dev.sluice.internal.sandbox.Sender;
import dev.sluice.internal.store.Item;
import dev.sluice.internal.store.Jobs;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** An event as a job keeps it. The names written here are part of the stored format. */
public final class StoredEvent {
    private final Event.Message event;
    private final int hops;
    private final Lineage.@Nullable Repeat repeat;
    private final @Nullable Json key;

    /** {@code key} is a window's. */
    StoredEvent(Event.Message event, Lineage lineage, @Nullable Json key) {
        this(event, lineage.hops(), lineage.repeat(), key);
    }

    private StoredEvent(Event.Message event, int hops, Lineage.@Nullable Repeat repeat, @Nullable Json key) {
        this.event = event;
        this.hops = hops;
        this.repeat = repeat;
        this.key = key;
    }

    /** A task that is not a function's, for a message on a channel with some facts about it. */
    public static Jobs.Task taskOf(String name, String channel, Json message, Map<String, String> params) {
        Event.Message event =
                new Event.Message(Verb.PUBLISH.toString(), channel, message, false, Sender.LOCAL.withParams(params));
        return new Jobs.Task(name, message, new StoredEvent(event, 0, null, null).context());
    }

    public Event.Message event() {
        return event;
    }

    public Json key() {
        return key == null ? Json.NULL : key;
    }

    Lineage resume(Lineage lineage) {
        return lineage.resumedAt(hops, repeat);
    }

    Json context() {
        Sender sender = event.sender();
        return JsonOutput.object(out -> {
            // This comes first so that a window, which keeps the least context, has the fewest hops of its messages.
            out.writeNumberField("hops", hops);
            out.writeStringField("verb", event.verb());
            out.writeStringField("channel", event.channel());

            if (!sender.equals(Sender.LOCAL)) {
                out.writeStringField("uri", sender.uri());
                JsonOutput.writeMapField(out, "params", sender.params());
                out.writeStringField("address", sender.address());
                out.writeStringField("origin", sender.origin());
                out.writeStringField("userAgent", sender.userAgent());
            }
            if (repeat != null) {
                out.writeStringField("repeatId", repeat.id());
                out.writeNumberField("repeatHops", repeat.hops());
            }
            if (key != null) {
                out.writeStringField("key", key.toString());
            }
        });
    }

    public static StoredEvent of(Jobs.Task task) {
        JsonNode context = JsonTrees.read(task.context()).orElseGet(JsonNodeFactory.instance::objectNode);
        Map<String, String> params = new LinkedHashMap<>();
        context.path("params").forEachEntry((name, value) -> params.put(name, value.asText()));
        Function<String, String> text = name -> context.path(name).asText();
        Sender sender = context.has("uri")
                ? Sender.of(
                        text.apply("uri"), params, text.apply("address"), text.apply("origin"), text.apply("userAgent"))
                : Sender.LOCAL;
        return new StoredEvent(
                new Event.Message(text.apply("verb"), text.apply("channel"), task.message(), false, sender),
                context.path("hops").asInt(),
                context.has("repeatId")
                        ? new Lineage.Repeat(
                                text.apply("repeatId"),
                                context.path("repeatHops").asInt())
                        : null,
                context.has("key") ? Json.trusted(text.apply("key")) : null);
    }

    /** An item of an export, less the token that an earlier release stored with a job. */
    public static Item withoutToken(Item item) {
        return switch (item) {
            case Item.Waiting(Jobs.Job job, long dueAt) -> new Item.Waiting(withoutToken(job), dueAt);
            case Item.Buried(Jobs.DeadLetter letter) -> new Item.Buried(withoutToken(letter));
            default -> item;
        };
    }

    public static Jobs.DeadLetter withoutToken(Jobs.DeadLetter letter) {
        String error = Redaction.hideToken(of(letter.job().task()).event(), letter.error());
        return new Jobs.DeadLetter(withoutToken(letter.job()), error, letter.buriedAt());
    }

    private static Jobs.Job withoutToken(Jobs.Job job) {
        Jobs.Task task = job.task();
        StoredEvent stored = of(task);
        Sender bare = Redaction.withoutToken(stored.event().sender());
        if (bare.equals(stored.event().sender())) {
            return job;
        }
        Json context = new StoredEvent(stored.event().from(bare), stored.hops, stored.repeat, stored.key).context();
        return job.withTask(new Jobs.Task(task.function(), task.message(), context, task.lane()));
    }
}
