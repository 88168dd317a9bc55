package dev.sluice.internal.cases;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.sluice.api.port.Secrets;
import dev.sluice.internal.manifest.Binding;
import dev.sluice.internal.manifest.ChannelSpec;
import dev.sluice.internal.manifest.FunctionSpec;
import dev.sluice.internal.manifest.Manifest;
import dev.sluice.internal.manifest.Schedule;
import dev.sluice.internal.pipeline.Observer;
import dev.sluice.internal.pipeline.Observers;
import dev.sluice.internal.pipeline.Pipeline;
import dev.sluice.internal.pipeline.Publication;
import dev.sluice.internal.pipeline.Refusal;
import dev.sluice.internal.pipeline.ScheduledMessages;
import dev.sluice.internal.pipeline.Trace;
import dev.sluice.internal.sandbox.Sandboxes;
import dev.sluice.internal.secrets.Mask;
import dev.sluice.internal.server.Offline;
import dev.sluice.internal.store.Jobs;
import dev.sluice.internal.store.ValueStore;
import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;

/** One case's pipeline, with empty stores, newly loaded functions, and a clock that moves only when it is advanced. */
final class CaseWorld implements AutoCloseable {
    private static final Trace.Bounds BOUNDS = new Trace.Bounds(Integer.MAX_VALUE, 10_000, Long.MAX_VALUE);

    /** How many times one advance may stop for something that has come due. */
    private static final int MAX_STOPS = 20_000;

    /** How much one step may lead to. */
    private static final int MAX_ITEMS = 200_000;

    private final Manifest manifest;
    private final MockNetwork network;
    private final Offline.Store store;
    private final CaseSandboxes sandboxes;
    private final CaseSinks sinks;
    private final Trace trace = new Trace(BOUNDS);
    private final Map<String, Instant> nextIntervals = new LinkedHashMap<>();
    private final Queue<Publication> cameDue = new ConcurrentLinkedQueue<>();
    final Pipeline pipeline;

    private volatile Instant now;

    // How much of each has gone into a record.
    private int itemsRead;
    private int unmockedRead;
    private long lastDeadLetter;

    CaseWorld(Manifest manifest, Sandboxes shared, Secrets devVars, Given given) {
        this.manifest = manifest;
        now = given.now();
        network = new MockNetwork(given.http());
        store = Offline.Store.on(() -> now);
        ValueStore values = store.backend().keyValue();
        // Nothing says how long a given value has left, so it outlasts the case.
        given.values()
                .forEach((key, value) ->
                        values.set(key, value, ChannelSpec.FOREVER).join());
        given.counters().forEach((key, value) -> values.increment(key, value).join());
        sinks = new CaseSinks(
                manifest.routing().sinks(), given.secrets(), store.backend().messages());
        sandboxes = new CaseSandboxes(shared, given.now());
        Secrets secrets = name -> given.secrets().containsKey(name)
                ? completedFuture(Optional.ofNullable(given.secrets().get(name)))
                : devVars.get(name);
        pipeline = Offline.pipeline(
                sandboxes, Offline.services(store.backend(), secrets, network), new Observers(trace, new Observer() {
                    @Override
                    public void cameDue(Publication publication) {
                        cameDue.add(publication);
                    }
                }));
        pipeline.deployments().deploy(manifest);
        manifest.functions().forEach(this::planInterval);
    }

    /** Takes one step, and gives all that came of it. */
    CaseRecord take(CaseEvent event) {
        CaseRecord record = newRecord();
        Refusal refusal = event.send(this, record);
        settle();
        List<Trace.Item> items = trace.items();
        record.add(items.subList(itemsRead, items.size()), refusal, event instanceof CaseEvent.Advance);
        if (items.size() - itemsRead > MAX_ITEMS) {
            record.mishaps.add(
                    "functions went on running, and were stopped; does a message schedule itself with no delay?");
        }
        itemsRead = items.size();
        sinks.addTo(record);
        record.published.addAll(cameDue);
        cameDue.clear();
        Mask mask = pipeline.invoker().mask();
        sandboxes.loadFailures().forEach(problem -> record.loadFailures.add(mask.hide(problem)));
        List<String> unmocked = network.unmocked();
        unmocked.subList(unmockedRead, unmocked.size()).forEach(call -> record.unmocked.add(mask.hide(call)));
        unmockedRead = unmocked.size();
        Jobs.Selection scheduled = new Jobs.Selection(ScheduledMessages.NAME, null);
        for (Jobs.DeadLetter letter : store.backend()
                .jobs()
                .deadLetters(scheduled, lastDeadLetter, Jobs.MAX_DEAD_LETTERS)
                .join()) {
            record.mishaps.add(
                    "the scheduled message '" + letter.job().task().lane() + "' was refused: " + letter.error());
            lastDeadLetter = letter.job().id();
        }
        return record;
    }

    CaseRecord newRecord() {
        return new CaseRecord(store.backend().keyValue());
    }

    /** Moves the clock on, stopping at each time when something is due. */
    void advance(Duration by, CaseRecord record) {
        Instant end = now.plus(by);
        int stops = 0;
        for (Optional<Instant> next = nextDue(); next.isPresent() && !next.get().isAfter(end); next = nextDue()) {
            if (!sandboxes.loadFailures().isEmpty()) {
                return;
            } else if (++stops > MAX_STOPS) {
                record.mishaps.add("advance: things came due more than " + MAX_STOPS + " times; advance by less");
                return;
            }
            now = next.get().isAfter(now) ? next.get() : now.plusMillis(1);
            settle();
            for (FunctionSpec function : manifest.functions()) {
                if (!nextIntervals.getOrDefault(function.name(), Instant.MAX).isAfter(now)) {
                    Offline.runInterval(pipeline, function.name()).join();
                    planInterval(function);
                    settle();
                }
            }
        }
        now = end.isAfter(now) ? end : now;
    }

    private void planInterval(FunctionSpec function) {
        if (function.binding() instanceof Binding.Timer(Schedule schedule)) {
            nextIntervals.put(function.name(), schedule.nextAfter(now));
        }
    }

    private Optional<Instant> nextDue() {
        return Stream.concat(
                        store.nextDue().get().stream().mapToObj(Instant::ofEpochMilli), nextIntervals.values().stream())
                .min(Comparator.naturalOrder());
    }

    /** Runs all that is due. */
    private void settle() {
        while (!pipeline.invoker().isIdle()
                || pipeline.afterWork().isBusy()
                || !pipeline.invoker().isIdle()) {
            if (trace.count() - itemsRead > MAX_ITEMS) {
                pipeline.afterWork().close();
            }
            LockSupport.parkNanos(100_000);
        }
    }

    @Override
    public void close() {
        sandboxes.close();
    }
}
