package dev.sluice.internal.http.admin;

import dev.sluice.api.Json;
import dev.sluice.internal.access.Access;
import dev.sluice.internal.http.Replies;
import dev.sluice.internal.http.RequestBodies;
import dev.sluice.internal.http.Requests;
import dev.sluice.internal.http.Routes;
import dev.sluice.internal.http.TokenTerms;
import dev.sluice.internal.json.JsonOutput;
import io.vertx.ext.web.Router;
import io.vertx.ext.web.RoutingContext;

/** Issues and revokes clients' tokens. */
public final class TokenRoutes implements Routes {
    private static final Json REVOKED = Json.trusted("{\"revoked\":true}");

    private final Access access;

    public TokenRoutes(Access access) {
        this.access = access;
    }

    @Override
    public void addTo(Router router) {
        router.post("/admin/tokens").handler(this::issue);
        router.delete("/admin/tokens/:token").handler(this::revoke);
    }

    private void issue(RoutingContext routing) {
        RequestBodies.read(
                routing,
                TokenTerms.MAX_BODY_BYTES,
                body -> Replies.whenDone(
                        routing,
                        access.issueToken(TokenTerms.read(RequestBodies.toJson(routing.request(), body))),
                        token -> Replies.json(
                                routing.response(), JsonOutput.object(out -> out.writeStringField("token", token)))));
    }

    private void revoke(RoutingContext routing) {
        Replies.whenDone(
                routing,
                access.revoke(Requests.pathParam(routing, "token")),
                _ -> Replies.json(routing.response(), REVOKED));
    }
}
