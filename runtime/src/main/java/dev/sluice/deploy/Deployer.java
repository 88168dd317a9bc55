package dev.sluice.deploy;

import dev.sluice.manifest.Bundle;
import dev.sluice.manifest.FunctionSpec;
import dev.sluice.manifest.Manifest;
import dev.sluice.manifest.ProjectException;
import dev.sluice.pipeline.Pipeline;
import dev.sluice.store.StoreException;
import dev.sluice.store.Table;
import dev.sluice.text.Suggestions;
import java.time.InstantSource;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Decides which version a pipeline runs, and remembers it. A change is loaded, then stored, then switched to, so one
 * that fails at either step leaves no mark. All but {@link #status} block.
 */
public final class Deployer {
    public static final String TABLE = "deployments";

    private static final String LEDGER = "ledger";
    private static final Logger LOG = LoggerFactory.getLogger(Deployer.class);

    public record Status(Ledger ledger, List<FunctionSpec> functions) {}

    /** {@code changed} is false if that version was current already. */
    public record Result(int version, boolean changed) {}

    /** There is no such version or function. */
    public static final class NotFound extends RuntimeException {
        private static final long serialVersionUID = 1L;

        NotFound(String message) {
            super(message, null, false, false);
        }
    }

    private final Pipeline pipeline;
    private final Table table;
    private final InstantSource clock;
    private volatile Status status;

    public Deployer(Pipeline pipeline, Table table, InstantSource clock) {
        this.pipeline = pipeline;
        this.table = table;
        this.clock = clock;
        this.status = new Status(await(table.get(LEDGER)).map(Ledger::fromJson).orElse(Ledger.EMPTY), List.of());
    }

    public Status status() {
        return status;
    }

    /** Runs the folder if it has changed since a server last read it, or is being developed; else what was current. */
    public synchronized void start(Bundle folder, Version.Source source) {
        Ledger ledger = status.ledger();
        if (ledger.runs(folder)) {
            switchTo(folder, ledger.withFolder(folder));
            LOG.info("Running version {}, which is the same as the folder", ledger.current());
        } else if (source == Version.Source.DEV || !folder.digest().equals(ledger.folderDigest())) {
            switchTo(folder, ledger.withFolder(folder).adding(folder, source, clock.instant()));
            LOG.info("Running the folder, as new version {}", status.ledger().current());
        } else {
            resume(ledger);
            LOG.info(
                    "Running version {} from the last deployment or rollback, not the folder, which has not changed",
                    ledger.current());
        }
        status.ledger().stopped().forEach(name -> LOG.warn("Function '{}' is stopped", name));
    }

    private void resume(Ledger ledger) {
        try {
            switchTo(stored(ledger.current()), ledger);
        } catch (ProjectException e) {
            String advice = "version " + ledger.current() + ", from the last deployment or rollback, no longer loads;"
                    + " to start from the folder instead, make any change to its " + Manifest.FILE_NAME;
            throw new ProjectException(
                    Stream.concat(e.problems().stream(), Stream.of(advice)).toList());
        }
    }

    /**
     * Makes a project current.
     *
     * @throws ProjectException if it does not load
     */
    public synchronized Result deploy(Bundle bundle, Version.Source source) {
        Ledger ledger = source == Version.Source.DEPLOY
                ? status.ledger()
                : status.ledger().withFolder(bundle);
        if (ledger.runs(bundle)) {
            return new Result(ledger.current(), false);
        }
        return switchTo(bundle, ledger.adding(bundle, source, clock.instant()));
    }

    /** Makes a kept version current: with no number, the one that the current version replaced. */
    public synchronized Result rollBack(@Nullable Integer number) {
        Ledger ledger = status.ledger();
        Version target = number == null
                ? ledger.previous()
                        .orElseThrow(() -> new NotFound(
                                "version " + ledger.current() + " replaced none that is kept; name a version"))
                : ledger.find(number).orElseThrow(() -> new NotFound("no version " + number + " is kept"));
        return target.number() == ledger.current()
                ? new Result(target.number(), false)
                : switchTo(stored(target.number()), ledger.at(target));
    }

    public synchronized void setStopped(String function, boolean stop) {
        List<String> names = status.functions().stream().map(FunctionSpec::name).toList();
        if (!names.contains(function)) {
            throw new NotFound("there is no function '" + function + "'" + Suggestions.hint(function, names));
        }
        Set<String> stopped = new HashSet<>(status.ledger().stopped());
        if (stop ? stopped.add(function) : stopped.remove(function)) {
            Ledger next = status.ledger().withStopped(stopped);
            await(table.put(LEDGER, next.toJson()));
            pipeline.setStopped(next.stopped());
            status = new Status(next, status.functions());
        }
    }

    private Result switchTo(Bundle bundle, Ledger next) {
        Ledger last = status.ledger();
        pipeline.deploy(bundle.manifest(), next.current(), next.stopped(), () -> {
            if (last.find(next.current()).isEmpty()) {
                await(table.put(filesKey(next.current()), bundle.toJson()));
            }
            if (!next.equals(last)) {
                await(table.put(LEDGER, next.toJson()));
            }
        });
        status = new Status(next, bundle.manifest().functions());
        for (Version old : last.versions()) {
            if (next.find(old.number()).isEmpty()) {
                // Should this fail, the store logs it, and only space is lost.
                var _ = table.remove(filesKey(old.number()));
            }
        }
        return new Result(next.current(), true);
    }

    private Bundle stored(int number) {
        return Bundle.fromJson(await(table.get(filesKey(number)))
                .orElseThrow(() -> new ProjectException("the files of version " + number + " are not in the store")));
    }

    private static String filesKey(int number) {
        return "files/" + number;
    }

    private static <T> T await(CompletableFuture<T> result) {
        try {
            return result.join();
        } catch (CompletionException e) {
            throw e.getCause() instanceof StoreException failure ? failure : e;
        }
    }
}
