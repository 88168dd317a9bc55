package dev.sluice.api.port;

import dev.sluice.api.Json;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.concurrent.CompletableFuture;

/** What the server knows of channels: their history, who is present on them, and the groups they are in. */
public interface Channels {
    /** The part of one channel's history with timetokens from {@code first} to {@code last}, both included. */
    record Span(String channel, long first, long last) {
        /**
         * The span that a reader covers from just past {@code start} up to and including {@code end}. Given both, they
         * set the direction themselves; otherwise it is back in time, unless {@code forwards}.
         */
        public static Span between(String channel, OptionalLong start, OptionalLong end, boolean forwards) {
            boolean rising = (start.isPresent() && end.isPresent()) ? start.getAsLong() < end.getAsLong() : forwards;
            return rising
                    ? new Span(channel, start.orElse(-1) + 1, end.orElse(Long.MAX_VALUE))
                    : new Span(channel, end.orElse(0), start.orElse(Long.MAX_VALUE) - 1);
        }
    }

    /** A message in history. {@code publisher} is the user id that its sender gave. */
    record Stored(long timetoken, Json message, Optional<Json> meta, Optional<String> publisher) {}

    record Occupant(String user, Optional<Json> state) {}

    /**
     * For each span, up to {@code limit} of its oldest messages or else its newest, in both cases oldest first. Large
     * messages come fewer at a time.
     */
    CompletableFuture<List<List<Stored>>> history(List<Span> spans, int limit, boolean oldest);

    CompletableFuture<Long> count(Span span);

    CompletableFuture<Void> delete(Span span);

    /** The channels that anyone is present on. */
    CompletableFuture<List<String>> occupied();

    /** The channels that one user is present on. */
    CompletableFuture<List<String>> occupiedBy(String user);

    CompletableFuture<List<Occupant>> occupants(String channel);

    CompletableFuture<Optional<Json>> state(String channel, String user);

    /** Replaces a user's state, which must be an object. The presence event that follows a change is one hop. */
    CompletableFuture<Void> setState(String channel, String user, Json state);

    /** The names of the groups. A group exists for as long as it has a channel. */
    CompletableFuture<List<String>> groups();

    CompletableFuture<List<String>> channelsIn(String group);

    CompletableFuture<Void> addToGroup(String group, List<String> channels);

    CompletableFuture<Void> removeFromGroup(String group, List<String> channels);

    CompletableFuture<Void> deleteGroup(String group);
}
