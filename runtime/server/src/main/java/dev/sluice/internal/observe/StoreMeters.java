package dev.sluice.internal.observe;

import dev.sluice.internal.pipeline.Eviction;
import dev.sluice.internal.pipeline.Pipeline;
import dev.sluice.internal.pipeline.Repeats;
import dev.sluice.internal.pipeline.ScheduledMessages;
import dev.sluice.internal.pipeline.Updates;
import dev.sluice.internal.store.Backend;
import dev.sluice.internal.store.Jobs;
import dev.sluice.internal.store.Space;
import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.binder.MeterBinder;

/** How full the store is, and what is kept in it besides functions' jobs. */
record StoreMeters(Backend backend, Pipeline pipeline) implements MeterBinder {
    @Override
    public void bindTo(MeterRegistry registry) {
        Gauge.builder("sluice.storage.used", () -> backend.space().used())
                .baseUnit("bytes")
                .description("What the store holds")
                .register(registry);
        Gauge.builder("sluice.storage.limit", () -> backend.space().limitFor(Space.Writer.CLIENT))
                .baseUnit("bytes")
                .description("What it holds when it begins to refuse publishes")
                .register(registry);
        Gauge.builder(
                        "sluice.scheduled.messages",
                        () -> backend.jobs()
                                .counts()
                                .getOrDefault(ScheduledMessages.NAME, Jobs.Counts.NONE)
                                .backlog())
                .description("Scheduled messages that have yet to be published")
                .register(registry);
        FunctionCounter.builder("sluice.storage.refusals", pipeline.eviction(), Eviction::refused)
                .description("Publishes that were refused because the store was full")
                .register(registry);
        FunctionCounter.builder("sluice.storage.dropped.messages", pipeline.eviction(), Eviction::dropped)
                .description("Messages that were dropped to make room, by whenFull: drop-oldest")
                .register(registry);
        FunctionCounter.builder("sluice.idempotent.repeats", pipeline.repeats(), Repeats::count)
                .description("Publishes that repeated an idempotency key, and were not stored")
                .register(registry);
        FunctionCounter.builder(
                        "sluice.kvstore.update.retries", pipeline.invoker().updates(), Updates::retries)
                .description("Times that an update found its key changed, and tried again")
                .register(registry);
    }
}
