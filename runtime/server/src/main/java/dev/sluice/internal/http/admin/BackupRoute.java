package dev.sluice.internal.http.admin;

import dev.sluice.internal.http.ApiError;
import dev.sluice.internal.http.Routes;
import dev.sluice.internal.store.Backend;
import io.vertx.ext.web.Router;

/** Sends a consistent copy of the store. */
public final class BackupRoute implements Routes {
    private final Backend backend;

    public BackupRoute(Backend backend) {
        this.backend = backend;
    }

    @Override
    public void addTo(Router router) {
        router.get("/admin/backup")
                .handler(routing -> routing.vertx()
                        .executeBlocking(backend::snapshot)
                        .compose(copy -> routing.response()
                                .putHeader("content-type", "application/octet-stream")
                                .sendFile(copy.toString())
                                .eventually(() -> routing.vertx().fileSystem().delete(copy.toString())))
                        .onFailure(failure -> routing.fail(
                                failure instanceof Backend.NoSnapshots
                                        ? new ApiError(409, "shared_backend", String.valueOf(failure.getMessage()))
                                        : failure)));
    }
}
