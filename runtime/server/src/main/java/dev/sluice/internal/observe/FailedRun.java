package dev.sluice.internal.observe;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.sluice.api.Json;
import dev.sluice.internal.pipeline.Redaction;
import dev.sluice.internal.pipeline.Run;
import dev.sluice.internal.sandbox.Event;
import dev.sluice.internal.sandbox.Outcome;
import dev.sluice.internal.sandbox.Sender;
import dev.sluice.internal.secrets.Mask;
import java.io.IOException;
import java.time.Instant;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A run that failed, with its event. Making one is cheap, since a function may fail as fast as messages come: secrets are
 * hidden only when it is written.
 *
 * @param head the event without its body
 */
record FailedRun(
        Instant time,
        String function,
        int version,
        long invocation,
        String error,
        Event head,
        @Nullable BodyText body) {
    static final int MAX_BODY_BYTES = 16 << 10;
    private static final int MAX_ERROR_LENGTH = 8 << 10;
    private static final int BASE_BYTES = 512;
    private static final int BYTES_PER_PAIR = 128;

    /** Headers and parameters that carry credentials as a rule, whichever service they are for. */
    private static final Pattern CREDENTIAL = Pattern.compile(
            "(?i)auth(?!or$)|cookie|token|secret|passw|credential|session|signature|api.?key|^(key|sig)$");

    static FailedRun of(Instant time, Run run, Event event, Outcome.Failed failure) {
        byte[] body = switch (event) {
            case Event.Message message -> message.body().bytes();
            case Event.Request request -> request.body();
            case Event.ClosedWindow window -> window.messages();
            case Event.Tick _ -> null;
        };
        String error = failure.details();
        return new FailedRun(
                time,
                run.function().name(),
                run.version(),
                run.id(),
                error.length() > MAX_ERROR_LENGTH ? error.substring(0, MAX_ERROR_LENGTH) + "…" : error,
                withoutBody(event),
                body == null ? null : BodyText.of(body, MAX_BODY_BYTES));
    }

    private static Event withoutBody(Event event) {
        return switch (event) {
            case Event.Message m ->
                new Event.Message(
                        m.verb(), m.channel(), Json.NULL, m.editable(), m.sender(), m.timetoken(), m.attempt());
            case Event.Request r ->
                new Event.Request(r.method(), r.path(), r.headers(), new byte[0], r.sender(), r.secure());
            case Event.ClosedWindow w ->
                new Event.ClosedWindow(w.key(), w.start(), w.end(), w.part(), w.last(), new byte[0], w.attempt());
            case Event.Tick _ -> event;
        };
    }

    /** Roughly what holding it costs. */
    long weight() {
        Sender sender = head.sender();
        long weight = BASE_BYTES
                + 2L * error.length()
                + head.sizeInBytes()
                + sender.userAgent().length();
        weight += weightOf(sender.params()) + (head instanceof Event.Request request ? weightOf(request.headers()) : 0);
        return weight + (body == null ? 0 : body.start().length);
    }

    private static long weightOf(Map<String, String> pairs) {
        long weight = 0;
        for (Map.Entry<String, String> pair : pairs.entrySet()) {
            weight += BYTES_PER_PAIR + pair.getKey().length() + pair.getValue().length();
        }
        return weight;
    }

    void writeMembers(JsonGenerator out, Mask secrets) throws IOException {
        UnaryOperator<String> shown = text -> Redaction.hideToken(head, secrets.hide(text));
        out.writeStringField("time", time.toString());
        out.writeStringField("function", function);
        out.writeNumberField("version", version);
        out.writeNumberField("invocation", invocation);
        out.writeStringField("error", shown.apply(error));
        switch (head) {
            case Event.Message message -> {
                out.writeStringField("channel", shown.apply(message.channel()));
                out.writeNumberField("attempt", Math.max(1, message.attempt()));
                writePairs(out, "params", message.sender().params(), shown);
            }
            case Event.Request request -> {
                out.writeStringField("method", request.method());
                out.writeStringField("path", shown.apply(request.path()));
                writePairs(out, "params", request.sender().params(), shown);
                writePairs(out, "headers", request.headers(), shown);
            }
            case Event.ClosedWindow window -> {
                out.writeNumberField("attempt", window.attempt());
                out.writeObjectFieldStart("window");
                out.writeStringField("keyText", shown.apply(window.key().toString()));
                out.writeNumberField("start", window.start());
                out.writeNumberField("end", window.end());
                out.writeEndObject();
            }
            case Event.Tick _ -> {}
        }
        if (body != null) {
            body.writeField(out, shown);
        }
    }

    private static void writePairs(
            JsonGenerator out, String field, Map<String, String> pairs, UnaryOperator<String> shown)
            throws IOException {
        out.writeArrayFieldStart(field);
        for (Map.Entry<String, String> pair : pairs.entrySet()) {
            out.writeStartObject();
            out.writeStringField("name", shown.apply(pair.getKey()));
            out.writeStringField(
                    "value", CREDENTIAL.matcher(pair.getKey()).find() ? Mask.HIDDEN : shown.apply(pair.getValue()));
            out.writeEndObject();
        }
        out.writeEndArray();
    }
}
