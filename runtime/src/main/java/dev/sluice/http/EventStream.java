package dev.sluice.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.api.Json;
import dev.sluice.channels.Delivery;
import dev.sluice.channels.Hub;
import dev.sluice.channels.Subscriber;
import dev.sluice.channels.Subscription;
import dev.sluice.names.ChannelPattern;
import dev.sluice.store.Entry;
import dev.sluice.text.JsonOutput;
import io.vertx.core.Context;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpServerResponse;
import io.vertx.ext.web.RoutingContext;
import java.util.List;
import java.util.OptionalLong;
import java.util.function.Function;

/** A subscription as server-sent events. */
final class EventStream implements Subscriber {
    /** Often enough that proxies do not take the connection for idle. */
    private static final long HEARTBEAT_MILLIS = 15_000;

    private static final Function<Entry, byte[]> AS_EVENT = EventStream::encode;

    private final HttpServerResponse response;

    private EventStream(HttpServerResponse response) {
        this.response = response;
    }

    static void open(RoutingContext routing, Hub hub, ChannelPattern channels, OptionalLong cursor) {
        HttpServerResponse response = routing.response()
                .setChunked(true)
                .putHeader("content-type", "text/event-stream")
                .putHeader("cache-control", "no-store")
                .putHeader("x-accel-buffering", "no");
        Context eventLoop = routing.vertx().getOrCreateContext();
        Subscription subscription = hub.subscribe(
                channels, cursor, task -> eventLoop.runOnContext(_ -> task.run()), new EventStream(response));
        long heartbeat = routing.vertx().setPeriodic(HEARTBEAT_MILLIS, _ -> {
            if (!response.writeQueueFull()) {
                response.write(":\n\n");
            }
        });
        response.drainHandler(_ -> subscription.resume());
        routing.addEndHandler(_ -> {
            subscription.close();
            routing.vertx().cancelTimer(heartbeat);
        });
        // A client that has the headers misses nothing that is published from then on.
        response.write(": subscribed\n\n");
    }

    private static byte[] encode(Entry entry) {
        Json data = JsonOutput.object(out -> Entries.writeMembers(out, entry, Json::onOneLine));
        return ("id: " + entry.timetoken() + "\ndata: " + data + "\n\n").getBytes(UTF_8);
    }

    @Override
    public boolean deliver(List<Delivery> deliveries) {
        Buffer events = Buffer.buffer();
        deliveries.forEach(delivery -> events.appendBytes(delivery.encoded(AS_EVENT)));
        response.write(events);
        return !response.writeQueueFull();
    }

    @Override
    public void ended(Ending reason) {
        response.reset();
    }
}
