package dev.sluice.internal.session;

import dev.sluice.internal.sandbox.Sender;
import dev.sluice.internal.secrets.Mask;
import java.time.Instant;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A session as an operator sees it, with none of its credentials. It is among {@link Sessions#clients} while it has a
 * feed or a connection of its own. Any thread may use it.
 */
public final class ConnectedClient {
    /** A client chooses its user id and its agent, and these are kept for as long as it stays. */
    private static final int MAX_TEXT_LENGTH = 200;

    /** Anything shorter turns up in ordinary text. */
    private static final int MIN_TOKEN_LENGTH = 4;

    /** Later clients have higher numbers. */
    public record Identity(
            long id,
            Transport.Kind transport,
            Instant since,
            @Nullable String userId,
            String address,
            String userAgent) {}

    private final Set<ConnectedClient> all;
    private final Identity identity;

    // Guarded by this.
    private final Set<Feed> feeds = LinkedHashSet.newLinkedHashSet(1);
    private boolean connected;

    ConnectedClient(Sessions server, Transport.Kind transport, Sender sender) {
        String token = sender.params().getOrDefault("auth", "");
        String userId = sender.userId();
        all = server.clients;
        identity = new Identity(
                server.clientIds.incrementAndGet(),
                transport,
                Instant.ofEpochMilli(server.clock.millis()),
                userId == null ? null : shown(userId, token),
                sender.address(),
                shown(sender.userAgent(), token));
    }

    private static String shown(String text, String token) {
        String start = text.length() > MAX_TEXT_LENGTH ? text.substring(0, MAX_TEXT_LENGTH) + "…" : text;
        // The token may be longer than what is left of the text.
        String tokenStart = token.substring(0, Math.min(token.length(), MAX_TEXT_LENGTH / 8));
        return token.length() >= MIN_TOKEN_LENGTH && start.contains(tokenStart) ? Mask.HIDDEN : start;
    }

    public Identity identity() {
        return identity;
    }

    /** In the order they were opened. */
    public synchronized List<Feed> feeds() {
        return List.copyOf(feeds);
    }

    synchronized void add(Feed feed) {
        feeds.add(feed);
        updateList();
    }

    synchronized void remove(Feed feed) {
        feeds.remove(feed);
        updateList();
    }

    synchronized void setConnected(boolean value) {
        connected = value;
        updateList();
    }

    private void updateList() {
        if (connected || !feeds.isEmpty()) {
            all.add(this);
        } else {
            all.remove(this);
        }
    }
}
