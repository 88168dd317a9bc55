package dev.sluice.internal.http.admin;

import dev.sluice.api.Json;
import dev.sluice.internal.http.ApiError;
import dev.sluice.internal.http.Replies;
import dev.sluice.internal.http.RequestBodies;
import dev.sluice.internal.http.Routes;
import dev.sluice.internal.json.JsonOutput;
import dev.sluice.internal.json.JsonTrees;
import dev.sluice.internal.secrets.Vault;
import io.vertx.ext.web.Router;
import io.vertx.ext.web.RoutingContext;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;

/** Sets, lists and removes secrets, and never gives one back. */
public final class SecretRoutes implements Routes {
    /** JSON may take six bytes for each one of the value. */
    private static final int MAX_BODY_BYTES = 7 * Vault.MAX_VALUE_BYTES;

    private final Vault vault;

    public SecretRoutes(Vault vault) {
        this.vault = vault;
    }

    @Override
    public void addTo(Router router) {
        router.get("/admin/secrets")
                .handler(routing ->
                        Replies.whenDone(routing, vault.list(), all -> Replies.json(routing.response(), toJson(all))));
        router.put("/admin/secrets/:name").handler(this::set);
        router.delete("/admin/secrets/:name").handler(this::remove);
    }

    private void set(RoutingContext routing) {
        String name = nameIn(routing);
        RequestBodies.read(routing, MAX_BODY_BYTES, body -> {
            String value = JsonTrees.read(RequestBodies.toJson(routing.request(), body))
                    .map(tree -> tree.path("value").textValue())
                    .orElseThrow(() -> ApiError.badRequest("the body must be {\"value\": \"the secret\"}"));
            CompletableFuture<Void> stored = vault.set(name, value).exceptionally(failure -> {
                throw failure.getCause() instanceof Vault.Refused refused
                        ? ApiError.badRequest(String.valueOf(refused.getMessage()))
                        : new CompletionException(failure.getCause());
            });
            Replies.whenDone(routing, stored, _ -> confirm(routing, name));
        });
    }

    private void remove(RoutingContext routing) {
        String name = nameIn(routing);
        Replies.whenDone(routing, vault.remove(name), removed -> {
            if (!removed) {
                throw new ApiError(404, "not_found", "no secret named '" + name + "' is stored");
            }
            confirm(routing, name);
        });
    }

    private static String nameIn(RoutingContext routing) {
        return Objects.requireNonNull(routing.pathParam("name"));
    }

    private static void confirm(RoutingContext routing, String name) {
        Replies.json(routing.response(), JsonOutput.object(out -> out.writeStringField("name", name)));
    }

    private static Json toJson(List<Vault.Listing> secrets) {
        return JsonOutput.object(out -> {
            out.writeArrayFieldStart("secrets");
            for (Vault.Listing secret : secrets) {
                out.writeStartObject();
                out.writeStringField("name", secret.name());
                out.writeStringField("source", secret.source().name().toLowerCase(Locale.ROOT));
                out.writeEndObject();
            }
            out.writeEndArray();
        });
    }
}
