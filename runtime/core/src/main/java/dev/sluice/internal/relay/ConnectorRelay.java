package dev.sluice.internal.relay;

import dev.sluice.internal.manifest.ConnectorSpec;
import dev.sluice.internal.pipeline.JobHandler;
import dev.sluice.internal.store.StoreException;
import java.util.concurrent.CompletableFuture;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A source or a sink on this node. It outlasts the deployments that keep its name, and has a virtual thread of its own. */
abstract class ConnectorRelay<S extends ConnectorSpec> implements JobHandler {
    private static final Logger LOG = LoggerFactory.getLogger(ConnectorRelay.class);

    final RelayParts parts;
    final RelayStatus status;
    final Wakeup wakeup = new Wakeup();
    final CompletableFuture<Void> ended = new CompletableFuture<>();
    volatile S spec;
    volatile boolean stopped;

    ConnectorRelay(S spec, RelayParts parts) {
        this.spec = spec;
        this.parts = parts;
        this.status = parts.newStatus(spec);
    }

    /** Does some work, or waits a moment for some. */
    abstract void round();

    /** Comes after the last round. */
    abstract void finish();

    /** It begins once {@code predecessor} has completed, so that two clients of one name never overlap. */
    void start(CompletableFuture<?> predecessor) {
        Thread.ofVirtual().name("sluice-" + spec.jobName()).start(() -> {
            try {
                predecessor.join();
                repeat(this::round, wakeup);
                finish();
            } finally {
                ended.complete(null);
            }
        });
    }

    /** Runs rounds until it is stopped, whatever they throw. */
    final void repeat(Runnable round, Wakeup pause) {
        for (int failures = 0; !stopped; ) {
            try {
                round.run();
                failures = 0;
            } catch (RuntimeException | Error e) {
                if (++failures == 1 && !(e instanceof StoreException)) {
                    LOG.error("The {} '{}' failed", spec.kind(), spec.name(), e);
                }
                var _ = status.noteError("is held up", RelayStatus.describe(e));
                pause.await(Backoff.LOCAL.millis(failures));
            }
        }
    }

    /** Takes the spec of a new deployment, if that differs. */
    void update(S next) {
        if (!next.values().identity().equals(spec.values().identity())) {
            LOG.info("Restarting the {} '{}', whose settings have changed", next.kind(), next.name());
            spec = next;
            status.spec = next;
            wakeup.wake();
        }
    }

    /** Its jobs are dead letters that are replayed. They go one at a time, to keep their order. */
    @Override
    public Integer concurrency() {
        return 1;
    }

    @Override
    public int retries() {
        return 0;
    }

    /** It does not block: {@link #ended} completes later. */
    void stop() {
        stopped = true;
        wakeup.wake();
    }
}
