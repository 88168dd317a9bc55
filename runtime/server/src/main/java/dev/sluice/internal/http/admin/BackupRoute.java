package dev.sluice.internal.http.admin;

import dev.sluice.internal.deploy.Backups;
import dev.sluice.internal.http.ApiError;
import dev.sluice.internal.http.Replies;
import dev.sluice.internal.http.Routes;
import dev.sluice.internal.store.Backend;
import dev.sluice.internal.store.StoreException;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpServerResponse;
import io.vertx.ext.web.Router;
import io.vertx.ext.web.RoutingContext;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicBoolean;

/** Sends a consistent copy of the store, as it is made. A failure on the way cuts the reply off. */
public final class BackupRoute implements Routes {
    private static final int CHUNK_BYTES = 256 << 10;
    private static final long PATIENCE_SECONDS = 30;

    private final Backend backend;
    private final AtomicBoolean busy = new AtomicBoolean();

    public BackupRoute(Backend backend) {
        this.backend = backend;
    }

    @Override
    public void addTo(Router router) {
        router.get("/admin/backup").handler(this::backUp);
    }

    private void backUp(RoutingContext routing) {
        if (!backend.isDurable()) {
            throw new ApiError(409, "conflict", "this server's data is in memory; give it a data folder to keep it");
        } else if (!busy.compareAndSet(false, true)) {
            throw new ApiError(503, "unavailable", "another backup is under way");
        }
        CompletableFuture<Void> sent = CompletableFuture.runAsync(
                () -> send(routing.response()), Thread.ofPlatform().daemon().name("sluice-backup")::start);
        Replies.whenDone(
                routing,
                sent.whenComplete((_, _) -> busy.set(false)),
                _ -> routing.response().end());
    }

    private void send(HttpServerResponse response) {
        try {
            OutputStream out = new BufferedOutputStream(new ResponseStream(response), CHUNK_BYTES);
            Backups.write(backend, out);
            out.flush();
        } catch (IOException e) {
            throw new StoreException("the backup was not sent: " + e.getMessage());
        }
    }

    /** Each write waits until the client's socket has taken it. */
    private static final class ResponseStream extends OutputStream {
        private final HttpServerResponse response;

        ResponseStream(HttpServerResponse response) {
            this.response = response;
        }

        @Override
        public void write(int oneByte) throws IOException {
            write(new byte[] {(byte) oneByte}, 0, 1);
        }

        @Override
        public void write(byte[] bytes, int offset, int length) throws IOException {
            if (!response.headWritten()) {
                response.setChunked(true).putHeader("content-type", "application/octet-stream");
            }
            try {
                response.write(Buffer.buffer(length).appendBytes(bytes, offset, length))
                        .toCompletionStage()
                        .toCompletableFuture()
                        .get(PATIENCE_SECONDS, TimeUnit.SECONDS);
            } catch (ExecutionException | TimeoutException | InterruptedException e) {
                throw new IOException("its reader has left or stalled", e);
            }
        }
    }
}
