package dev.sluice.internal.http.admin;

import com.fasterxml.jackson.databind.JsonNode;
import dev.sluice.api.Json;
import dev.sluice.internal.deploy.Deployer;
import dev.sluice.internal.deploy.Version;
import dev.sluice.internal.deploy.VersionHistory;
import dev.sluice.internal.http.ApiError;
import dev.sluice.internal.http.Replies;
import dev.sluice.internal.http.RequestBodies;
import dev.sluice.internal.http.Requests;
import dev.sluice.internal.http.Routes;
import dev.sluice.internal.json.JsonOutput;
import dev.sluice.internal.json.JsonTrees;
import dev.sluice.internal.manifest.Bundle;
import dev.sluice.internal.manifest.ProjectException;
import dev.sluice.internal.observe.Warning;
import io.vertx.ext.web.Router;
import io.vertx.ext.web.RoutingContext;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Deploys, lists versions, rolls back, and stops and starts functions. */
public final class DeployRoutes implements Routes {
    private static final int MAX_ROLLBACK_BYTES = 1024;

    private final Deployer deployer;
    private final @Nullable String environment;
    private final Supplier<List<Warning>> warnings;

    /** {@code environment} is for the deployments that name none. */
    public DeployRoutes(Deployer deployer, @Nullable String environment, Supplier<List<Warning>> warnings) {
        this.deployer = deployer;
        this.environment = environment;
        this.warnings = warnings;
    }

    @Override
    public void addTo(Router router) {
        router.get("/admin/versions").handler(routing -> Replies.json(routing.response(), versions()));
        router.get("/admin/versions/:number").handler(this::files);
        router.post("/admin/versions").handler(this::deploy);
        router.post("/admin/rollback").handler(this::rollBack);
        router.post("/admin/functions/:name/stop").handler(routing -> setStopped(routing, true));
        router.post("/admin/functions/:name/start").handler(routing -> setStopped(routing, false));
    }

    private Json versions() {
        VersionHistory history = deployer.status().history();
        return JsonOutput.object(out -> {
            out.writeNumberField("current", history.current());
            out.writeArrayFieldStart("versions");
            for (Version version : history.versions()) {
                out.writeStartObject();
                version.writeMembers(out);
                out.writeEndObject();
            }
            out.writeEndArray();
        });
    }

    private void files(RoutingContext routing) {
        String number = Requests.pathParam(routing, "number");
        if (!number.matches("\\d{1,9}")) {
            throw ApiError.badRequest("a version is named by its number");
        }
        change(routing, () -> deployer.storedFiles(Integer.parseInt(number)));
    }

    private void deploy(RoutingContext routing) {
        RequestBodies.read(routing, Bundle.MAX_BYTES, body -> {
            Json files = RequestBodies.toJson(routing.request(), body);
            change(routing, () -> toJson(deployer.deploy(Bundle.fromJson(files, environment), Version.Source.DEPLOY)));
        });
    }

    private void rollBack(RoutingContext routing) {
        RequestBodies.read(routing, MAX_ROLLBACK_BYTES, body -> {
            Integer number = body.length == 0 ? null : versionIn(RequestBodies.toJson(routing.request(), body));
            change(routing, () -> toJson(deployer.rollBack(number)));
        });
    }

    /** Strict, since a misspelt body must not pass for a wish to go back one version. */
    private static @Nullable Integer versionIn(Json body) {
        JsonNode tree = JsonTrees.read(body)
                .filter(found -> found.isObject()
                        && (found.isEmpty() || found.path("version").isInt()))
                .orElseThrow(() -> ApiError.badRequest("the body must be {} or such as {\"version\": 2}"));
        return tree.isEmpty() ? null : tree.path("version").intValue();
    }

    private void setStopped(RoutingContext routing, boolean stop) {
        String name = Requests.pathParam(routing, "name");
        change(routing, () -> {
            deployer.setStopped(name, stop);
            return JsonOutput.object(out -> {
                out.writeStringField("name", name);
                out.writeStringField("state", stop ? "stopped" : "running");
                Warning.writeField(out, warnings.get());
            });
        });
    }

    /** Loading a project blocks, so it is done off the event loop. */
    private static void change(RoutingContext routing, Supplier<Json> change) {
        Supplier<Json> explained = () -> {
            try {
                return change.get();
            } catch (ProjectException e) {
                throw new ApiError(422, "invalid_project", e.getMessage());
            } catch (Deployer.NotFound e) {
                throw new ApiError(404, "not_found", String.valueOf(e.getMessage()));
            }
        };
        Replies.afterBlocking(routing, explained, reply -> Replies.json(routing.response(), reply));
    }

    private Json toJson(Deployer.Result result) {
        return JsonOutput.object(out -> {
            out.writeNumberField("version", result.version());
            out.writeBooleanField("changed", result.changed());
            Warning.writeField(out, warnings.get());
        });
    }
}
