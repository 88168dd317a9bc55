package dev.sluice.internal.session;

import dev.sluice.api.Json;
import dev.sluice.api.port.Grants.Permission;
import dev.sluice.api.port.Publisher;
import dev.sluice.internal.access.Caller;
import dev.sluice.internal.access.Need;
import dev.sluice.internal.channels.Presence;
import dev.sluice.internal.memory.Held;
import dev.sluice.internal.memory.MemoryAccount.Holder;
import dev.sluice.internal.memory.MemoryAccount.Use;
import dev.sluice.internal.pipeline.Publication;
import dev.sluice.internal.pipeline.Receipt;
import dev.sluice.internal.pipeline.Verb;
import dev.sluice.internal.sandbox.Sender;
import dev.sluice.internal.store.MessageLog;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/**
 * One caller's use of the server, for a request or for a connection. Each method throws {@link
 * dev.sluice.internal.access.Denied} unless the caller may do it, and none blocks.
 */
public final class Session {
    /** Publishes on a channel that the caller has been allowed to write to. */
    @FunctionalInterface
    public interface ChannelWriter {
        CompletableFuture<Receipt> send(Verb verb, Json message, Publisher.Options options);
    }

    /** The caller's shares of the memory account. */
    public record Memory(Holder requests, Holder subscriptions, Holder writes) {}

    private final Sessions server;
    private final Memory memory;
    private final Caller caller;
    private final Sender claimed;
    private @Nullable ConnectedClient client; // Guarded by this.

    Session(Sessions server, Caller caller, Sender claimed) {
        this.server = server;
        this.memory = new Memory(
                server.memory.newHolder(Use.REQUESTS),
                server.memory.newHolder(Use.SUBSCRIPTIONS),
                server.memory.newHolder(Use.WRITES));
        this.caller = caller;
        this.claimed = claimed;
    }

    public Memory memory() {
        return memory;
    }

    public Caller caller() {
        return caller;
    }

    /** The sender as functions and subscribers see it. A caller that is bound to a user id sends as that and no other. */
    public Sender sender() {
        if (claimed.userId() != null) {
            caller.requireUser(claimed.userId());
            return claimed;
        }
        return caller.user().map(claimed::withUserId).orElse(claimed);
    }

    /** Apart from the sending, so that a caller can be refused before its message is read. */
    public ChannelWriter writerTo(String channel) {
        caller.require(Permission.WRITE, channel);
        Sender sender = sender();
        return (verb, message, options) ->
                server.publishing.publish(new Publication(verb, channel, message, options, sender));
    }

    /** For the presence events that the caller's requests bring about. */
    public Presence.Announcer announcer() {
        return server.publishing.announcer(sender());
    }

    /** Which part of history is wanted. Neither timetoken is included. */
    public record Range(long after, long before, boolean newestFirst, int limit) {}

    /** The messages in the history of these channels and wildcards that pass a filter. Cancelling the result ends the read. */
    public CompletableFuture<Held<HistoryPage>> history(List<String> channels, Range range, MessageTest filter) {
        caller.require(Need.onChannels(Permission.READ, channels));
        MessageLog.Query query = new MessageLog.Query(
                caller.readable(channels),
                range.after(),
                range.before(),
                range.newestFirst(),
                range.limit(),
                true,
                MessageLog.MAX_PAGE_BYTES);
        if (!filter.equals(MessageTest.EVERYTHING)) {
            return HistorySearch.start(server, memory.writes(), query, filter);
        }
        CompletableFuture<Held<MessageLog.Page>> reading = server.history.read(query, memory.writes());
        CompletableFuture<Held<HistoryPage>> page =
                reading.thenApply(held -> new Held<>(HistoryPage.of(held.value()), held.room()));
        var _ = page.whenComplete((_, _) -> {
            if (page.isCancelled() && !reading.cancel(false)) {
                var _ = reading.thenAccept(held -> held.room().close());
            }
        });
        return page;
    }

    /** What it takes to follow channels and wildcards that are named directly, not through a group. */
    public Interest interestIn(List<String> channels, MessageTest filter) {
        return new Interest(caller.readable(channels), Need.onChannels(Permission.READ, channels), filter);
    }

    /**
     * A feed that has yet to be opened.
     *
     * @param executor runs one task at a time. The feed is used, and calls the transport, only on it
     */
    public Feed feed(Interest interest, Executor executor, Transport transport) {
        return new Feed(
                server,
                client(transport.kind()),
                memory,
                interest,
                caller.lease(interest.needs()),
                executor,
                transport);
    }

    /** Lists the caller as connected, with feeds or without, until the result is run. */
    public Runnable connect(Transport.Kind transport) {
        ConnectedClient listed = client(transport);
        listed.setConnected(true);
        return () -> listed.setConnected(false);
    }

    private synchronized ConnectedClient client(Transport.Kind transport) {
        if (client == null) {
            client = new ConnectedClient(
                    server, transport, caller.user().map(claimed::withUserId).orElse(claimed));
        }
        return client;
    }
}
