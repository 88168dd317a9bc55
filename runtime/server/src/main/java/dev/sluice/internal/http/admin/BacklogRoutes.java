package dev.sluice.internal.http.admin;

import dev.sluice.internal.deploy.Deployer;
import dev.sluice.internal.http.ApiError;
import dev.sluice.internal.http.Replies;
import dev.sluice.internal.http.Requests;
import dev.sluice.internal.http.Routes;
import dev.sluice.internal.json.JsonOutput;
import dev.sluice.internal.manifest.Trigger;
import dev.sluice.internal.pipeline.ScheduledMessages;
import dev.sluice.internal.store.Jobs;
import io.vertx.ext.web.Router;
import io.vertx.ext.web.RoutingContext;
import org.jspecify.annotations.Nullable;

/** Moves or drops the jobs that wait for a function that is stopped or gone. */
public final class BacklogRoutes implements Routes {
    private final Jobs jobs;
    private final Deployer deployer;

    public BacklogRoutes(Jobs jobs, Deployer deployer) {
        this.jobs = jobs;
        this.deployer = deployer;
    }

    @Override
    public void addTo(Router router) {
        router.post("/admin/backlog/move").handler(this::move);
        router.delete("/admin/backlog").handler(routing -> reassign(routing, name(routing, "function"), null, 0));
    }

    private void move(RoutingContext routing) {
        String function = name(routing, "function");
        String heir = name(routing, "to");
        if (function.equals(ScheduledMessages.NAME)) {
            throw ApiError.badRequest("scheduled messages can be dropped, but not moved");
        } else if (heir.equals(function)) {
            throw ApiError.badRequest("a backlog cannot be moved to the function that has it");
        } else if (!deployer.status().hasAfterFunction(heir)) {
            throw new ApiError(404, "not_found", "the current version has no After function '" + heir + "'");
        } else if (deployer.status().hasAfterFunction(function) && isWindow(function) != isWindow(heir)) {
            throw new ApiError(
                    409, "conflict", "only one of '" + function + "' and '" + heir + "' is a window function");
        }
        reassign(routing, function, heir, 0);
    }

    private boolean isWindow(String name) {
        return deployer.status().functions().stream()
                .anyMatch(function -> function.name().equals(name) && function.trigger() == Trigger.WINDOW);
    }

    /** One step at a time, so that other work goes on between them. */
    private void reassign(RoutingContext routing, String function, @Nullable String heir, long done) {
        if (deployer.status().takesJobs(function)) {
            throw new ApiError(409, "conflict", "'" + function + "' is working on its backlog; stop it first");
        }
        Replies.whenDone(routing, jobs.reassign(function, heir), count -> {
            if (count > 0) {
                reassign(routing, function, heir, done + count);
            } else {
                Replies.json(routing.response(), JsonOutput.object(out -> out.writeNumberField("count", done)));
            }
        });
    }

    private static String name(RoutingContext routing, String parameter) {
        String name = Requests.params(routing.request()).getOrDefault(parameter, "");
        if (name.isEmpty() || name.chars().anyMatch(Character::isISOControl)) {
            throw ApiError.badRequest(parameter + " must be the name of a function");
        }
        return name;
    }
}
