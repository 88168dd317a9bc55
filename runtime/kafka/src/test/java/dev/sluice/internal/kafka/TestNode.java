package dev.sluice.internal.kafka;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.sluice.internal.connector.ConnectorContext;
import dev.sluice.internal.connector.Intake;
import dev.sluice.internal.connector.SinkClient;
import dev.sluice.internal.connector.SourceClient;
import dev.sluice.internal.connector.SourceRecord;
import dev.sluice.testing.Waiting;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;

/** Stands where the core does, so that a test can hold records back, take away room and see what a client reports. */
final class TestNode implements ConnectorContext, Intake {
    final List<SourceRecord> records = new CopyOnWriteArrayList<>();
    final Map<String, Long> positions;
    volatile String state = "connecting";
    volatile long lag = -1;
    volatile boolean room = true;
    volatile boolean holding;
    volatile boolean storeAway;
    final AtomicInteger timesAskedForRoom = new AtomicInteger();

    private final String node;
    private final Map<SourceRecord, CompletableFuture<Void>> held = new LinkedHashMap<>();

    TestNode() {
        this("one", new ConcurrentHashMap<>());
    }

    TestNode(String node, Map<String, Long> positions) {
        this.node = node;
        this.positions = positions;
    }

    /** {@code more} are entries of a YAML mapping, each after a comma. */
    SourceClient source(TestTopic topic, String more) {
        return source("url: '%s', topic: %s, group: %2$s%s".formatted(TestTopic.URL, topic.name, more));
    }

    SourceClient source(String entries) {
        return new KafkaProvider().openSource(TestSettings.source(entries), this, this);
    }

    SinkClient sink(String entries) {
        return new KafkaProvider().openSink(TestSettings.sink(entries), this);
    }

    List<String> values() {
        return records.stream()
                .map(record -> new String(record.payload(), UTF_8))
                .toList();
    }

    List<String> awaitValues(int count) {
        Waiting.until(() -> records.size() >= count);
        return values();
    }

    void awaitState(String start) {
        Waiting.until(() -> state.startsWith(start));
    }

    /** Finishes the oldest of the records that are held. */
    synchronized void release(int count) {
        held.keySet().stream().limit(count).toList().forEach(record -> store(record, held.remove(record)));
    }

    private void store(SourceRecord record, CompletableFuture<Void> result) {
        positions.put(record.lane(), record.position());
        result.complete(null);
    }

    @Override
    public synchronized CompletableFuture<Void> accept(SourceRecord record) {
        CompletableFuture<Void> result = new CompletableFuture<>();
        if (holding) {
            held.put(record, result);
        } else {
            store(record, result);
        }
        records.add(record);
        return result;
    }

    @Override
    public boolean hasRoom() {
        timesAskedForRoom.incrementAndGet();
        return room;
    }

    @Override
    public CompletableFuture<Void> whenRoom() {
        return room ? completedFuture(null) : new CompletableFuture<>();
    }

    @Override
    public CompletableFuture<OptionalLong> position(String lane) {
        return storeAway
                ? failedFuture(new IOException("it is away"))
                : completedFuture(
                        positions.containsKey(lane) ? OptionalLong.of(positions.get(lane)) : OptionalLong.empty());
    }

    @Override
    public CompletableFuture<Void> forget(String lane) {
        positions.remove(lane);
        return completedFuture(null);
    }

    @Override
    public synchronized CompletableFuture<Void> revoke(String lane) {
        held.entrySet()
                .removeIf(each ->
                        each.getKey().lane().equals(lane) && each.getValue().cancel(false));
        return completedFuture(null);
    }

    @Override
    public CompletableFuture<List<String>> recall(String key) {
        throw new UnsupportedOperationException();
    }

    @Override
    public CompletableFuture<Void> remember(String key, List<String> words) {
        throw new UnsupportedOperationException();
    }

    @Override
    public String installation() {
        return "store";
    }

    @Override
    public String node() {
        return node;
    }

    @Override
    public boolean isShared() {
        return true;
    }

    @Override
    public void connected() {
        state = "connected";
    }

    @Override
    public void disconnected(String error) {
        state = "error: " + error;
    }

    @Override
    public void failed(String error) {
        state = "error: " + error;
    }

    @Override
    public void lag(long records) {
        lag = records;
    }
}
