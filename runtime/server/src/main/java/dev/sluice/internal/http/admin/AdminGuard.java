package dev.sluice.internal.http.admin;

import dev.sluice.internal.http.ApiError;
import dev.sluice.internal.http.OriginGuard;
import dev.sluice.internal.http.Routes;
import dev.sluice.internal.secrets.AdminToken;
import io.vertx.core.http.HttpHeaders;
import io.vertx.ext.web.Router;
import io.vertx.ext.web.RoutingContext;

/** Asks for the admin token on everything under /admin/, on loopback too. It must come before those routes. */
public final class AdminGuard implements Routes {
    private static final String BEARER = "Bearer ";

    private final AdminToken token;

    public AdminGuard(AdminToken token) {
        this.token = token;
    }

    @Override
    public void addTo(Router router) {
        router.route("/admin/*").handler(routing -> {
            check(routing);
            routing.response().putHeader(HttpHeaders.CACHE_CONTROL, "no-store");
            routing.next();
        });
    }

    /** Throws unless the request carries the token. */
    void check(RoutingContext routing) {
        if (!hasToken(routing)) {
            routing.response().putHeader("www-authenticate", "Bearer");
            throw new ApiError(401, "unauthorized", "this needs the admin token, as Authorization: Bearer TOKEN");
        }
    }

    /** Whether the request may see what is for operators. Where that {@code isOpen}, one to a loopback name needs no token. */
    public boolean admitsObserver(RoutingContext routing, boolean isOpen) {
        return (isOpen && OriginGuard.namesLoopback(routing.request())) || hasToken(routing);
    }

    private boolean hasToken(RoutingContext routing) {
        String header = routing.request().getHeader(HttpHeaders.AUTHORIZATION);
        return header != null
                && header.regionMatches(true, 0, BEARER, 0, BEARER.length())
                && token.matches(header.substring(BEARER.length()).strip());
    }
}
