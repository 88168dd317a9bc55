package dev.sluice.internal.http;

import dev.sluice.api.ModuleException;
import dev.sluice.internal.access.Denied;
import dev.sluice.internal.names.InvalidNameException;
import dev.sluice.internal.session.FilterTooCostly;
import dev.sluice.internal.store.StoreException;
import io.netty.handler.codec.http.TooLongHttpHeaderException;
import io.netty.handler.codec.http.TooLongHttpLineException;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.ext.web.Router;
import io.vertx.ext.web.RoutingContext;
import java.util.concurrent.CompletionException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Gives every request that goes wrong, however early, an error in the native form. */
public final class Failures {
    private static final Logger LOG = LoggerFactory.getLogger(Failures.class);

    private Failures() {}

    static void handleFor(Router router) {
        router.route().failureHandler(Failures::answer);
        for (int status : new int[] {400, 404, 500}) {
            router.errorHandler(status, routing -> answer(routing, status));
        }
        router.errorHandler(405, routing -> {
            routing.response().putHeader("allow", Methods.allowedAt(router, routing.normalizedPath()));
            answer(routing, 405);
        });
    }

    /** For a request that could not be parsed. */
    static void answerInvalid(HttpServerRequest request) {
        ApiError error = switch (request.decoderResult().cause()) {
            case TooLongHttpLineException _ -> new ApiError(414, "too_large", "the URL is too long");
            case TooLongHttpHeaderException _ -> new ApiError(431, "too_large", "the headers are too large");
            case null, default -> ApiError.badRequest("the request is not valid HTTP");
        };
        error.sendTo(request.response().putHeader("connection", "close"));
        request.connection().close();
    }

    static void answer(RoutingContext routing) {
        answer(routing, routing.statusCode());
    }

    private static void answer(RoutingContext routing, int status) {
        ApiError error = toError(routing.request(), routing.failure(), status);
        if (routing.response().ended() || routing.response().closed()) {
            return;
        }
        if (routing.response().headWritten()) {
            Sockets.abort(routing.request());
        } else if (error.status() == 503 && RetryReplies.isEventSource(routing)) {
            RetryReplies.sendEmptyStream(routing, error);
        } else {
            error.sendTo(routing.response());
        }
    }

    /** Why a route failed, for a protocol that has its own form of error. */
    public static ApiError of(RoutingContext routing) {
        return toError(routing.request(), routing.failure(), routing.statusCode());
    }

    private static ApiError toError(HttpServerRequest request, @Nullable Throwable failure, int status) {
        ApiError explained = explain(failure);
        return explained != null
                ? explained
                : switch (status) {
                    case 400 -> ApiError.badRequest("the URL or the Host header is malformed");
                    case 404 ->
                        new ApiError(
                                404,
                                "not_found",
                                "there is nothing at " + request.path()
                                        + ("/".equals(request.path()) ? "; the web console is at /console" : ""));
                    case 405 -> new ApiError(405, "method_not_allowed", request.method() + " is not allowed here");
                    default -> of(failure);
                };
    }

    /** What to tell a client of a failure. One that is the server's own fault is logged instead. */
    static ApiError of(@Nullable Throwable failure) {
        ApiError explained = explain(failure);
        if (explained != null) {
            return explained;
        }
        LOG.error("A request failed", failure);
        return new ApiError(500, "internal", "internal error; the server's log has the details");
    }

    private static @Nullable ApiError explain(@Nullable Throwable failure) {
        return switch (failure) {
            case CompletionException wrapper -> explain(wrapper.getCause());
            case ApiError error -> error;
            case Denied denied
            when denied.isRecognised() -> new ApiError(403, "forbidden", String.valueOf(denied.getMessage()));
            case Denied denied -> new ApiError(401, "unauthorized", String.valueOf(denied.getMessage()));
            case InvalidNameException invalid -> new ApiError(400, "invalid_channel", invalid.getMessage());
            case FilterTooCostly costly -> new ApiError(422, "filter_too_costly", String.valueOf(costly.getMessage()));
            case StoreException store -> new ApiError(503, "unavailable", String.valueOf(store.getMessage()));
            case ModuleException refusal -> ApiError.badRequest(String.valueOf(refusal.getMessage()));
            case null, default -> null;
        };
    }
}
