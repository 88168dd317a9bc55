package dev.sluice.internal.session;

import dev.sluice.internal.access.Caller;
import dev.sluice.internal.channels.Hub;
import dev.sluice.internal.pipeline.Publishing;
import dev.sluice.internal.sandbox.Sender;
import dev.sluice.internal.store.MessageLog;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/** Opens sessions, and ends what they hold open when the server stops. */
public final class Sessions implements AutoCloseable {
    final Publishing publishing;
    final MessageLog log;
    final Hub hub;
    private final Set<Runnable> onStop = ConcurrentHashMap.newKeySet();
    private volatile boolean closed;

    public Sessions(Publishing publishing, MessageLog log, Hub hub) {
        this.publishing = publishing;
        this.log = log;
        this.hub = hub;
    }

    /** {@code claimed} is what the client says of itself. */
    public Session open(Caller caller, Sender claimed) {
        return new Session(this, caller, claimed);
    }

    /** Has {@code action} run once, on any thread, when the server stops. Running the result cancels that. */
    public Runnable whenStopping(Runnable action) {
        onStop.add(action);
        if (closed) {
            close();
        }
        return () -> onStop.remove(action);
    }

    @Override
    public void close() {
        closed = true;
        for (Runnable action : List.copyOf(onStop)) {
            if (onStop.remove(action)) {
                action.run();
            }
        }
    }
}
