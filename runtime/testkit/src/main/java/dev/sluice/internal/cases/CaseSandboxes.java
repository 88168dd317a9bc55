package dev.sluice.internal.cases;

import dev.sluice.api.port.Ports;
import dev.sluice.internal.sandbox.Event;
import dev.sluice.internal.sandbox.InvocationListener;
import dev.sluice.internal.sandbox.LoadedFunction;
import dev.sluice.internal.sandbox.Outcome;
import dev.sluice.internal.sandbox.Program;
import dev.sluice.internal.sandbox.Restriction;
import dev.sluice.internal.sandbox.Sandboxes;
import java.time.Instant;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import org.jspecify.annotations.Nullable;

/**
 * The sandboxes of one case: new, with a stopped clock, and made only for the functions that the case reaches, so that
 * a case costs no more in a large project than in a small one.
 */
final class CaseSandboxes implements Sandboxes {
    private final Sandboxes shared;
    private final Instant now;
    private final List<LoadedFunction> functions = new CopyOnWriteArrayList<>();
    private final List<String> loadFailures = new CopyOnWriteArrayList<>();

    CaseSandboxes(Sandboxes shared, Instant now) {
        this.shared = shared;
        this.now = now;
    }

    @Override
    public CompletableFuture<LoadedFunction> load(Program program, Ports ports) {
        LoadedFunction function = new LoadedOnUse(program.withClockAt(now.toEpochMilli()), ports);
        functions.add(function);
        return CompletableFuture.completedFuture(function);
    }

    List<String> loadFailures() {
        return List.copyOf(loadFailures);
    }

    @Override
    public List<Restriction> restrictions() {
        return shared.restrictions();
    }

    @Override
    public String description() {
        return shared.description();
    }

    @Override
    public void close() {
        functions.forEach(LoadedFunction::retire);
    }

    private final class LoadedOnUse implements LoadedFunction {
        private static final Outcome.Failed NOT_LOADED =
                new Outcome.Failed(Outcome.Cause.UNAVAILABLE, "it does not load");

        private final Program program;
        private final Ports ports;
        /** The last of a chain of steps, which keeps them in order while the function loads. */
        private @Nullable CompletableFuture<LoadedFunction> last;

        LoadedOnUse(Program program, Ports ports) {
            this.program = program;
            this.ports = ports;
        }

        @Override
        public synchronized void invoke(Event event, InvocationListener listener) {
            if (last == null) {
                last = shared.load(program, ports).whenComplete((_, failure) -> {
                    if (failure != null) {
                        Throwable cause = Objects.requireNonNullElse(failure.getCause(), failure);
                        loadFailures.add(String.valueOf(cause.getMessage()));
                    }
                });
            }
            last = last.whenComplete((loaded, failure) -> {
                if (failure == null) {
                    loaded.invoke(event, listener);
                } else {
                    listener.fail(NOT_LOADED);
                }
            });
        }

        @Override
        public synchronized void shed(Outcome.Failed reason) {
            if (last != null) {
                var _ = last.thenAccept(loaded -> loaded.shed(reason));
            }
        }

        @Override
        public synchronized void retire() {
            if (last != null) {
                var _ = last.thenAccept(LoadedFunction::retire);
            }
        }
    }
}
