package dev.sluice.internal.http;

import dev.sluice.internal.access.Access;
import dev.sluice.internal.access.Caller;
import dev.sluice.internal.session.Session;
import dev.sluice.internal.session.Sessions;
import io.vertx.core.http.HttpHeaders;
import io.vertx.core.http.HttpServerRequest;

/** Finds who is behind a request. */
public final class Callers {
    private static final String BEARER = "Bearer ";

    private final Access access;
    private final Sessions sessions;

    public Callers(Access access, Sessions sessions) {
        this.access = access;
        this.sessions = sessions;
    }

    public Access access() {
        return access;
    }

    Sessions sessions() {
        return sessions;
    }

    /** The session of whoever the request's credential names. */
    Session sessionOf(HttpServerRequest request) {
        return sessionOf(request, access.identify(credential(request)));
    }

    public Session sessionOf(HttpServerRequest request, Caller caller) {
        return sessions.open(caller, Requests.sender(request));
    }

    /** A browser can set no header on an EventSource or a WebSocket, so the {@code auth} parameter does too. */
    public static String credential(HttpServerRequest request) {
        String header = request.getHeader(HttpHeaders.AUTHORIZATION);
        return header != null && header.regionMatches(true, 0, BEARER, 0, BEARER.length())
                ? header.substring(BEARER.length()).strip()
                : Requests.params(request).getOrDefault("auth", "");
    }
}
