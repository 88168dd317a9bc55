package dev.sluice.internal.relay;

import dev.sluice.internal.channels.Hub;
import dev.sluice.internal.manifest.ConnectorSpec;
import dev.sluice.internal.manifest.Manifest;
import dev.sluice.internal.manifest.Routing;
import dev.sluice.internal.pipeline.Deployments;
import dev.sluice.internal.pipeline.Pipeline;
import dev.sluice.internal.pipeline.Services;
import dev.sluice.internal.store.StoredMessage;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Runs the sources and sinks of whatever is deployed. A deployment only notes what has changed: each connector's own
 * thread closes and opens its client, so no broker can hold up a start or a deployment.
 */
public final class Relays implements Deployments.Follower, AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Relays.class);
    private static final long CLOSE_SECONDS = 20;

    private final RelayParts parts;
    private final CompletableFuture<Void> started = new CompletableFuture<>();

    // Changed only with this held.
    private volatile List<SourceRelay> sources = List.of();
    private volatile List<SinkRelay> sinks = List.of();

    /** The ends of relays that were stopped, by the name of their jobs. Guarded by this. */
    private final Map<String, CompletableFuture<?>> ending = new HashMap<>();

    private boolean closed;

    /** {@code place} tells this node from others on its store, and is the same after a restart. It may block. */
    public Relays(Pipeline pipeline, Services services, Hub hub, Supplier<String> place) {
        parts = new RelayParts(
                services,
                pipeline.publishing(),
                pipeline.afterWork(),
                hub,
                pipeline.invoker().mask(),
                new NodeIdentity(services.backend(), place));
    }

    /** No client is opened before this. */
    public void start() {
        started.complete(null);
    }

    @Override
    public void prepare(Manifest manifest) {
        if (!manifest.routing().all().isEmpty()) {
            parts.identity().establish();
            manifest.routing().sinks().forEach(sink -> SinkCursor.establish(sink, parts.backend()));
        }
    }

    /** Sources stop first and start last, so that none passes a message through while its sinks are missing. */
    @Override
    public synchronized void switchTo(Manifest manifest) {
        if (closed) {
            return;
        }
        Routing routing = manifest.routing();
        ending.values().removeIf(CompletableFuture::isDone);
        Map<String, SourceRelay> keptSources = keep(sources, routing.sources());
        List<SinkRelay> before = sinks;
        Map<String, SinkRelay> keptSinks =
                before.stream().collect(Collectors.toMap(sink -> sink.spec.name(), sink -> sink));
        sinks = routing.sinks().stream()
                .map(spec -> Optional.ofNullable(keptSinks.get(spec.name()))
                        .orElseGet(() -> begin(new SinkRelay(spec, parts))))
                .toList();
        sinks.forEach(sink -> sink.passesThrough = routing.passesThrough());
        // What these turn away is forwarded again, so those that replace them must be in place.
        var _ = keep(before, routing.sinks());
        sources = routing.sources().stream()
                .map(spec -> Optional.ofNullable(keptSources.get(spec.name()))
                        .orElseGet(() -> begin(new SourceRelay(spec, parts, this::forward))))
                .toList();
    }

    /** Gives each relay its new spec, and stops those that have none. */
    private <S extends ConnectorSpec, R extends ConnectorRelay<S>> Map<String, R> keep(List<R> relays, List<S> specs) {
        Map<String, R> kept = new HashMap<>();
        for (R relay : relays) {
            specs.stream()
                    .filter(spec -> spec.name().equals(relay.spec.name()))
                    .findFirst()
                    .ifPresentOrElse(
                            spec -> {
                                relay.update(spec);
                                kept.put(spec.name(), relay);
                            },
                            () -> end(relay));
        }
        return kept;
    }

    private <R extends ConnectorRelay<?>> R begin(R relay) {
        relay.start(CompletableFuture.allOf(started, ending.getOrDefault(relay.spec.jobName(), started)));
        return relay;
    }

    private void end(ConnectorRelay<?> relay) {
        relay.stop();
        ending.put(relay.spec.jobName(), relay.ended);
    }

    private CompletableFuture<?> forward(String id, StoredMessage message) {
        List<CompletableFuture<?>> sends = new ArrayList<>(1);
        for (SinkRelay sink : sinks) {
            if (sink.spec.takes(message.channel())) {
                sends.add(sink.pass(id, message));
                sink.wakeup.wake();
            }
        }
        if (sends.size() == 1) {
            return sends.getFirst();
        }
        CompletableFuture<Void> all = CompletableFuture.allOf(sends.toArray(CompletableFuture<?>[]::new));
        var _ = all.whenComplete((_, _) -> sends.forEach(send -> send.cancel(false)));
        return all;
    }

    /** Sources, then sinks, in the manifest's order. */
    public List<RelayStatus> statuses() {
        return Stream.<ConnectorRelay<?>>concat(sources.stream(), sinks.stream())
                .map(relay -> relay.status)
                .toList();
    }

    /** Whether a sink has messages that it may well send soon. */
    public boolean isCatchingUp() {
        return sinks.stream().anyMatch(SinkRelay::isCatchingUp);
    }

    /** Takes nothing more from brokers. It blocks until they have been told of what was taken. */
    public void closeSources() {
        synchronized (this) {
            closed = true;
            sources.forEach(this::end);
        }
        awaitEnds();
    }

    @Override
    public void close() {
        closeSources();
        synchronized (this) {
            sinks.forEach(this::end);
        }
        awaitEnds();
    }

    private void awaitEnds() {
        Map<String, CompletableFuture<?>> ends;
        synchronized (this) {
            ends = Map.copyOf(ending);
            ending.clear();
        }
        // Those that were waiting for the start now see that they are stopped.
        if (!started.isDone()) {
            sinks.forEach(SinkRelay::stop);
            start();
        }
        CompletableFuture.allOf(ends.values().toArray(CompletableFuture<?>[]::new))
                .completeOnTimeout(null, CLOSE_SECONDS, TimeUnit.SECONDS)
                .join();
        ends.forEach((name, end) -> {
            if (!end.isDone()) {
                LOG.warn("The client of '{}' has not closed", name);
            }
        });
    }
}
