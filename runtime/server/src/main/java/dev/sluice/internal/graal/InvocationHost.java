package dev.sluice.internal.graal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.api.Json;
import dev.sluice.api.JsonSyntaxException;
import dev.sluice.api.ModuleException;
import dev.sluice.api.port.Log;
import dev.sluice.api.port.OutboundHttp.Header;
import dev.sluice.internal.json.JsonOutput;
import dev.sluice.internal.manifest.SizeLimits;
import dev.sluice.internal.sandbox.Event;
import dev.sluice.internal.sandbox.Outcome;
import dev.sluice.internal.sandbox.Outcome.Cause;
import dev.sluice.internal.sandbox.Outcome.Failed;
import dev.sluice.internal.sandbox.Sender;
import dev.sluice.internal.supervision.Invocation;
import dev.sluice.internal.text.Quantities;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.graalvm.polyglot.HostAccess;
import org.graalvm.polyglot.Value;
import org.jspecify.annotations.Nullable;

/** What invoke.js asks of Java about one invocation. It is public only so that the engine can call it. */
public final class InvocationHost {
    private static final int MAX_REPLY_BYTES = 8 << 20;
    private static final int MAX_HEADER_BYTES = 64 * 1024;
    private static final int MAX_REASON_LENGTH = 1000;

    private final Realm realm;
    private final Invocation invocation;
    private final List<Header> headers = new ArrayList<>();
    private int headerBytes;

    InvocationHost(Realm realm, Invocation invocation) {
        this.realm = realm;
        this.invocation = invocation;
    }

    @HostAccess.Export
    public Object message() {
        return realm.values().parse(((Event.Message) invocation.event()).body(), invocation);
    }

    /** Null for a job that format 1 stored, which did not keep it. */
    @HostAccess.Export
    public @Nullable String timetoken() {
        long timetoken = ((Event.Message) invocation.event()).timetoken();
        return timetoken == 0 ? null : Long.toString(timetoken);
    }

    @HostAccess.Export
    public int attempt() {
        return ((Event.Message) invocation.event()).attempt();
    }

    @HostAccess.Export
    public Object window() {
        Event.ClosedWindow window = (Event.ClosedWindow) invocation.event();
        Json members = JsonOutput.object(out -> {
            JsonOutput.writeJsonField(out, "key", window.key());
            out.writeNumberField("start", window.start());
            out.writeNumberField("end", window.end());
            out.writeNumberField("part", window.part());
            out.writeBooleanField("last", window.last());
            out.writeNumberField("attempt", window.attempt());
            JsonOutput.writeJsonField(out, "messages", Json.trusted(window.messages()));
        });
        return realm.values().parse(members, invocation);
    }

    @HostAccess.Export
    public String bodyText() {
        try {
            return RequestContent.text(request(), this::warn);
        } catch (ModuleException e) {
            throw toThrow(e);
        }
    }

    @HostAccess.Export
    public Value bodyBytes() {
        return realm.values().bytes(request().body());
    }

    @HostAccess.Export
    public Value inflatedBytes() {
        try {
            return realm.values().bytes(RequestContent.inflated(request()));
        } catch (ModuleException e) {
            throw toThrow(e);
        }
    }

    /** If the body {@code mayBeEmpty}, an empty one is read as an empty object. */
    @HostAccess.Export
    public Object bodyJson(boolean mayBeEmpty) {
        try {
            return mayBeEmpty && request().body().length == 0
                    ? realm.values().newObject()
                    : realm.values().parse(RequestContent.json(request()), invocation);
        } catch (ModuleException e) {
            throw toThrow(e);
        }
    }

    @HostAccess.Export
    public String workerUrl() {
        return WorkerRequests.url(request());
    }

    @HostAccess.Export
    public Object workerHeaders() {
        return realm.values().parse(WorkerRequests.headers(request()), invocation);
    }

    /** The query string, the headers and the client, as JSON. */
    @HostAccess.Export
    public String details() {
        Event event = invocation.event();
        Sender sender = event.sender();
        return JsonOutput.object(out -> {
                    JsonOutput.writeMapField(out, "params", sender.params());
                    JsonOutput.writeMapField(
                            out, "headers", event instanceof Event.Request request ? request.headers() : Map.of());
                    out.writeObjectFieldStart("meta");
                    out.writeStringField("clientip", sender.address());
                    out.writeStringField("origin", sender.origin());
                    out.writeStringField("useragent", sender.userAgent());
                    out.writeEndObject();
                })
                .toString();
    }

    @HostAccess.Export
    public void passed() {
        decide(Outcome.Passed.UNCHANGED);
    }

    /** Passes an editable message; {@code message} counts only if the script {@code touched} it. */
    @HostAccess.Export
    public void passedEdited(String channel, boolean touched, Value message) {
        Event.Message original = (Event.Message) invocation.event();
        String rerouted = channel.equals(original.channel()) ? null : channel;
        if (!touched) {
            decide(new Outcome.Passed(null, rerouted));
            return;
        }
        try {
            Json edited = realm.values().toJson(message, "message", invocation);
            if (edited == null) {
                decide(new Failed(Cause.BAD_RESULT, "it left request.message with no JSON value"));
            } else if (MessageEdits.isUnchanged(original.body(), edited)) {
                decide(new Outcome.Passed(null, rerouted));
            } else if (edited.bytes().length > SizeLimits.MAX_MESSAGE_BYTES) {
                decide(tooLarge("the message", SizeLimits.MAX_MESSAGE_BYTES));
            } else {
                decide(new Outcome.Passed(edited, rerouted));
            }
        } catch (JsonSyntaxException e) {
            decide(new Failed(Cause.BAD_RESULT, "in the message it made, " + e.problem()));
        } catch (UnawaitedPromise e) {
            decide(new Failed(Cause.BAD_RESULT, String.valueOf(e.getMessage())));
        }
    }

    @HostAccess.Export
    public void aborted(String reason) {
        decide(new Outcome.Aborted(reason.substring(0, Math.min(reason.length(), MAX_REASON_LENGTH))));
    }

    /** Adds a header to the reply that follows. invoke.js has checked it. */
    @HostAccess.Export
    public void header(String name, String value) {
        headerBytes += name.length() + value.length();
        if (headerBytes > MAX_HEADER_BYTES) {
            decide(tooLarge("the reply's headers", MAX_HEADER_BYTES));
        } else {
            headers.add(new Header(name, value));
        }
    }

    @HostAccess.Export
    public void sendText(int status, String text) {
        send(status, text.getBytes(UTF_8), "text/plain; charset=utf-8");
    }

    @HostAccess.Export
    public void sendBytes(int status, Value bytes) {
        send(status, realm.values().bytesOf(bytes), "application/octet-stream");
    }

    @HostAccess.Export
    public void sendJson(int status, Value value) {
        try {
            send(status, realm.values().toJsonBytes(value, "response.send: body", invocation), "application/json");
        } catch (UnawaitedPromise e) {
            throw toThrow(e);
        }
    }

    private void send(int status, byte[] body, String defaultType) {
        if (body.length > 0
                && headers.stream().noneMatch(header -> header.name().equalsIgnoreCase("content-type"))) {
            headers.add(new Header("content-type", defaultType));
        }
        decide(
                body.length > MAX_REPLY_BYTES
                        ? tooLarge("the reply", MAX_REPLY_BYTES)
                        : new Outcome.Responded(status, List.copyOf(headers), body));
    }

    @HostAccess.Export
    public void threw(String message, String stack) {
        decide(realm.scripts().failure(message, stack));
    }

    @HostAccess.Export
    public void returnedWithoutVerdict() {
        invocation.returnedWithoutVerdict();
        realm.noteDecided(invocation);
    }

    private void warn(String text) {
        invocation.ports().log().write(Log.Level.WARN, text);
    }

    private Event.Request request() {
        return (Event.Request) invocation.event();
    }

    private RuntimeException toThrow(ModuleException refusal) {
        return realm.values()
                .error(refusal.errorName(), String.valueOf(refusal.getMessage()))
                .throwException();
    }

    private static Failed tooLarge(String what, int limit) {
        return new Failed(Cause.BAD_RESULT, "it made " + what + " larger than " + Quantities.formatBytes(limit));
    }

    private void decide(Outcome outcome) {
        invocation.decide(outcome);
        realm.noteDecided(invocation);
    }
}
