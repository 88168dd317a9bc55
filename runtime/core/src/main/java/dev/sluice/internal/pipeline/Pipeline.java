package dev.sluice.internal.pipeline;

import dev.sluice.internal.sandbox.Keys;
import dev.sluice.internal.sandbox.Sandboxes;
import dev.sluice.internal.store.Jobs;
import dev.sluice.internal.store.Table;
import java.time.InstantSource;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The parts that events pass through, put together. It has no behaviour, and no part knows it. Results complete on the
 * threads of sandboxes and of the store, so what follows them must not block.
 */
public final class Pipeline {
    private final Invoker invoker;
    private final Deployments deployments;
    private final @Nullable AfterWork afterWork;
    private final Publishing publishing;
    private final RequestFunctions requests;
    private final InstantSource clock;

    /** With no {@code jobs}, After functions run once and nothing is kept of them. */
    public Pipeline(Sandboxes sandboxes, Services services, @Nullable Jobs jobs, Keys keys, Observer observer) {
        clock = services.clock();
        invoker = new Invoker(
                services,
                observer,
                (publication, lineage, function) -> publishing().publish(publication, lineage, function));
        deployments = new Deployments(sandboxes, invoker, keys);
        afterWork = jobs == null ? null : new AfterWork(deployments, invoker, jobs, clock);
        publishing = new Publishing(deployments, invoker, new Committer(services, invoker, afterWork), services);
        requests = new RequestFunctions(deployments, invoker);
    }

    public Invoker invoker() {
        return invoker;
    }

    public Deployments deployments() {
        return deployments;
    }

    public Publishing publishing() {
        return publishing;
    }

    public RequestFunctions requests() {
        return requests;
    }

    /** Only for a pipeline that has jobs. */
    public AfterWork afterWork() {
        return Objects.requireNonNull(afterWork);
    }

    /** A scheduler that shares its plans with other nodes through {@code plans}. */
    public Intervals newIntervals(Table plans) {
        return new Intervals(deployments, invoker, plans, clock);
    }
}
