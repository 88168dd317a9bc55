package dev.sluice.internal.mqtt;

import io.vertx.core.Context;
import io.vertx.core.Vertx;
import io.vertx.core.VertxOptions;
import io.vertx.core.file.FileSystemOptions;
import io.vertx.core.internal.VertxInternal;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** The event loops that all MQTT connectors share, for as long as there are any. */
final class MqttLoops {
    private static @Nullable Vertx vertx;
    private static int users;

    private MqttLoops() {}

    static synchronized Context acquire() {
        if (vertx == null) {
            vertx = Vertx.vertx(new VertxOptions()
                    .setPreferNativeTransport(true)
                    .setEventLoopPoolSize(Math.max(1, Runtime.getRuntime().availableProcessors() / 2))
                    .setUseDaemonThread(true)
                    .setFileSystemOptions(new FileSystemOptions().setClassPathResolvingEnabled(false)));
        }
        users++;
        return ((VertxInternal) vertx).createEventLoopContext();
    }

    /** The result completes when the threads have ended, if this was their last user. */
    static synchronized CompletableFuture<Void> release(Context context) {
        if (--users > 0) {
            return CompletableFuture.completedFuture(null);
        }
        vertx = null;
        return context.owner().close().toCompletionStage().toCompletableFuture();
    }
}
