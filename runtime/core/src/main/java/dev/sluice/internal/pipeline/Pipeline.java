package dev.sluice.internal.pipeline;

import dev.sluice.internal.sandbox.Keys;
import dev.sluice.internal.sandbox.Sandboxes;
import dev.sluice.internal.store.Table;
import java.time.InstantSource;

/**
 * The parts that events pass through, put together. It has no behaviour, and no part knows it. Results complete on the
 * threads of sandboxes and of the store, so what follows them must not block.
 */
public final class Pipeline {
    private final Invoker invoker;
    private final Deployments deployments;
    private final AfterWork afterWork;
    private final Eviction eviction;
    private final Repeats repeats;
    private final Publishing publishing;
    private final RequestFunctions requests;
    private final InstantSource clock;

    public Pipeline(Sandboxes sandboxes, Services services, Keys keys, Observer observer) {
        clock = services.clock();
        invoker = new Invoker(
                services,
                observer,
                (publication, lineage, function) -> publishing().publish(publication, lineage, function));
        deployments = new Deployments(sandboxes, invoker, keys);
        afterWork = new AfterWork(deployments, invoker, services);
        eviction = new Eviction(deployments, services.backend());
        repeats = new Repeats(services.backend().commits());
        publishing =
                new Publishing(deployments, invoker, new Committer(services, afterWork, eviction), repeats, services);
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

    public AfterWork afterWork() {
        return afterWork;
    }

    public Eviction eviction() {
        return eviction;
    }

    public Repeats repeats() {
        return repeats;
    }

    /** A scheduler that shares its plans with other nodes through {@code plans}. */
    public Intervals newIntervals(Table plans) {
        return new Intervals(deployments, invoker, plans, clock);
    }
}
