package dev.sluice.internal.http.pubnub;

import dev.sluice.api.Json;
import dev.sluice.api.port.Grants.Permission;
import dev.sluice.api.port.Publisher;
import dev.sluice.internal.http.ApiError;
import dev.sluice.internal.http.Replies;
import dev.sluice.internal.http.RequestBodies;
import dev.sluice.internal.http.Requests;
import dev.sluice.internal.json.JsonOutput;
import dev.sluice.internal.pipeline.Receipt;
import dev.sluice.internal.pipeline.Refusal;
import dev.sluice.internal.pipeline.Verb;
import dev.sluice.internal.session.Session;
import io.vertx.core.http.HttpMethod;
import java.time.Duration;
import java.util.OptionalLong;

/** Publish, fire and signal. */
final class PublishRoutes {
    private static final String TARGET = "/:pub/:sub/0/:channel/0";
    /** How many slashes come before the message in a path. */
    private static final int MESSAGE_SEGMENT = 7;
    /** What a ttl of 0, "for ever", comes to. */
    private static final long MAX_TTL_HOURS = 100 * 365 * 24;

    void addTo(Endpoints endpoints) {
        endpoints.get("/publish" + TARGET + "/*", call -> send(call, verb(call), inPath(call)));
        endpoints.add(HttpMethod.POST, "/publish" + TARGET, this::post);
        endpoints.get("/signal" + TARGET + "/*", call -> send(call, Verb.SIGNAL, inPath(call)));
    }

    static Json refusal(ApiError error, long now) {
        return outcome(0, String.valueOf(error.getMessage()), now);
    }

    private void post(PubnubCall call) {
        // Refuses a caller before the body is read.
        call.caller().require(Permission.WRITE, call.path("channel"));
        RequestBodies.readInflated(
                call.routing(),
                Payloads.MAX_BYTES,
                body -> send(
                        call, verb(call), RequestBodies.toJson(call.routing().request(), body)));
    }

    private void send(PubnubCall call, Verb verb, Json message) {
        Session.ChannelWriter writer = call.session().writerTo(call.path("channel"));
        call.reply(
                Replies.cancelledOnLeaving(call.routing(), writer.send(verb, message, options(call))),
                receipt -> switch (receipt) {
                    case Receipt.Accepted accepted -> outcome(1, "Sent", accepted.timetoken());
                    case Refusal refusal -> {
                        // The SDKs take 400, and no other status, for a message that is at fault.
                        ApiError error = ApiError.of(refusal);
                        throw error.status() == 422 ? ApiError.badRequest(refusal.message()) : error;
                    }
                });
    }

    /** The router's own path is normalised, which would change a message with // or /../ in it. */
    private static Json inPath(PubnubCall call) {
        String[] segments = Requests.rawPath(call.routing()).split("/", MESSAGE_SEGMENT + 1);
        return Payloads.ofPath(segments.length > MESSAGE_SEGMENT ? segments[MESSAGE_SEGMENT] : "");
    }

    private static Verb verb(PubnubCall call) {
        return call.flag("norep") && !isStored(call) ? Verb.FIRE : Verb.PUBLISH;
    }

    private static boolean isStored(PubnubCall call) {
        return !call.param("store").equals("0") && !call.param("store").equalsIgnoreCase("false");
    }

    private static Publisher.Options options(PubnubCall call) {
        Publisher.Options options =
                call.json("meta").map(Publisher.Options.NONE::withMeta).orElse(Publisher.Options.NONE);
        OptionalLong ttl = call.wholeNumber("ttl");
        if (ttl.isPresent()) {
            long hours = ttl.getAsLong() == 0 ? MAX_TTL_HOURS : Math.min(ttl.getAsLong(), MAX_TTL_HOURS);
            options = options.withRetention(Duration.ofHours(hours));
        }
        return isStored(call) ? options : options.withoutHistory();
    }

    private static Json outcome(int code, String text, long timetoken) {
        return JsonOutput.value(out -> {
            out.writeStartArray();
            out.writeNumber(code);
            out.writeString(text);
            out.writeString(Long.toString(timetoken));
            out.writeEndArray();
        });
    }
}
