package dev.sluice.internal.store.memory;

import dev.sluice.api.port.KeyValue;
import dev.sluice.internal.memory.HeapShare;
import dev.sluice.internal.store.Backend;
import dev.sluice.internal.store.Contents;
import dev.sluice.internal.store.Jobs;
import dev.sluice.internal.store.MessageLog;
import dev.sluice.internal.store.StoreException;
import dev.sluice.internal.store.Table;
import java.nio.file.Path;
import java.time.InstantSource;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;

/** Data on the heap. It has no threads: each call does its work at once, on the caller's. */
final class MemoryBackend implements Backend {
    static final long DEFAULT_MAX_BYTES = HeapShare.upTo(64 << 20);

    private final InstantSource clock;
    private final MemoryLog log;
    private final MemoryJobs jobs;
    private final KeyValue keyValue;
    private final Map<String, Table> tables = new ConcurrentHashMap<>();

    /** {@code maxBytes} holds for the messages, and again for the jobs. */
    MemoryBackend(InstantSource clock, long maxBytes) {
        this.clock = clock;
        log = new MemoryLog(clock, maxBytes);
        jobs = new MemoryJobs(log, clock, maxBytes);
        keyValue = new MemoryKeyValue(clock);
    }

    @Override
    public MessageLog messages() {
        return log;
    }

    @Override
    public KeyValue keyValue() {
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
    public Path snapshot() {
        throw new NoSnapshots("this server's data is in memory; give it a data folder to keep it");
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
