package dev.sluice.internal.pipeline;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.sluice.api.Json;
import dev.sluice.api.port.Publisher;
import dev.sluice.internal.json.JsonOutput;
import dev.sluice.internal.manifest.SizeLimits;
import dev.sluice.internal.names.ChannelName;
import dev.sluice.internal.names.Identifier;
import dev.sluice.internal.sandbox.Sender;
import dev.sluice.internal.store.Jobs;
import dev.sluice.internal.text.Quantities;
import java.io.IOException;
import java.util.Map;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * A message as it was sent.
 *
 * @param channel for a presence event, the plain name without the presence suffix
 * @param job the one that it was kept in, if it was scheduled
 */
public record Publication(
        Verb verb, String channel, Json message, Publisher.Options options, Sender sender, Jobs.@Nullable Job job) {
    static final String META_PARAM = "meta";

    public Publication(Verb verb, String channel, Json message, Publisher.Options options, Sender sender) {
        this(verb, channel, message, options, sender, null);
    }

    /** A plain publish. */
    public Publication(String channel, Json message, Sender sender) {
        this(Verb.PUBLISH, channel, message, Publisher.Options.NONE, sender);
    }

    static Publication ofPresence(String channel, Json event, Sender sender) {
        return new Publication(Verb.PRESENCE, channel, event, Publisher.Options.NONE, sender);
    }

    /** What is wrong with it whatever the project says, if anything is. */
    @Nullable
    Refusal problem() {
        Json meta = options.meta();
        if (message.bytes().length + (meta == null ? 0 : meta.bytes().length) > SizeLimits.MAX_MESSAGE_BYTES) {
            return new Refusal(
                    Refusal.Reason.TOO_LARGE,
                    "the message is larger than " + Quantities.formatBytes(SizeLimits.MAX_MESSAGE_BYTES));
        }
        String key = options.idempotencyKey();
        String problemOfKey = key == null ? null : Identifier.problem(key);
        if (problemOfKey != null) {
            return new Refusal(Refusal.Reason.INVALID_IDEMPOTENCY_KEY, "an idempotency key " + problemOfKey);
        }
        String problem = ChannelName.problemToPublish(channel);
        return problem == null ? null : new Refusal(Refusal.Reason.INVALID_CHANNEL, problem);
    }

    /** Its idempotency key as the store knows it. A channel's name has no comma. */
    @Nullable
    String storedKey() {
        return options.idempotencyKey() == null ? null : channel + "," + options.idempotencyKey();
    }

    /** However a message was published, functions find its meta where PubNub's protocol puts it. */
    Sender senderWithMeta() {
        Json meta = options.meta();
        return meta == null ? sender : sender.withParams(Map.of(META_PARAM, meta.toString()));
    }

    /** Writes it as traces show it, passing the message through {@code layout}. */
    public void writeTo(JsonGenerator out, UnaryOperator<Json> layout) throws IOException {
        out.writeStartObject();
        out.writeStringField("kind", verb.toString());
        out.writeStringField("channel", channel);
        JsonOutput.writeJsonField(out, "message", layout.apply(message));
        out.writeEndObject();
    }

    long sizeInBytes() {
        Json meta = options.meta();
        return (long) message.bytes().length
                + (meta == null ? 0 : meta.bytes().length)
                + sender.uri().length();
    }
}
