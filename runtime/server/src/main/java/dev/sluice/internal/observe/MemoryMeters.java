package dev.sluice.internal.observe;

import dev.sluice.internal.memory.MemoryAccount;
import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.binder.MeterBinder;

/** The memory account, as metrics. */
record MemoryMeters(MemoryAccount account) implements MeterBinder {
    @Override
    public void bindTo(MeterRegistry registry) {
        Gauge.builder("sluice.memory.capacity", account, MemoryAccount::capacity)
                .baseUnit("bytes")
                .description("The part of the heap that is shared out among clients and functions")
                .register(registry);
        for (MemoryAccount.Use use : MemoryAccount.Use.values()) {
            Gauge.builder("sluice.memory.held", account, each -> each.held(use))
                    .tag("use", use.toString())
                    .baseUnit("bytes")
                    .description("What clients and functions hold of it")
                    .register(registry);
            FunctionCounter.builder("sluice.memory.refusals", account, each -> each.refusals(use))
                    .tag("use", use.toString())
                    .description("Times that something was refused, or made to wait, for lack of room")
                    .register(registry);
        }
    }
}
