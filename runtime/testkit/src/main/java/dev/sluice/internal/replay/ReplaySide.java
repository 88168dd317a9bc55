package dev.sluice.internal.replay;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.sluice.api.ModuleException;
import dev.sluice.api.port.Ports;
import dev.sluice.api.port.Secrets;
import dev.sluice.internal.connector.SinkRecord;
import dev.sluice.internal.manifest.DevVars;
import dev.sluice.internal.manifest.FunctionSpec;
import dev.sluice.internal.manifest.ProjectException;
import dev.sluice.internal.pipeline.Network;
import dev.sluice.internal.pipeline.Pipeline;
import dev.sluice.internal.pipeline.Publication;
import dev.sluice.internal.pipeline.Receipt;
import dev.sluice.internal.relay.SinkFormat;
import dev.sluice.internal.sandbox.LoadedFunction;
import dev.sluice.internal.sandbox.Program;
import dev.sluice.internal.sandbox.Restriction;
import dev.sluice.internal.sandbox.Sandboxes;
import dev.sluice.internal.sandbox.SimulatedTime;
import dev.sluice.internal.secrets.Mask;
import dev.sluice.internal.server.Offline;
import dev.sluice.internal.store.StoredMessage;
import java.time.Instant;
import java.time.InstantSource;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** One version's pipeline, with stores of its own and no network. One thread drives it. The date stands still during an event, and a script's timers fire as soon as nothing else is left to do. */
final class ReplaySide implements AutoCloseable {
    /** How many runs one event may lead to. */
    private static final int MAX_RUNS = 100_000;

    /** Each such run takes its whole budget, so a function that never ends would make the replay last for days. */
    private static final int MAX_OVER_BUDGET = 10;

    private final Replay.Project project;
    private final SimulatedTime clock = new SimulatedTime(Instant.EPOCH, false);
    private final RunRecorder recorder;
    private final Offline.Store store;
    private final Pipeline pipeline;
    private final Map<String, SinkFormat> sinks = new LinkedHashMap<>();
    private @Nullable CompletableFuture<Receipt> receipt;

    ReplaySide(Replay.Project project, Replay.Surroundings surroundings, StoreFiller filler, Mask mask) {
        this.project = project;
        recorder = new RunRecorder(clock);
        store = Offline.Store.on(clock, memory -> new RecordingStore(memory, filler, recorder::current));
        Secrets secrets = name -> surroundings.secrets().get(name).thenApply(secret -> {
            secret.ifPresent(mask::add);
            if (secret.isEmpty() && surroundings.isSecretSet().test(name)) {
                recorder.doubt("needed the secret " + name + ", which is not in " + DevVars.FILE_NAME);
            }
            return secret;
        });
        Network network = (request, _) -> {
            recorder.doubt("called " + request.url().replaceFirst("(?s)^(\\w+://)(?:[^/?#]*@)?([^/?#]*).*", "$1$2"));
            return failedFuture(new ModuleException("a replay has no network"));
        };
        pipeline = Offline.pipeline(
                new OnClock(surroundings.sandboxes(), clock),
                Offline.services(store.backend(), secrets, network),
                recorder);
        project.manifest().routing().sinks().forEach(sink -> sinks.put(sink.name(), SinkFormat.withoutSecrets(sink)));
        store.backend().messages().follow(entries -> entries.forEach(entry -> noteSent(entry.message())));
    }

    void setDate(Instant date) {
        clock.setDate(date);
    }

    /** Throws a {@link ProjectException} that names the version, if it does not load. */
    void load() throws InterruptedException {
        // On another thread, since top-level code may await a timer.
        CompletableFuture<Void> loading = CompletableFuture.runAsync(
                () -> pipeline.deployments().deploy(project.manifest()), Thread::startVirtualThread);
        runUntil(loading::isDone);
        try {
            loading.join();
        } catch (CompletionException e) {
            throw e.getCause() instanceof ProjectException broken
                    ? new ProjectException(broken.problems().stream()
                            .map(problem -> project.name() + ": " + problem)
                            .toList())
                    : e;
        }
    }

    void send(Publication publication) {
        receipt = pipeline.publishing().publish(publication);
    }

    void startWhatIsDue() {
        var _ = pipeline.afterWork().isBusy();
    }

    /** Returns when all that follows from the event has ended. */
    void settle() throws InterruptedException {
        runUntil(() -> {
            if (recorder.runs() > MAX_RUNS) {
                pipeline.afterWork().close();
            }
            return (receipt == null || receipt.isDone())
                    && pipeline.invoker().isIdle()
                    && !pipeline.afterWork().isBusy()
                    && pipeline.invoker().isIdle();
        });
    }

    private void runUntil(BooleanSupplier isDone) throws InterruptedException {
        while (true) {
            long begun = clock.tasksBegun();
            boolean isAtRest = clock.awaitNoTasks();
            if (isDone.getAsBoolean()) {
                return;
            }
            OptionalLong timer = clock.isRealWorkAwaited() ? OptionalLong.empty() : clock.nextTimer();
            // All of that holds only if no sandbox took a thread meanwhile.
            if (!isAtRest || clock.tasksBegun() != begun) {
                continue;
            }
            if (timer.isPresent()) {
                clock.moveTo(timer.getAsLong());
                clock.fireNext();
            } else {
                LockSupport.parkNanos(100_000);
            }
        }
    }

    /** Why the replay cannot go on after the event that has just ended, if it cannot. */
    Optional<String> obstacle() {
        return (recorder.runs() > MAX_RUNS
                        ? Optional.of("functions went on running; does a message schedule itself with no delay?")
                        : recorder.alwaysOverBudget(MAX_OVER_BUDGET)
                                .map(function -> "function '" + function + "' went over its budget " + MAX_OVER_BUDGET
                                        + " times in a row"))
                .map(problem -> "in " + project.name() + ", " + problem);
    }

    /** For when it has settled. */
    Observation finish() {
        Receipt result = receipt == null ? null : receipt.join();
        receipt = null;
        return recorder.finish(result);
    }

    OptionalLong nextDue() {
        return store.nextDue().get();
    }

    long lastWindowEnd() {
        return recorder.lastWindowEnd();
    }

    List<String> functionsNotRun() {
        return project.manifest().functions().stream()
                .map(FunctionSpec::name)
                .filter(name -> !recorder.functionsRun().contains(name))
                .toList();
    }

    private void noteSent(StoredMessage message) {
        if (message.kind() != StoredMessage.Kind.MESSAGE) {
            return;
        }
        sinks.forEach((sink, format) -> {
            switch (format.format("", message)) {
                case SinkFormat.Skipped _ -> {}
                case SinkFormat.Unsendable(String problem) ->
                    recorder.current()
                            .add(new Effect(Effect.Type.SENT, sink, message.body(), Map.of("dead letter", problem)));
                case SinkFormat.Formatted(SinkRecord sent) ->
                    recorder.current()
                            .add(new Effect(
                                    Effect.Type.SENT,
                                    sink,
                                    message.body(),
                                    Map.of(
                                            "topic",
                                            sent.topic(),
                                            "key",
                                            new String(Objects.requireNonNullElse(sent.key(), new byte[0]), UTF_8))));
            }
        });
    }

    @Override
    public void close() {
        pipeline.afterWork().close();
        pipeline.deployments().close();
    }

    /** Has scripts read the date from the replay's clock. */
    private record OnClock(Sandboxes shared, InstantSource clock) implements Sandboxes {
        @Override
        public CompletableFuture<LoadedFunction> load(Program program, Ports ports) {
            return shared.load(program.withClockAt(clock.millis()), ports);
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
        public void close() {}
    }
}
