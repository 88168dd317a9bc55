package dev.sluice.internal.http;

import dev.sluice.api.Json;
import dev.sluice.api.JsonSyntaxException;
import dev.sluice.internal.memory.MemoryAccount;
import dev.sluice.internal.text.ContentEncodings;
import dev.sluice.internal.text.EncodingException;
import dev.sluice.internal.text.Encodings;
import dev.sluice.internal.text.Quantities;
import io.netty.channel.ChannelConfig;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpHeaders;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.ext.web.RoutingContext;
import java.io.IOException;
import java.nio.charset.Charset;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Reads a request's body, up to a limit and if there is room for it. It is never form-decoded, whatever its content type says. */
public final class RequestBodies {
    /** A client that is still sending misses the refusal if the connection closes, so this much more is thrown away. */
    private static final long MAX_DISCARDED_BYTES = 64 << 20;

    /** Refused bodies that are still arriving. They share a bounded rate, so that they cannot fill the event loops. */
    private static final AtomicInteger DISCARDING = new AtomicInteger();

    /** With a read of up to 64 KiB each time, about 130 MB a second. */
    private static final int DISCARDING_READS_PER_MILLI = 2;

    /** A body up to this size is part of what a connection costs anyway. */
    private static final int UNRESERVED_BYTES = 1 << 10;

    /** What a request costs in objects while its body is awaited. */
    private static final int OVERHEAD_BYTES = 4 << 10;

    private final RoutingContext routing;
    private final int limit;
    private @Nullable Buffer body;
    private MemoryAccount.@Nullable Reservation room;
    private long reserved;
    private long received;
    private boolean refused;

    private RequestBodies(RoutingContext routing, int limit) {
        this.routing = routing;
        this.limit = limit;
    }

    public static void read(RoutingContext routing, int limit, Consumer<byte[]> then) {
        new RequestBodies(routing, limit).start(then);
    }

    /** Reads a body that may be compressed. The limit holds both for what is sent and for what it inflates to. */
    public static void readInflated(RoutingContext routing, int limit, Consumer<byte[]> then) {
        String encoding = routing.request().getHeader(HttpHeaders.CONTENT_ENCODING);
        RequestBodies reader = new RequestBodies(routing, limit);
        reader.start(encoding == null ? then : body -> reader.inflateOnWorker(body, encoding, then));
    }

    private void inflateOnWorker(byte[] sent, String encoding, Consumer<byte[]> then) {
        MemoryAccount.Reservation more = newRoom();
        CompletableFuture<byte[]> inflated = CompletableFuture.supplyAsync(
                () -> {
                    byte[] bytes = inflate(sent, encoding, limit);
                    if (!more.tryGrow(bytes.length)) {
                        throw ApiError.noRoomFor("this body");
                    }
                    return bytes;
                },
                Capacity.of(routing).workers());
        Replies.whenDone(routing, Replies.cancelledOnLeaving(routing, inflated), then);
    }

    private static byte[] inflate(byte[] body, String encoding, int limit) {
        try {
            byte[] inflated = ContentEncodings.inflate(body, encoding, limit);
            if (inflated == null) {
                throw new ApiError(
                        415, "unsupported_encoding", "Content-Encoding may be gzip or deflate, not " + encoding);
            } else if (inflated.length > limit) {
                throw new ApiError(413, "too_large", "the body inflates to more than " + Quantities.formatBytes(limit));
            }
            return inflated;
        } catch (IOException e) {
            throw ApiError.badRequest("the body is not valid " + encoding);
        }
    }

    /** A body as text, from the encoding that it marks or declares. */
    static byte[] toUtf8(byte[] body, @Nullable Charset declared) {
        try {
            return Encodings.toUtf8(body, declared);
        } catch (EncodingException e) {
            throw new ApiError(400, "invalid_json", "the body is not text: " + e.getMessage());
        }
    }

    /** A body as one JSON value, in the encoding that it marks or declares. */
    public static Json toJson(HttpServerRequest request, byte[] body) {
        try {
            return Json.parse(Encodings.toUtf8(body, declaredCharset(request)));
        } catch (EncodingException | JsonSyntaxException e) {
            String problem = String.valueOf(e.getMessage());
            String hint = problem.contains("not valid UTF-8")
                    ? "; send UTF-8, or name the encoding as in Content-Type: application/json; charset=windows-1252"
                    : "";
            throw new ApiError(400, "invalid_json", "the body is not JSON: " + problem + hint);
        }
    }

    static @Nullable Charset declaredCharset(HttpServerRequest request) {
        String declared = ContentEncodings.charsetName(request.getHeader(HttpHeaders.CONTENT_TYPE));
        if (declared == null) {
            return null;
        }
        Charset charset = Charset.forName(declared, null);
        if (charset == null) {
            throw new ApiError(415, "unsupported_encoding", "the charset '" + declared + "' is not known");
        }
        return charset;
    }

    private void start(Consumer<byte[]> then) {
        HttpServerRequest request = routing.request();
        String length = request.getHeader(HttpHeaders.CONTENT_LENGTH);
        if (request.isEnded()) {
            then.accept(alreadyRead(length));
            return;
        }
        boolean awaitsGoAhead = "100-continue".equalsIgnoreCase(request.getHeader(HttpHeaders.EXPECT));
        ApiError refusal = length == null ? null : makeRoom(Long.parseLong(length));
        if (refusal != null) {
            if (awaitsGoAhead) {
                routing.response().putHeader(HttpHeaders.CONNECTION, HttpHeaders.CLOSE);
            }
            refuse(refusal);
        } else if (awaitsGoAhead) {
            routing.response().writeContinue();
        }
        request.handler(this::add).endHandler(_ -> {
            if (!refused) {
                byte[] whole = body == null ? new byte[0] : body.getBytes();
                body = null;
                Replies.guarded(routing, () -> then.accept(whole));
            }
        });
        // An embedder's handler may have paused it.
        request.resume();
    }

    /** What an embedder's handlers have left of a body that ended before Sluice's routes were reached. */
    private byte[] alreadyRead(@Nullable String length) {
        Buffer kept = routing.body().buffer();
        boolean hadBody = length == null
                ? routing.request().headers().contains(HttpHeaders.TRANSFER_ENCODING)
                : !length.equals("0");
        if (kept == null && hadBody) {
            throw new ApiError(
                    500,
                    "internal",
                    "a handler in front of Sluice's routes let the body go by; it must pause the request");
        } else if (kept != null && kept.length() > limit) {
            throw tooLarge();
        }
        return kept == null ? new byte[0] : kept.getBytes();
    }

    private void add(Buffer chunk) {
        received += chunk.length();
        ApiError refusal = refused ? null : makeRoom(received);
        if (received > limit + MAX_DISCARDED_BYTES) {
            Sockets.abort(routing.request());
        } else if (refusal != null) {
            refuse(refusal);
        } else if (refused) {
            slowDown();
        } else if (body != null) {
            body.appendBuffer(chunk);
        } else {
            // A body of a stated length gets its whole buffer at once.
            body = reserved > chunk.length() ? Buffer.buffer((int) reserved).appendBuffer(chunk) : chunk;
        }
    }

    /** Gives the refusal if a body of this size cannot be taken. The room is kept until the request has been answered. */
    private @Nullable ApiError makeRoom(long size) {
        if (size > limit) {
            return tooLarge();
        } else if (size <= Math.max(reserved, UNRESERVED_BYTES)) {
            return null;
        } else if (room == null) {
            room = newRoom();
        }
        boolean grown = room.tryGrow(size - reserved + (reserved == 0 ? OVERHEAD_BYTES : 0));
        reserved = size;
        return grown ? null : ApiError.noRoomFor("this body");
    }

    /** Empty at first, and closed when the request is over. */
    private MemoryAccount.Reservation newRoom() {
        MemoryAccount.Reservation empty =
                Capacity.holderFor(routing, MemoryAccount.Use.REQUESTS).charge(0);
        Replies.whenOver(routing, empty::close);
        return empty;
    }

    private void refuse(ApiError refusal) {
        refused = true;
        body = null;
        routing.fail(refusal);
    }

    private void slowDown() {
        if (Sockets.isShared(routing.request())) {
            return;
        }
        ChannelConfig socket = Sockets.of(routing.request().connection()).config();
        if (socket.isAutoRead()) {
            socket.setAutoRead(false);
            routing.vertx().setTimer(Math.ceilDiv(DISCARDING.incrementAndGet(), DISCARDING_READS_PER_MILLI), _ -> {
                DISCARDING.decrementAndGet();
                socket.setAutoRead(true);
            });
        }
    }

    private ApiError tooLarge() {
        return new ApiError(413, "too_large", "the body is larger than " + Quantities.formatBytes(limit));
    }
}
