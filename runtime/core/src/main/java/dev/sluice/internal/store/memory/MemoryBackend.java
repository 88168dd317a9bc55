package dev.sluice.internal.store.memory;

import dev.sluice.internal.memory.HeapShare;
import dev.sluice.internal.store.Backend;
import dev.sluice.internal.store.Commit;
import dev.sluice.internal.store.Commits;
import dev.sluice.internal.store.Contents;
import dev.sluice.internal.store.Jobs;
import dev.sluice.internal.store.MessageLog;
import dev.sluice.internal.store.Space;
import dev.sluice.internal.store.StoreException;
import dev.sluice.internal.store.Table;
import dev.sluice.internal.store.ValueStore;
import java.time.InstantSource;
import java.util.Map;
import java.util.OptionalLong;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.UnaryOperator;

/** Data on the heap. It has no threads: each call does its work at once, on the caller's. */
public final class MemoryBackend implements Backend {
    static final long DEFAULT_MAX_BYTES = HeapShare.upTo(64 << 20);

    private final InstantSource clock;
    private final AppendableLog log;
    private final Commits commits;
    private final MemoryJobs jobs;
    private final ValueStore keyValue;
    private final Map<String, Table> tables = new ConcurrentHashMap<>();

    /** {@code maxBytes} holds for the messages, and again for the jobs. */
    MemoryBackend(InstantSource clock, long maxBytes) {
        this(new MemoryLog(clock, maxBytes), clock, maxBytes, UnaryOperator.identity());
    }

    /** One with a history, for a test. */
    public static MemoryBackend keepingMessages(InstantSource clock) {
        return new MemoryBackend(clock, DEFAULT_MAX_BYTES);
    }

    /** One that keeps no history, for the commands that have no server. */
    public static MemoryBackend discardingMessages(InstantSource clock) {
        return discardingMessages(clock, UnaryOperator.identity());
    }

    /** The same, with something put around its values. */
    public static MemoryBackend discardingMessages(InstantSource clock, UnaryOperator<ValueStore> aroundValues) {
        return new MemoryBackend(new DiscardingLog(clock), clock, DEFAULT_MAX_BYTES, aroundValues);
    }

    private MemoryBackend(
            AppendableLog log, InstantSource clock, long maxBytes, UnaryOperator<ValueStore> aroundValues) {
        this.clock = clock;
        this.log = log;
        jobs = new MemoryJobs(log, clock, maxBytes);
        commits = new MemoryCommits(log, jobs, table(Commit.Position.TABLE), clock, maxBytes);
        keyValue = aroundValues.apply(new MemoryKeyValue(clock));
    }

    @Override
    public MessageLog messages() {
        return log;
    }

    @Override
    public ValueStore keyValue() {
        return keyValue;
    }

    @Override
    public Jobs jobs() {
        return jobs;
    }

    @Override
    public Table table(String name) {
        return tables.computeIfAbsent(name, _ -> new MemoryTable());
    }

    @Override
    public Commits commits() {
        return commits;
    }

    /** Each part has its own bound, and history makes room by itself. */
    @Override
    public Space space() {
        return Space.UNLIMITED;
    }

    /** When the first job that waits for a time is due, for a test that moves the clock. */
    public OptionalLong nextDue() {
        return jobs.nextDue();
    }

    @Override
    public Contents contents() {
        throw new StoreException("a backend in memory ends with its process, so it can be neither exported nor filled");
    }

    @Override
    public boolean isDurable() {
        return false;
    }

    @Override
    public boolean isShared() {
        return false;
    }

    @Override
    public InstantSource clock() {
        return clock;
    }

    @Override
    public boolean isReady() {
        return true;
    }

    @Override
    public CompletableFuture<?> tryWrite() {
        return CompletableFuture.allOf();
    }

    @Override
    public void close() {}
}
