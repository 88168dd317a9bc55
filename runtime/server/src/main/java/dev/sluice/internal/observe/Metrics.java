package dev.sluice.internal.observe;

import dev.sluice.internal.deploy.Deployer;
import dev.sluice.internal.memory.MemoryAccount;
import dev.sluice.internal.pipeline.HopLimit;
import dev.sluice.internal.pipeline.Observer;
import dev.sluice.internal.pipeline.Pipeline;
import dev.sluice.internal.pipeline.Run;
import dev.sluice.internal.relay.Relays;
import dev.sluice.internal.sandbox.Outcome;
import dev.sluice.internal.store.Backend;
import dev.sluice.internal.store.Jobs;
import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.binder.jvm.JvmMemoryMetrics;
import io.micrometer.core.instrument.binder.system.ProcessorMetrics;
import io.micrometer.core.instrument.binder.system.UptimeMetrics;
import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Counts what functions do. The only label is the function's name: clients choose channels, so those have no bound. */
public final class Metrics implements Observer {
    private final PrometheusMeterRegistry registry = new PrometheusMeterRegistry(PrometheusConfig.DEFAULT);
    private final Map<String, FunctionMeters> functions = new ConcurrentHashMap<>();
    private final ConnectorMeters connectors = new ConnectorMeters(registry);
    private final Backend backend;
    private final MemoryAccount memory;
    private boolean scraped;

    public Metrics(Backend backend, MemoryAccount memory) {
        this.backend = backend;
        this.memory = memory;
    }

    public FunctionMeters of(String function) {
        FunctionMeters known = functions.get(function);
        return known != null
                ? known
                : functions.computeIfAbsent(
                        function,
                        name -> new FunctionMeters(
                                registry, name, () -> backend.jobs().counts().getOrDefault(name, Jobs.Counts.NONE)));
    }

    @Override
    public void started(Run run) {
        of(run.function().name()).started();
    }

    @Override
    public void decided(Run run, Outcome outcome) {
        of(run.function().name()).decided(outcome, System.nanoTime() - run.startedNanos());
    }

    @Override
    public void drained(Run run) {
        of(run.function().name()).drained();
    }

    @Override
    public void droppedDeadLetters(String function, int count) {
        of(function).droppedDeadLetters(count);
    }

    Map<String, RunCounts> runCounts() {
        Map<String, RunCounts> counts = new HashMap<>();
        functions.forEach((name, meters) -> counts.put(name, meters.runCounts()));
        return counts;
    }

    /** Everything, in Prometheus's text format. It blocks. */
    public synchronized String scrape(Pipeline pipeline, Deployer deployer, Relays relays) {
        if (!scraped) {
            scraped = true;
            addServerMeters(pipeline, deployer);
        }
        Set<String> wanted = new HashSet<>(backend.jobs().counts().keySet());
        deployer.status().functions().forEach(function -> wanted.add(function.name()));
        wanted.forEach(this::of);
        Map<String, Set<Warning.Kind>> warnings = Warning.about(
                        deployer.status(), backend.jobs().counts())
                .stream()
                .collect(Collectors.groupingBy(
                        Warning::function, Collectors.mapping(Warning::kind, Collectors.toSet())));
        functions.forEach((name, meters) -> meters.setWarnings(warnings.getOrDefault(name, Set.of())));
        for (String name : functions.keySet()) {
            if (!wanted.contains(name)) {
                functions.computeIfPresent(name, this::dropIfIdle);
            }
        }
        connectors.update(relays.statuses());
        return registry.scrape();
    }

    private @Nullable FunctionMeters dropIfIdle(String name, FunctionMeters meters) {
        if (!meters.isIdle()) {
            return meters;
        }
        registry.getMeters().stream()
                .filter(meter -> name.equals(meter.getId().getTag(FunctionMeters.TAG)))
                .forEach(registry::remove);
        return null;
    }

    /** These only read what is counted elsewhere, so they can wait for the first scrape and spare the start-up. */
    private void addServerMeters(Pipeline pipeline, Deployer deployer) {
        new MemoryMeters(memory).bindTo(registry);
        new StoreMeters(backend, pipeline).bindTo(registry);
        FunctionCounter.builder("sluice.hop.refusals", pipeline.invoker().hopLimit(), HopLimit::refusals)
                .description("Publishes and reroutes that the hop limit stopped")
                .register(registry);
        Gauge.builder(
                        "sluice.project.version",
                        () -> deployer.status().history().current())
                .description("The version that is running")
                .register(registry);
        new JvmMemoryMetrics().bindTo(registry);
        new ProcessorMetrics().bindTo(registry);
        new UptimeMetrics().bindTo(registry);
    }
}
