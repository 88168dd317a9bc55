package dev.sluice.http;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.sluice.api.Json;
import dev.sluice.store.Entry;
import dev.sluice.store.Message;
import dev.sluice.text.JsonOutput;
import java.io.IOException;
import java.util.Locale;
import java.util.function.UnaryOperator;

/** An entry as the native API shows it. */
final class Entries {
    private Entries() {}

    /** Writes the members of an entry, passing the JSON that the publisher wrote through {@code layout}. */
    static void writeMembers(JsonGenerator out, Entry entry, UnaryOperator<Json> layout) throws IOException {
        Message message = entry.message();
        out.writeStringField("channel", message.channel());
        out.writeStringField("timetoken", Long.toString(entry.timetoken()));
        JsonOutput.writeJsonField(out, "message", layout.apply(message.body()));
        if (message.meta() != null) {
            JsonOutput.writeJsonField(out, "meta", layout.apply(message.meta()));
        }
        if (message.kind() != Message.Kind.MESSAGE) {
            out.writeStringField("kind", message.kind().name().toLowerCase(Locale.ROOT));
        }
    }

    static Json onOneLine(Entry entry) {
        return JsonOutput.object(out -> writeMembers(out, entry, Json::onOneLine));
    }
}
