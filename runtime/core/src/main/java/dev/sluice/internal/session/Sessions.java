package dev.sluice.internal.session;

import dev.sluice.internal.access.Caller;
import dev.sluice.internal.channels.History;
import dev.sluice.internal.channels.Hub;
import dev.sluice.internal.memory.MemoryAccount;
import dev.sluice.internal.pipeline.Publishing;
import dev.sluice.internal.pipeline.Services;
import dev.sluice.internal.sandbox.Sender;
import dev.sluice.internal.store.MessageLog;
import java.time.InstantSource;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicLong;

/** Opens sessions, and ends what they hold open when the server stops. */
public final class Sessions implements AutoCloseable {
    final Publishing publishing;
    final MessageLog log;
    final Hub hub;
    final History history;
    final MemoryAccount memory;
    final Executor workers;
    final Filtering.Lanes filterLanes;
    final InstantSource clock;
    final Set<ConnectedClient> clients = ConcurrentHashMap.newKeySet();
    final AtomicLong clientIds = new AtomicLong();
    private final Set<Runnable> onStop = ConcurrentHashMap.newKeySet();
    private volatile boolean closed;

    public Sessions(Publishing publishing, Services services, Hub hub) {
        this.publishing = publishing;
        this.log = services.log();
        this.history = new History(log, services.workers());
        this.memory = services.memory();
        this.filterLanes = new Filtering.Lanes(services.workers());
        this.workers = services.workers();
        this.hub = hub;
        this.clock = services.clock();
    }

    /** {@code claimed} is what the client says of itself. */
    public Session open(Caller caller, Sender claimed) {
        return new Session(this, caller, claimed);
    }

    /** Those that are connected to this node just now, in no order. */
    public List<ConnectedClient> clients() {
        return List.copyOf(clients);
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
