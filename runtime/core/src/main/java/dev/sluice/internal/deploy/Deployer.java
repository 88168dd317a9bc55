package dev.sluice.internal.deploy;

import static dev.sluice.internal.store.StoreException.await;

import dev.sluice.api.Json;
import dev.sluice.internal.concurrent.Threads;
import dev.sluice.internal.manifest.Assets;
import dev.sluice.internal.manifest.Bundle;
import dev.sluice.internal.manifest.FunctionSpec;
import dev.sluice.internal.manifest.Manifest;
import dev.sluice.internal.manifest.ProjectException;
import dev.sluice.internal.manifest.Routing;
import dev.sluice.internal.pipeline.Deployments;
import dev.sluice.internal.store.Table;
import dev.sluice.internal.text.Suggestions;
import java.time.InstantSource;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Decides which version runs, and remembers it. A change is loaded, then stored, then switched to, so one
 * that fails at either step leaves no mark. All but {@link #status} block.
 *
 * <p>Nodes that share a backend share the history. Each change is a compare-and-set, which the loser works out afresh,
 * and every node follows what the others store.
 */
public final class Deployer implements AutoCloseable {
    public static final String TABLE = "deployments";

    private static final String HISTORY_KEY = "ledger";
    private static final Logger LOG = LoggerFactory.getLogger(Deployer.class);

    public record Status(VersionHistory history, List<FunctionSpec> functions, Routing routing) {
        public boolean isStopped(String function) {
            return history.stopped().contains(function);
        }

        public boolean hasAfterFunction(String name) {
            return functions.stream()
                    .anyMatch(function ->
                            function.name().equals(name) && function.trigger().isAfter());
        }

        /** Whether the jobs that are stored under this name get run. */
        public boolean takesJobs(String name) {
            return (hasAfterFunction(name) && !isStopped(name))
                    || routing.all().stream()
                            .anyMatch(connector -> connector.jobName().equals(name));
        }
    }

    /** {@code changed} is false if that version was current already. */
    public record Result(int version, boolean changed) {}

    /** There is no such version or function. */
    public static final class NotFound extends RuntimeException {
        private static final long serialVersionUID = 1L;

        NotFound(String message) {
            super(message, null, false, false);
        }
    }

    /** Another node changed the history first. */
    private static final class LostRace extends RuntimeException {
        private static final long serialVersionUID = 1L;

        LostRace() {
            super(null, null, false, false);
        }
    }

    /** The history, and its row as a compare-and-set must name it. */
    private record Stored(VersionHistory history, @Nullable Json row) {}

    private final Deployments deployments;
    private final Threads threads = new Threads("deployer");
    private final Table table;
    private final InstantSource clock;
    private volatile Status status = new Status(VersionHistory.EMPTY, List.of(), Routing.NONE);

    private volatile Assets assets = Assets.NONE;

    // Guarded by this.
    private @Nullable Bundle running;
    private boolean started;
    private boolean closed;

    public Deployer(Deployments deployments, Table table, InstantSource clock) {
        this.deployments = deployments;
        this.table = table;
        this.clock = clock;
    }

    /** What this node runs. */
    public Status status() {
        return status;
    }

    /** Those of the version that this node runs. */
    public Assets assets() {
        return assets;
    }

    /** Runs the folder if it has changed since a server last read it, or is being developed; else what was current. */
    public synchronized void start(Bundle folder, Version.Source source) {
        begin(stored -> startFrom(stored, folder, source));
    }

    /** Runs whatever is current, and deploys nothing. While nothing is, the node takes no events. */
    public synchronized void join() {
        begin(stored -> {
            if (stored.row() == null) {
                LOG.warn(
                        "The backend holds no project, so this node refuses events until one is deployed with sluice deploy");
                return "Waiting for a deployment";
            }
            switchTo(stored, stored.history());
            return "Running version " + stored.history().current() + ", which the backend holds";
        });
    }

    private void begin(Function<Stored, String> choice) {
        table.watch(key -> {
            if (key.equals(HISTORY_KEY)) {
                // If this fails, the table is marked out of date, and that tries again.
                var _ = followSoon();
            }
        });
        table.whenOutOfDate(this::followSoon);
        LOG.info(change(choice));
        started = true;
        status.history().stopped().forEach(name -> LOG.warn("Function '{}' is stopped", name));
    }

    /** Says which case applied. */
    private String startFrom(Stored stored, Bundle folder, Version.Source source) {
        VersionHistory history = stored.history();
        if (history.runs(folder)) {
            switchTo(stored, history.withFolder(folder), folder);
            return "Running version " + history.current() + ", which is the same as the folder";
        } else if (source == Version.Source.DEV || !folder.digest().equals(history.folderDigest())) {
            switchTo(stored, history.withFolder(folder).adding(folder, source, clock.instant()), folder);
            warnIfDisplaced(history);
            warnIfOlder(history, folder, source);
            return "Running the folder, as new version " + status.history().current();
        }
        try {
            switchTo(stored, history);
        } catch (ProjectException e) {
            String advice = "version " + history.current() + ", from the last deployment or rollback, no longer loads;"
                    + " to start from the folder instead, make any change to its " + Manifest.FILE_NAME;
            throw new ProjectException(
                    Stream.concat(e.problems().stream(), Stream.of(advice)).toList());
        }
        return "Running version " + history.current()
                + " from the last deployment or rollback, not the folder, which has not changed";
    }

    /** That is how an image is rolled back, and also what a node does that is restarted from a stale one. */
    private static void warnIfOlder(VersionHistory before, Bundle folder, Version.Source source) {
        before.versions().stream()
                .filter(version -> source != Version.Source.DEV
                        && version.digest().equals(folder.digest())
                        && version.number() < before.current())
                .findFirst()
                .ifPresent(version -> LOG.warn(
                        "The folder is the same as the older version {}, which now replaces version {} on every node. If that was not meant,"
                                + " run sluice rollback {}, and start nodes with --join",
                        version.number(),
                        before.current(),
                        before.current()));
    }

    /** What ran before may have been a fix that the folder lacks. */
    private void warnIfDisplaced(VersionHistory before) {
        before.find(before.current())
                .filter(version -> !version.digest().equals(before.folderDigest()))
                .filter(status.history()::keeps)
                .ifPresent(version -> LOG.warn(
                        "The folder replaces version {}, which came from a deployment or rollback; to get that back, run: sluice rollback {}",
                        version.number(),
                        version.number()));
    }

    /**
     * Makes a project current.
     *
     * @throws ProjectException if it does not load
     */
    public synchronized Result deploy(Bundle bundle, Version.Source source) {
        return change(stored -> {
            VersionHistory history = source == Version.Source.DEPLOY
                    ? stored.history()
                    : stored.history().withFolder(bundle);
            boolean isNew = !history.runs(bundle);
            switchTo(stored, isNew ? history.adding(bundle, source, clock.instant()) : stored.history(), bundle);
            return new Result(status.history().current(), isNew);
        });
    }

    /** Makes a kept version current: with no number, the one that the current version replaced. */
    public synchronized Result rollBack(@Nullable Integer number) {
        return change(stored -> {
            VersionHistory history = stored.history();
            Version target = number == null
                    ? history.previous()
                            .orElseThrow(() -> new NotFound(
                                    "version " + history.current() + " replaced none that is kept; name a version"))
                    : history.find(number).orElseThrow(() -> new NotFound("no version " + number + " is kept"));
            switchTo(stored, history.at(target));
            return new Result(target.number(), target.number() != history.current());
        });
    }

    public synchronized void setStopped(String function, boolean stop) {
        change(stored -> {
            List<String> names = stored.history()
                    .find(stored.history().current())
                    .map(Version::functions)
                    .orElse(List.of());
            if (!names.contains(function)) {
                throw new NotFound("there is no function '" + function + "'; " + Suggestions.hint(function, names));
            }
            Set<String> stopped = new HashSet<>(stored.history().stopped());
            boolean changed = stop ? stopped.add(function) : stopped.remove(function);
            switchTo(stored, stored.history().withStopped(stopped));
            return changed;
        });
    }

    private CompletableFuture<Void> followSoon() {
        return CompletableFuture.runAsync(this::follow, threads::start);
    }

    private synchronized void follow() {
        if (closed || !started) {
            return;
        }
        int before = status.history().current();
        try {
            int after = change(stored -> {
                if (stored.row() != null) {
                    switchTo(stored, stored.history());
                }
                return stored.history().current();
            });
            if (after != before) {
                LOG.info("Running version {}, which another node made current", after);
            }
        } catch (ProjectException e) {
            LOG.error(
                    "The current version does not load on this node, which stays on version {}: {}",
                    before,
                    e.getMessage());
        }
    }

    private <T> T change(Function<Stored, T> attempt) {
        while (true) {
            try {
                return attempt.apply(read());
            } catch (LostRace e) {
                LOG.debug("Another node changed the deployments first");
            }
        }
    }

    private Stored read() {
        Json row = await(table.get(HISTORY_KEY)).orElse(null);
        Stored stored = new Stored(row == null ? VersionHistory.EMPTY : VersionHistory.fromJson(row), row);
        Bundle files = running;
        if (row != null || files == null) {
            return stored;
        }
        LOG.warn("The store has lost its data; storing the version that is running again");
        VersionHistory restored = status.history().withOnlyCurrent();
        save(stored, restored, files);
        return new Stored(restored, restored.toJson());
    }

    private void switchTo(Stored stored, VersionHistory next) {
        Bundle files = running;
        switchTo(stored, next, files != null && isRunning(next) ? files : filesOf(next.currentVersion()));
    }

    private void switchTo(Stored stored, VersionHistory next, Bundle files) {
        if (isRunning(next)) {
            save(stored, next, files);
            deployments.setStopped(next.stopped());
        } else {
            deployments.deploy(files.manifest(), next.current(), next.stopped(), () -> save(stored, next, files));
            files.warnings().forEach(LOG::warn);
        }
        running = files;
        assets = files.manifest().assets();
        status = new Status(next, files.manifest().functions(), files.manifest().routing());
    }

    private boolean isRunning(VersionHistory history) {
        return status.history().keeps(history.currentVersion())
                && status.history().current() == history.current();
    }

    private void save(Stored stored, VersionHistory next, Bundle files) {
        VersionHistory last = stored.history();
        if (next.equals(last)) {
            return;
        }
        Version version = next.currentVersion();
        if (!last.keeps(version)) {
            await(table.put(filesKey(version), files.toJson()));
        }
        if (!await(table.compareAndSet(HISTORY_KEY, stored.row(), next.toJson()))) {
            VersionHistory winner =
                    await(table.get(HISTORY_KEY)).map(VersionHistory::fromJson).orElse(VersionHistory.EMPTY);
            // While its number is free, a third node may be about to store the very same version.
            if (winner.find(version.number()).isPresent() && !winner.keeps(version)) {
                removeFiles(version);
            }
            throw new LostRace();
        }
        last.versions().stream().filter(old -> !next.keeps(old)).forEach(this::removeFiles);
    }

    private void removeFiles(Version version) {
        // Should this fail, the store logs it, and only space is lost.
        var _ = table.remove(filesKey(version));
    }

    /** A kept version as it is stored, which is what {@link Bundle#fromJson} reads. */
    public Json storedFiles(int number) {
        return storedFiles(
                status.history().find(number).orElseThrow(() -> new NotFound("no version " + number + " is kept")));
    }

    private Bundle filesOf(Version version) {
        return Bundle.fromJson(storedFiles(version), null);
    }

    /** What a kept version holds, whether or not it still loads. */
    public Bundle.Contents contentsOf(int number) {
        return Bundle.Contents.of(storedFiles(number));
    }

    private Json storedFiles(Version version) {
        return await(table.get(filesKey(version)))
                .orElseThrow(() ->
                        new ProjectException("the files of version " + version.number() + " are not in the store"));
    }

    /** The digest keeps apart the files of two nodes that race for one number. */
    private static String filesKey(Version version) {
        return "files/" + version.number() + "/" + version.digest();
    }

    /** Stops following other nodes. */
    @Override
    public void close() {
        synchronized (this) {
            closed = true;
        }
        threads.awaitEnd();
    }
}
