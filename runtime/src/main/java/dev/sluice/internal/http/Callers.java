package dev.sluice.internal.http;

import dev.sluice.internal.access.Access;
import dev.sluice.internal.access.Caller;
import dev.sluice.internal.sandbox.Sender;
import io.vertx.core.http.HttpHeaders;
import io.vertx.core.http.HttpServerRequest;
import java.util.LinkedHashMap;
import java.util.Map;

/** Finds who is behind a request. */
public final class Callers {
    private static final String BEARER = "Bearer ";

    private Callers() {}

    /** A browser can set no header on an EventSource or a WebSocket, so the {@code auth} parameter does too. */
    public static String credential(HttpServerRequest request) {
        String header = request.getHeader(HttpHeaders.AUTHORIZATION);
        return header != null && header.regionMatches(true, 0, BEARER, 0, BEARER.length())
                ? header.substring(BEARER.length()).strip()
                : Requests.params(request).getOrDefault("auth", "");
    }

    static Caller identify(HttpServerRequest request, Access access) {
        return access.identify(credential(request));
    }

    /** The sender as functions and subscribers see it. A caller that is bound to a user id sends as that and no other. */
    public static Sender sender(HttpServerRequest request, Caller caller) {
        Sender sender = Requests.sender(request);
        if (caller.user().isEmpty()) {
            return sender;
        }
        Map<String, String> params = new LinkedHashMap<>(sender.params());
        caller.requireUser(params.computeIfAbsent("uuid", _ -> caller.user().orElseThrow()));
        return new Sender(sender.uri(), params, sender.address(), sender.origin(), sender.userAgent());
    }
}
