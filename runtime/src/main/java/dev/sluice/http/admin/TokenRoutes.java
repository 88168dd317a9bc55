package dev.sluice.http.admin;

import dev.sluice.access.Access;
import dev.sluice.api.Json;
import dev.sluice.http.Bodies;
import dev.sluice.http.Replies;
import dev.sluice.http.Requests;
import dev.sluice.http.Routes;
import dev.sluice.http.TokenTerms;
import dev.sluice.text.JsonOutput;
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
        Bodies.read(
                routing,
                TokenTerms.MAX_BODY_BYTES,
                body -> Replies.whenDone(
                        routing,
                        access.issueToken(TokenTerms.read(Bodies.toJson(routing.request(), body))),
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
