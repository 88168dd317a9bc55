package dev.sluice.internal.http;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.sluice.api.Json;
import dev.sluice.internal.json.JsonOutput;
import dev.sluice.internal.pipeline.Receipt;
import dev.sluice.internal.store.Entry;
import dev.sluice.internal.store.StoredMessage;
import java.io.IOException;
import java.util.Locale;
import java.util.function.UnaryOperator;

/** An entry as the native API shows it. */
final class EntryJson {
    private EntryJson() {}

    /** Writes the members of an entry, passing the JSON that the publisher wrote through {@code layout}. */
    static void writeMembers(JsonGenerator out, Entry entry, UnaryOperator<Json> layout) throws IOException {
        StoredMessage message = entry.message();
        out.writeStringField("channel", message.channel());
        out.writeStringField("timetoken", Long.toString(entry.timetoken()));
        JsonOutput.writeJsonField(out, "message", layout.apply(message.body()));
        if (message.meta() != null) {
            JsonOutput.writeJsonField(out, "meta", layout.apply(message.meta()));
        }
        if (message.publisher() != null) {
            out.writeStringField("publisher", message.publisher());
        }
        if (message.kind() != StoredMessage.Kind.MESSAGE) {
            out.writeStringField("kind", message.kind().name().toLowerCase(Locale.ROOT));
        }
    }

    /** What a line of a batch and a WebSocket's publish are answered with. */
    static void writeAcceptance(JsonGenerator out, Receipt.Accepted accepted) throws IOException {
        out.writeStringField("timetoken", Long.toString(accepted.timetoken()));
        if (accepted.isRepeat()) {
            out.writeBooleanField("repeat", true);
        }
    }

    static Json onOneLine(Entry entry) {
        return JsonOutput.object(out -> writeMembers(out, entry, Json::onOneLine));
    }
}
