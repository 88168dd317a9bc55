package dev.sluice.internal.http.pubnub;

import dev.sluice.api.Json;
import dev.sluice.api.port.Grants.Permission;
import dev.sluice.api.port.Publisher;
import dev.sluice.internal.http.ApiError;
import dev.sluice.internal.http.RequestBodies;
import dev.sluice.internal.json.JsonOutput;
import dev.sluice.internal.pipeline.Pipeline;
import dev.sluice.internal.pipeline.Publication;
import dev.sluice.internal.pipeline.Receipt;
import dev.sluice.internal.pipeline.Refusal;
import dev.sluice.internal.pipeline.Verb;
import io.vertx.core.http.HttpMethod;
import java.time.Duration;
import java.util.Objects;
import java.util.OptionalLong;

/** Publish, fire and signal. */
final class PublishRoutes {
    private static final String TARGET = "/:pub/:sub/0/:channel/0";
    /** How many slashes come before the message in a path. */
    private static final int MESSAGE_SEGMENT = 7;
    /** What a ttl of 0, "for ever", comes to. */
    private static final long MAX_TTL_HOURS = 100 * 365 * 24;

    private final Pipeline pipeline;

    PublishRoutes(Pipeline pipeline) {
        this.pipeline = pipeline;
    }

    void addTo(Endpoints endpoints) {
        endpoints.get("/publish" + TARGET + "/*", exchange -> send(exchange, verb(exchange), inPath(exchange)));
        endpoints.add(HttpMethod.POST, "/publish" + TARGET, this::post);
        endpoints.get("/signal" + TARGET + "/*", exchange -> send(exchange, Verb.SIGNAL, inPath(exchange)));
    }

    static Json refusal(ApiError error, long now) {
        return outcome(0, String.valueOf(error.getMessage()), now);
    }

    private void post(PubnubCall exchange) {
        exchange.caller().require(Permission.WRITE, exchange.path("channel"));
        RequestBodies.readInflated(
                exchange.routing(),
                Payloads.MAX_BYTES,
                body -> send(
                        exchange,
                        verb(exchange),
                        RequestBodies.toJson(exchange.routing().request(), body)));
    }

    private void send(PubnubCall exchange, Verb verb, Json message) {
        exchange.caller().require(Permission.WRITE, exchange.path("channel"));
        Publication publication =
                new Publication(verb, exchange.path("channel"), message, options(exchange), exchange.sender());
        exchange.reply(pipeline.publish(publication), receipt -> switch (receipt) {
            case Receipt.Accepted accepted -> outcome(1, "Sent", accepted.timetoken());
            case Refusal refusal -> {
                // The SDKs take 400, and no other status, for a message that is at fault.
                ApiError error = ApiError.of(refusal);
                throw error.status() == 422 ? ApiError.badRequest(refusal.message()) : error;
            }
        });
    }

    /** The router's own path is normalised, which would change a message with // or /../ in it. */
    private static Json inPath(PubnubCall exchange) {
        String[] segments =
                Objects.requireNonNull(exchange.routing().request().path()).split("/", MESSAGE_SEGMENT + 1);
        return Payloads.ofPath(segments.length > MESSAGE_SEGMENT ? segments[MESSAGE_SEGMENT] : "");
    }

    private static Verb verb(PubnubCall exchange) {
        return exchange.flag("norep") && !isStored(exchange) ? Verb.FIRE : Verb.PUBLISH;
    }

    private static boolean isStored(PubnubCall exchange) {
        return !exchange.param("store").equals("0") && !exchange.param("store").equalsIgnoreCase("false");
    }

    private static Publisher.Options options(PubnubCall exchange) {
        Publisher.Options options =
                exchange.json("meta").map(Publisher.Options.NONE::withMeta).orElse(Publisher.Options.NONE);
        OptionalLong ttl = exchange.wholeNumber("ttl");
        if (ttl.isPresent()) {
            long hours = ttl.getAsLong() == 0 ? MAX_TTL_HOURS : Math.min(ttl.getAsLong(), MAX_TTL_HOURS);
            options = options.withRetention(Duration.ofHours(hours));
        }
        return isStored(exchange) ? options : options.withoutHistory();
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
