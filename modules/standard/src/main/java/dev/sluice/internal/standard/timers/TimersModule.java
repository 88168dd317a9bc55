package dev.sluice.internal.standard.timers;

import dev.sluice.api.Exports;
import dev.sluice.api.SluiceModule;
import dev.sluice.api.port.Ports;
import dev.sluice.internal.script.Delays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;

/** A timer is a host call like any other: it keeps its invocation from draining, and ends with it. */
public final class TimersModule implements SluiceModule {
    private static final int MAX_PENDING = 1000;

    @Override
    public String name() {
        return "timers";
    }

    @Override
    public List<String> globals() {
        return List.of(
                "setTimeout",
                "clearTimeout",
                "setInterval",
                "clearInterval",
                "setImmediate",
                "clearImmediate",
                "queueMicrotask");
    }

    @Override
    public void define(Exports exports) {
        Map<Double, CompletableFuture<Boolean>> timers = new ConcurrentHashMap<>();
        // An invocation has one set of ports, which serves to tell it from the others.
        Map<Ports, Integer> pending = new ConcurrentHashMap<>();
        exports.function("hasRoom", call -> pending.getOrDefault(call.ports(), 0) < MAX_PENDING);
        exports.constant("maxPending", MAX_PENDING);
        exports.asyncFunction("wait", call -> {
            double id = call.argument(0, "id").asNumber();
            Ports owner = call.ports();
            CompletableFuture<Boolean> timer = new CompletableFuture<>();
            timers.put(id, timer);
            pending.merge(owner, 1, Integer::sum);
            var _ = timer.whenComplete((_, _) -> {
                timers.remove(id, timer);
                pending.computeIfPresent(owner, (_, count) -> count == 1 ? null : count - 1);
            });
            return Delays.completeAfter(
                    owner.clock(), timer, (long) call.argument(1, "delay").asNumber());
        });
        exports.function("cancel", call -> {
            CompletableFuture<Boolean> timer = timers.get(call.argument(0, "id").asNumber());
            return timer != null && timer.complete(false);
        });
        // A script resumes from its sandbox's mailbox, so even a result that is there already comes after what is
        // queued.
        exports.asyncFunction("nextTask", _ -> CompletableFuture.completedFuture(true));
        exports.glue("timers.js");
    }
}
