package dev.sluice.internal.http.pubnub;

import static java.nio.charset.StandardCharsets.US_ASCII;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.sluice.api.Json;
import dev.sluice.internal.channels.Delivery;
import dev.sluice.internal.json.JsonOutput;
import dev.sluice.internal.store.Entry;
import dev.sluice.internal.store.StoredMessage;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.function.Function;

/** The reply to one subscribe call, as its messages are gathered. */
final class Envelopes {
    static final int MAX_MESSAGES = 100;

    private static final int MAX_BYTES = 1 << 20;
    private static final int REGION = 1;
    private static final int SIGNAL_TYPE = 1;
    private static final Function<Entry, byte[]> SHARED_PART = Envelopes::encode;

    private final String subscribeKey;
    private final Selection selection;
    private ByteArrayOutputStream messages = new ByteArrayOutputStream(0);
    private int count;

    Envelopes(PubnubCall call, Selection selection) {
        this.subscribeKey = call.path("sub");
        this.selection = selection;
    }

    /** Joins two objects into one: what all subscribers get, encoded once, and what is this one's own. */
    void add(Delivery delivery) {
        byte[] shared = delivery.encoded(SHARED_PART);
        String channel = delivery.entry().message().channel();
        String source = selection.sourceOf(channel);
        byte[] own = JsonOutput.object(out -> {
                    out.writeStringField("k", subscribeKey);
                    if (!source.equals(channel)) {
                        out.writeStringField("b", source);
                    }
                })
                .bytes();
        if (count++ > 0) {
            messages.write(',');
        }
        messages.write(shared, 0, shared.length - 1);
        messages.write(',');
        messages.write(own, 1, own.length - 1);
    }

    int bytes() {
        return messages.size();
    }

    boolean isFull() {
        return count >= MAX_MESSAGES || messages.size() >= MAX_BYTES;
    }

    /** The body, which tells the client to go on from {@code cursor}. The messages move into it. */
    Json upTo(long cursor) {
        ByteArrayOutputStream body = new ByteArrayOutputStream(messages.size() + 64);
        body.writeBytes(("{\"t\":{\"t\":\"" + cursor + "\",\"r\":" + REGION + "},\"m\":[").getBytes(US_ASCII));
        body.writeBytes(messages.toByteArray());
        messages = new ByteArrayOutputStream(0);
        body.writeBytes("]}".getBytes(US_ASCII));
        return Json.trusted(body.toByteArray());
    }

    private static byte[] encode(Entry entry) {
        return JsonOutput.object(out -> writeMembers(out, entry)).bytes();
    }

    private static void writeMembers(JsonGenerator out, Entry entry) throws IOException {
        StoredMessage message = entry.message();
        out.writeStringField("a", "0");
        out.writeNumberField("f", 0);
        if (message.kind() == StoredMessage.Kind.SIGNAL) {
            out.writeNumberField("e", SIGNAL_TYPE);
        }
        if (message.publisher() != null) {
            out.writeStringField("i", message.publisher());
        }
        out.writeObjectFieldStart("p");
        out.writeStringField("t", Long.toString(entry.timetoken()));
        out.writeNumberField("r", REGION);
        out.writeEndObject();
        out.writeStringField("c", message.channel());
        if (message.meta() != null) {
            JsonOutput.writeJsonField(out, "u", message.meta());
        }
        JsonOutput.writeJsonField(out, "d", message.body());
    }
}
