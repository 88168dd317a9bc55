package dev.sluice.internal.relay;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.databind.JsonNode;
import dev.sluice.api.Json;
import dev.sluice.api.port.Publisher;
import dev.sluice.internal.connector.SourceRecord;
import dev.sluice.internal.json.JsonOutput;
import dev.sluice.internal.json.JsonTrees;
import dev.sluice.internal.manifest.SinkSpec;
import dev.sluice.internal.manifest.SourceSpec;
import dev.sluice.internal.pipeline.CommitGate;
import dev.sluice.internal.pipeline.Publication;
import dev.sluice.internal.pipeline.Publishing;
import dev.sluice.internal.pipeline.Receipt;
import dev.sluice.internal.pipeline.Refusal;
import dev.sluice.internal.pipeline.StoredEvent;
import dev.sluice.internal.pipeline.Verb;
import dev.sluice.internal.sandbox.Sender;
import dev.sluice.internal.store.Jobs;
import java.io.IOException;
import java.util.Arrays;
import java.util.Base64;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** A source's record with the meta that its message gets. Its dead letter keeps all of this, so that it can be replayed. */
@SuppressWarnings("ArrayRecordComponent") // A payload is handed over, never compared.
public record Arrival(String topic, byte @Nullable [] payload, Json meta, int passes) {
    /** Counts how often a message has left by a sink and come back by a source. */
    static final String PASSES_HEADER = "sluice-passes";

    /** How the meta of a source's message begins. */
    static final byte[] META_START = "{\"source\":".getBytes(UTF_8);

    /** Well over the size of any message, and still within what every store takes as a job. */
    static final int MAX_KEPT_BYTES = 4 << 20;

    public static Arrival of(String source, SourceRecord record) {
        Json meta = JsonOutput.object(out -> {
            out.writeStringField("source", source);
            out.writeStringField("topic", record.topic());
            byte[] key = record.key();
            if (key != null) {
                Optional<String> text = PayloadCodec.textOf(key);
                out.writeStringField(
                        text.isPresent() ? "key" : "keyBase64",
                        text.orElseGet(() -> Base64.getEncoder().encodeToString(key)));
            }
            JsonOutput.writeMapField(out, "headers", record.headers());
            for (Map.Entry<String, Object> detail : record.details().entrySet()) {
                out.writeObjectField(detail.getKey(), detail.getValue());
            }
        });
        return new Arrival(
                record.topic(),
                record.payload(),
                meta,
                passesIn(record.headers().get(PASSES_HEADER)));
    }

    static int passesIn(@Nullable String header) {
        return header != null && header.matches("\\d{1,9}") ? Integer.parseInt(header) : 0;
    }

    /** Whether a job of that name is a source's record. */
    public static boolean isKeptAs(String jobName) {
        return jobName.startsWith(SourceSpec.KIND + ":");
    }

    /** Someone has asked for its replay, so its passes no longer count against it. */
    public static Arrival of(Jobs.Task task) {
        Map<String, String> params = StoredEvent.of(task).event().sender().params();
        JsonNode payload = JsonTrees.read(task.message()).orElseThrow();
        return new Arrival(
                params.getOrDefault("topic", ""),
                payload.isNull() ? null : Base64.getDecoder().decode(payload.asText()),
                Json.trusted(params.getOrDefault("meta", "null")),
                0);
    }

    Jobs.Task toTask(SourceSpec source) {
        Json kept = payload == null
                ? Json.NULL
                : PayloadCodec.string(Base64.getEncoder()
                        .encodeToString(Arrays.copyOf(payload, Math.min(payload.length, MAX_KEPT_BYTES))));
        return StoredEvent.taskOf(
                source.jobName(), source.channelFor(topic), kept, Map.of("topic", topic, "meta", meta.toString()));
    }

    /** The members of its dead letter. {@code message} is for people, and {@code base64} is exact. */
    public void writeMembers(JsonGenerator out) throws IOException {
        String base64 = payload == null ? null : Base64.getEncoder().encodeToString(payload);
        JsonOutput.writeJsonField(out, "meta", meta);
        out.writeStringField("base64", base64);
        out.writeStringField(
                "message", payload == null ? null : PayloadCodec.textOf(payload).orElse(base64));
    }

    /**
     * Sends it through the schema and the Before functions, up to the gate.
     *
     * @param job its dead letter, if the commit is to complete that
     */
    public CompletableFuture<Receipt> publish(
            SourceSpec source, Publishing publishing, Jobs.@Nullable Job job, CommitGate gate) {
        if (passes > SinkSpec.MAX_PASSES) {
            return unfit("it has come back through a sink and a source more than " + SinkSpec.MAX_PASSES
                    + " times; do they feed each other in a loop?");
        }
        Json message;
        try {
            message = PayloadCodec.decode(source.decode(), payload);
        } catch (PayloadCodec.Unfit e) {
            return unfit(e.problem()
                    + (payload != null && payload.length > MAX_KEPT_BYTES
                            ? "; of its " + payload.length + " bytes, the first " + MAX_KEPT_BYTES + " are kept"
                            : ""));
        }
        Publication publication = new Publication(
                Verb.PUBLISH,
                source.channelFor(topic),
                message,
                Publisher.Options.NONE.withMeta(meta),
                Sender.LOCAL,
                job);
        return publishing.publishThrough(
                passed -> source.stores() || passed.followers().isEmpty()
                        ? gate.reached(passed)
                        : unfit(
                                "it was rerouted to '%s', whose function '%s' needs it stored, and the source has store: false"
                                        .formatted(
                                                passed.message().channel(),
                                                passed.followers().getFirst())),
                publication);
    }

    private static CompletableFuture<Receipt> unfit(String problem) {
        return CompletableFuture.completedFuture(new Refusal(Refusal.Reason.SCHEMA, problem));
    }

    long weight() {
        return (payload == null ? 0L : payload.length) + meta.bytes().length;
    }
}
