package dev.sluice.internal.standard.pubnub;

import dev.sluice.api.Argument;
import dev.sluice.api.Call;
import dev.sluice.api.Exports;
import dev.sluice.api.Json;
import dev.sluice.api.SluiceModule;
import dev.sluice.api.port.Publisher;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** Channels, with the calls and replies of PubNub's module of the same name. */
public final class PubnubModule implements SluiceModule {
    private static final double MAX_TTL_HOURS = 100 * 365 * 24;

    @Override
    public String name() {
        return "pubnub";
    }

    @Override
    public void define(Exports exports) {
        exports.asyncFunction("publish", call -> send(call, Publisher.Kind.PUBLISH));
        exports.asyncFunction("fire", call -> send(call, Publisher.Kind.FIRE));
        exports.asyncFunction("signal", call -> send(call, Publisher.Kind.SIGNAL));
        exports.asyncFunction("time", PubnubModule::time);
        HistoryCalls.addTo(exports);
        PresenceCalls.addTo(exports);
        GroupCalls.addTo(exports);
        AccessCalls.addTo(exports);
        UnsupportedCalls.addTo(exports);
    }

    private static CompletableFuture<List<Object>> send(Call call, Publisher.Kind kind) {
        Argument options = call.argument(0, "options");
        String channel = options.member("channel").asString();
        Json message = options.member("message").asJson();
        return call.ports()
                .publisher()
                .send(kind, channel, message, publishOptions(options))
                .thenApply(timetoken -> List.of(1, "Sent", timetoken.toString()));
    }

    private static Publisher.Options publishOptions(Argument given) {
        Publisher.Options options = Publisher.Options.NONE;
        Argument meta = given.member("meta");
        if (!meta.isMissing()) {
            options = options.withMeta(meta.asJson());
        }
        Argument key = given.member("idempotencyKey");
        if (!key.isMissing()) {
            options = options.withIdempotencyKey(key.asString());
        }
        Argument store = given.member("storeInHistory");
        if (!store.isMissing() && !store.asBoolean()) {
            options = options.withoutHistory();
        }
        Argument ttl = given.member("ttl");
        if (!ttl.isMissing()) {
            if (!(ttl.asNumber() >= 0)) {
                throw ttl.invalid("a number of hours, or 0 for no expiry");
            }
            double hours = ttl.asNumber() == 0 ? MAX_TTL_HOURS : Math.min(ttl.asNumber(), MAX_TTL_HOURS);
            options = options.withRetention(Duration.ofSeconds((long) (hours * 3600)));
        }
        return options;
    }

    /** A number, since functions do arithmetic on it. A double holds whole milliseconds exactly. */
    private static CompletableFuture<Double> time(Call call) {
        return CompletableFuture.completedFuture(call.ports().clock().millis() * 1e4);
    }
}
