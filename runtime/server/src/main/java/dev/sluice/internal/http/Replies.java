package dev.sluice.internal.http;

import dev.sluice.api.Json;
import dev.sluice.internal.memory.Held;
import dev.sluice.internal.memory.MemoryAccount;
import dev.sluice.internal.memory.MemoryAccount.Reservation;
import dev.sluice.internal.text.Quantities;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.vertx.core.Context;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpHeaders;
import io.vertx.core.http.HttpServerResponse;
import io.vertx.core.internal.buffer.BufferInternal;
import io.vertx.ext.web.RoutingContext;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Ways to answer that every route needs. */
public final class Replies {
    private static final CharSequence APPLICATION_JSON = HttpHeaders.createOptimized("application/json");

    /** The system's own buffer takes a reply up to this size at once. */
    private static final int SMALL_BYTES = 16 << 10;

    private Replies() {}

    /** For a reply that is small, or that only an administrator can ask for. */
    public static void json(HttpServerResponse response, Json body) {
        response.putHeader(HttpHeaders.CONTENT_TYPE, APPLICATION_JSON).end(Buffer.buffer(body.bytes()));
    }

    public static void asJson(RoutingContext routing) {
        routing.response().putHeader(HttpHeaders.CONTENT_TYPE, APPLICATION_JSON);
    }

    /**
     * Finds room for a reply of any size, before anything is put into the response.
     *
     * @throws ApiError if there is none
     */
    public static Body admit(RoutingContext routing, byte[] body) {
        return admit(routing, Unpooled.wrappedBuffer(body));
    }

    static Body admit(RoutingContext routing, ByteBuf body) {
        int length = body.readableBytes();
        if (length <= SMALL_BYTES) {
            return new Body(routing, body, null);
        }
        Reservation room = Capacity.holderFor(routing, MemoryAccount.Use.WRITES).tryReserve(length);
        if (room == null) {
            throw ApiError.noRoomFor("a reply of " + Quantities.formatBytes(length));
        }
        return new Body(routing, body, room);
    }

    /** For a reply that there was room for while it was gathered. */
    public static Body admitted(RoutingContext routing, byte[] body) {
        return new Body(
                routing,
                Unpooled.wrappedBuffer(body),
                body.length <= SMALL_BYTES
                        ? null
                        : Capacity.holderFor(routing, MemoryAccount.Use.WRITES).charge(body.length));
    }

    /** A reply's body, which keeps its room until the client has read it or gone. */
    public static final class Body {
        private final RoutingContext routing;
        private final Buffer bytes;
        private final @Nullable Reservation room;

        private Body(RoutingContext routing, ByteBuf bytes, @Nullable Reservation room) {
            this.routing = routing;
            this.bytes = BufferInternal.buffer(bytes);
            this.room = room;
            if (room != null) {
                whenOver(routing, room::close);
            }
        }

        public void send() {
            HttpServerResponse response = routing.response();
            if (room == null) {
                response.end(bytes);
                return;
            }
            response.putHeader(HttpHeaders.CONTENT_LENGTH, Integer.toString(bytes.length()));
            var _ = Outflow.of(routing).write(response, bytes).thenRun(() -> {
                if (!response.closed()) {
                    response.end();
                }
            });
        }
    }

    /** Runs {@code action} once the reply has ended or the client has left, which may be now. */
    public static void whenOver(RoutingContext routing, Runnable action) {
        if (routing.response().closed() || routing.response().ended()) {
            action.run();
        } else {
            routing.addEndHandler(_ -> action.run());
        }
    }

    /** Gives {@code work} back, to be cancelled if the client leaves before it is done. */
    public static <T> CompletableFuture<T> cancelledOnLeaving(RoutingContext routing, CompletableFuture<T> work) {
        if (!work.isDone()) {
            whenOver(routing, () -> work.cancel(false));
        }
        return work;
    }

    /** Answers with JSON made from what is being read, which stops if the client leaves. A worker encodes a large one. */
    public static <T> void jsonOf(
            RoutingContext routing, CompletableFuture<Held<T>> reading, Function<T, Json> encode) {
        // The handler must not keep the page, which a stalled reader would then hold twice.
        AtomicReference<Runnable> abandon = new AtomicReference<>(() -> {
            reading.cancel(false);
            var _ = reading.thenAccept(held -> held.room().close());
        });
        whenOver(routing, () -> abandon.get().run());
        Executor workers = Capacity.of(routing).workers();
        CompletableFuture<Held<Json>> encoded = reading.thenCompose(held -> CompletableFuture.supplyAsync(
                () -> new Held<>(encode.apply(held.value()), held.room()),
                held.room().bytes() <= SMALL_BYTES ? Runnable::run : workers));
        whenDone(routing, encoded, held -> {
            asJson(routing);
            Body body = admitted(routing, held.value().bytes());
            abandon.getAndSet(() -> {}).run();
            body.send();
        });
    }

    /** Goes on with a result back on the request's event loop, unless the client has left. A failure fails the route. */
    public static <T> void whenDone(RoutingContext routing, CompletableFuture<T> result, Consumer<T> reply) {
        Context eventLoop = routing.vertx().getOrCreateContext();
        var _ = result.whenComplete((value, failure) -> eventLoop.runOnContext(_ -> {
            if (routing.response().closed()) {
                return;
            } else if (failure != null) {
                routing.fail(failure);
            } else {
                guarded(routing, () -> reply.accept(value));
            }
        }));
    }

    /** Does blocking work on a worker thread, and goes on as {@link #whenDone} does. */
    public static <T> void afterBlocking(RoutingContext routing, Supplier<T> work, Consumer<T> reply) {
        Executor worker = task -> routing.vertx().executeBlocking(Executors.callable(task), false);
        whenDone(routing, CompletableFuture.supplyAsync(work, worker), reply);
    }

    /** Answers an administrator with JSON that takes too long to make on an event loop. */
    public static void jsonAfterBlocking(RoutingContext routing, Supplier<Json> work) {
        afterBlocking(routing, work, reply -> json(routing.response(), reply));
    }

    /** Outside a route's own handler, the router does not see what is thrown. This shows it. */
    static void guarded(RoutingContext routing, Runnable step) {
        try {
            step.run();
        } catch (RuntimeException e) {
            routing.fail(e);
        }
    }
}
