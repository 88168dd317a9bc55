package dev.sluice.internal.observe;

import dev.sluice.internal.manifest.SinkSpec;
import dev.sluice.internal.relay.RelayStatus;
import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.Meter;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Tags;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.function.ToDoubleFunction;

/** The meters of the sources and sinks that are deployed. One thread at a time may use it. */
final class ConnectorMeters {
    private final MeterRegistry registry;
    private final Map<RelayStatus, List<Meter>> meters = new HashMap<>();

    ConnectorMeters(MeterRegistry registry) {
        this.registry = registry;
    }

    /** To be called before each scrape. */
    void update(List<RelayStatus> statuses) {
        meters.entrySet().removeIf(entry -> {
            boolean isGone = !statuses.contains(entry.getKey());
            if (isGone) {
                entry.getValue().forEach(registry::remove);
            }
            return isGone;
        });
        statuses.forEach(status -> meters.computeIfAbsent(status, this::register));
    }

    private List<Meter> register(RelayStatus status) {
        Tags tags =
                Tags.of("connector", status.spec().name(), "kind", status.spec().kind());
        List<Meter> added = new ArrayList<>();
        for (RelayStatus.State state : RelayStatus.State.values()) {
            added.add(gauge(
                    "state",
                    "1 for the state that a source or a sink is in",
                    tags.and("state", state.toString()),
                    () -> status.state() == state ? 1 : 0));
        }
        added.add(gauge(
                "lag",
                "Messages that wait for it, if that is known",
                tags,
                () -> status.lag() < 0 ? Double.NaN : status.lag()));
        added.add(gauge(
                "last.error.time.seconds",
                "The Unix time of its last error, or 0",
                tags,
                () -> status.lastErrorAt().map(Instant::getEpochSecond).orElse(0L)));
        added.add(counter("messages", "Messages that it has taken in or sent", tags, status, RelayStatus::delivered));
        added.add(counter(
                "errors", "Failed attempts, lost connections and dead letters", tags, status, RelayStatus::errors));
        added.add(counter(
                "dead.letters", "Records and messages that it has given up on", tags, status, RelayStatus::buried));
        if (status.spec() instanceof SinkSpec) {
            added.add(counter(
                    "lost.messages",
                    "Messages that were removed before a sink had sent them",
                    tags,
                    status,
                    each -> each.loss().messages()));
            added.add(counter(
                    "gaps",
                    "Times that a sink found unsent messages gone, counted or not",
                    tags,
                    status,
                    each -> each.loss().gaps()));
        }
        return added;
    }

    private Meter gauge(String name, String description, Tags tags, Supplier<Number> value) {
        return Gauge.builder("sluice.connector." + name, value)
                .description(description)
                .tags(tags)
                .register(registry);
    }

    private Meter counter(
            String name, String description, Tags tags, RelayStatus status, ToDoubleFunction<RelayStatus> value) {
        return FunctionCounter.builder("sluice.connector." + name, status, value)
                .description(description)
                .tags(tags)
                .register(registry);
    }
}
