package dev.sluice.internal.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.internal.channels.Delivery;
import dev.sluice.internal.json.JsonOutput;
import dev.sluice.internal.session.Feed;
import dev.sluice.internal.session.FilterTooCostly;
import dev.sluice.internal.session.Interest;
import dev.sluice.internal.session.Session;
import dev.sluice.internal.session.Transport;
import dev.sluice.internal.store.Entry;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpServerResponse;
import io.vertx.ext.web.RoutingContext;
import java.util.List;
import java.util.OptionalLong;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;

/** A subscription as server-sent events. */
final class EventStream implements Transport {
    /** Often enough that proxies do not take the connection for idle. */
    static final long HEARTBEAT_MILLIS = 15_000;

    private static final Function<Entry, byte[]> AS_EVENT = EventStream::encode;

    private final RoutingContext routing;
    private final HttpServerResponse response;
    private final Outflow outflow;
    private final boolean hasCursor;

    private EventStream(RoutingContext routing, boolean hasCursor) {
        this.routing = routing;
        this.response = routing.response();
        this.outflow = Outflow.of(routing);
        this.hasCursor = hasCursor;
    }

    static void open(RoutingContext routing, Session session, Interest interest, OptionalLong cursor) {
        EventStream stream = new EventStream(routing, cursor.isPresent());
        Feed feed = session.feed(interest, DeliveryQueue.of(routing.vertx().getOrCreateContext()), stream);
        long heartbeat = routing.vertx().setPeriodic(HEARTBEAT_MILLIS, _ -> stream.beat());

        routing.addEndHandler(_ -> {
            feed.close();
            routing.vertx().cancelTimer(heartbeat);
        });
        feed.open(cursor);
    }

    private void beat() {
        if (response.headWritten() && !response.writeQueueFull()) {
            response.write(":\n\n");
        }
    }

    private static byte[] encode(Entry entry) {
        return ("id: " + entry.timetoken() + "\ndata: " + EntryJson.onOneLine(entry) + "\n\n").getBytes(UTF_8);
    }

    /** An id with no data is no event, but a browser resumes from it even if it is cut off before the first message. */
    @Override
    public void opened(long cursor) {
        response.setChunked(true)
                .putHeader("content-type", "text/event-stream")
                .putHeader("cache-control", "no-store")
                .putHeader("x-accel-buffering", "no")
                .write(hasCursor ? ": subscribed\n\n" : ": subscribed\nid: " + cursor + "\n\n");
    }

    @Override
    public Kind kind() {
        return Kind.SSE;
    }

    @Override
    public CompletableFuture<?> send(List<Delivery> deliveries) {
        int length = 0;
        for (Delivery delivery : deliveries) {
            length += delivery.encoded(AS_EVENT).length;
        }
        Buffer events = Buffer.buffer(length);
        deliveries.forEach(delivery -> events.appendBytes(delivery.encoded(AS_EVENT)));
        return outflow.write(response, events);
    }

    @Override
    public void missed(long cursor) {
        response.write("event: gap\ndata: {\"after\":\"" + cursor + "\"}\n\n");
    }

    @Override
    public void failed(Throwable reason) {
        if (response.headWritten()) {
            // A browser comes back by itself, and must not meet the same message again.
            String id = reason instanceof FilterTooCostly costly ? "id: " + costly.timetoken() + "\n" : "";
            String event = "event: end\n" + id + "data: " + JsonOutput.object(Failures.of(reason)::writeField) + "\n\n";
            // What a reader has not taken yet would stay in memory with nothing to account for it.
            if (outflow.isIdle()) {
                response.end(event);
            } else {
                abort();
            }
        } else {
            routing.fail(reason);
        }
    }

    @Override
    public void abort() {
        Sockets.abort(routing.request());
    }
}
