package dev.sluice.internal.http.pubnub;

import dev.sluice.api.Json;
import dev.sluice.internal.access.KeySet;
import dev.sluice.internal.http.ApiError;
import dev.sluice.internal.http.Callers;
import dev.sluice.internal.http.Failures;
import dev.sluice.internal.json.JsonOutput;
import io.vertx.core.http.HttpMethod;
import io.vertx.ext.web.Route;
import io.vertx.ext.web.Router;
import io.vertx.ext.web.RoutingContext;
import java.util.function.Consumer;

/** Adds routes that check the keys in their paths, and that fail in the form their clients expect. */
final class Endpoints {
    /** Answers a request that failed. The status is already set. */
    @FunctionalInterface
    interface ErrorForm {
        void send(RoutingContext routing, ApiError error);
    }

    private final Router router;
    private final Callers callers;
    private final ErrorForm errorForm;

    Endpoints(Router router, Callers callers, ErrorForm errorForm) {
        this.router = router;
        this.callers = callers;
        this.errorForm = errorForm;
    }

    /** The form of error that all but the publishing routes have. */
    static ErrorForm errorsOf(String service) {
        return (routing, error) -> PubnubCall.send(routing, describe(service, error));
    }

    static Json describe(String service, ApiError error) {
        return JsonOutput.object(out -> {
            out.writeNumberField("status", error.status());
            out.writeBooleanField("error", true);
            out.writeStringField("message", error.getMessage());
            out.writeStringField("service", service);
        });
    }

    void get(String path, Consumer<PubnubCall> handler) {
        add(HttpMethod.GET, path, handler);
    }

    void add(HttpMethod method, String path, Consumer<PubnubCall> handler) {
        add(router.route(method, path), routing -> {
            checkKey(routing, "pub", callers.access().keys().publish(), "Invalid Publish Key");
            checkKey(routing, "sub", callers.access().keys().subscribe(), "Invalid Subscribe Key");
            handler.accept(new PubnubCall(routing, callers));
        });
    }

    /** Answers everything under {@code prefix} that no earlier route has taken. */
    void refuse(String prefix, String what) {
        add(router.route(prefix + "/*"), _ -> {
            throw new ApiError(501, "not_supported", "not supported: Sluice has no " + what);
        });
    }

    private void add(Route route, Consumer<RoutingContext> handler) {
        route.handler(handler::accept).failureHandler(routing -> {
            if (routing.response().headWritten() || routing.response().closed()) {
                routing.next();
                return;
            }
            ApiError cause = Failures.of(routing);
            // The protocol has one status for every refusal of access.
            ApiError error =
                    cause.status() == 401 ? new ApiError(403, "forbidden", String.valueOf(cause.getMessage())) : cause;
            routing.response().setStatusCode(error.status());
            if (error.status() == 503) {
                routing.response().putHeader("retry-after", "1");
            }
            errorForm.send(routing, error);
        });
    }

    private static void checkKey(RoutingContext routing, String name, String expected, String refusal) {
        String given = routing.pathParam(name);
        if (given != null && !KeySet.same(given, expected)) {
            throw ApiError.badRequest(refusal);
        }
    }
}
