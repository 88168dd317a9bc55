package dev.sluice.internal.store;

import dev.sluice.api.Json;

/** One piece of a backend's data, in terms that every backend shares. Times are Unix milliseconds. */
public sealed interface Item {
    record Logged(Entry entry, long expiresAt) implements Item {}

    /** The newest message that retention has taken from a channel's history. */
    record Gap(String channel, long timetoken) implements Item {}

    record Value(String key, Json value, long expiresAt) implements Item {}

    /** {@code expiresAt} is 0 if it never does. */
    record Counter(String key, double value, long expiresAt) implements Item {}

    /** The idempotency key of a commit. */
    record UsedKey(String key, long timetoken) implements Item {}

    record Row(String table, String key, Json value) implements Item {}

    /** {@code dueAt} is 0 if it is due at once. */
    record Waiting(Jobs.Job job, long dueAt) implements Item {}

    record Buried(Jobs.DeadLetter letter) implements Item {}

    /** A cursor before {@code forgottenUpTo} is taken to have a gap. */
    record Clock(long lastTimetoken, long forgottenUpTo) implements Item {}
}
