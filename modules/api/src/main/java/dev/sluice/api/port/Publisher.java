package dev.sluice.api.port;

import dev.sluice.api.Json;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Sends a message the way a client would: past the channel's schema and through its functions. */
public interface Publisher {
    enum Kind {
        /** Reaches functions, subscribers and history. */
        PUBLISH,
        /** Reaches functions only. */
        FIRE,
        /** Reaches signal functions and subscribers, but not history. */
        SIGNAL
    }

    /** Gives the message's timetoken once it is accepted. */
    CompletableFuture<Long> send(Kind kind, String channel, Json message, Options options);

    /** What a publisher may add to a message. Start from {@link #NONE}. */
    final class Options {
        public static final Options NONE = new Options(null, true, null, null);

        private final @Nullable Json meta;
        private final boolean inHistory;
        private final @Nullable Duration retention;
        private final @Nullable String idempotencyKey;

        private Options(
                @Nullable Json meta, boolean inHistory, @Nullable Duration retention, @Nullable String idempotencyKey) {
            this.meta = meta;
            this.inHistory = inHistory;
            this.retention = retention;
            this.idempotencyKey = idempotencyKey;
        }

        /** Data that travels beside the message, for subscribers to filter on. */
        public Options withMeta(Json meta) {
            return new Options(meta, inHistory, retention, idempotencyKey);
        }

        public Options withoutHistory() {
            return new Options(meta, false, retention, idempotencyKey);
        }

        /** How long history keeps this message, in place of the channel's setting. */
        public Options withRetention(Duration retention) {
            return new Options(meta, inHistory, retention, idempotencyKey);
        }

        /** A repeat of the key on the same channel within 24 hours gets the first timetoken, and runs and stores nothing. */
        public Options withIdempotencyKey(String key) {
            return new Options(meta, inHistory, retention, key);
        }

        public @Nullable String idempotencyKey() {
            return idempotencyKey;
        }

        public @Nullable Json meta() {
            return meta;
        }

        public boolean inHistory() {
            return inHistory;
        }

        public @Nullable Duration retention() {
            return retention;
        }
    }
}
