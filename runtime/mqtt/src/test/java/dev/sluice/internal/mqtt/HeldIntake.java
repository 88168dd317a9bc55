package dev.sluice.internal.mqtt;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.sluice.internal.connector.Intake;
import dev.sluice.internal.connector.SourceRecord;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.LinkedBlockingQueue;

/** An intake that commits when the test says so. */
final class HeldIntake implements Intake {
    record Offer(SourceRecord record, CompletableFuture<Void> done) {
        String text() {
            return new String(record.payload(), UTF_8);
        }

        Offer commit() {
            done.complete(null);
            return this;
        }
    }

    private final BlockingQueue<Offer> offers = new LinkedBlockingQueue<>();
    private final Map<String, List<String>> memory = new ConcurrentHashMap<>();
    private volatile CompletableFuture<Void> room = completedFuture(null);

    Offer next() throws InterruptedException {
        return offers.take();
    }

    /** Commits the next so many, and gives their payloads. */
    List<String> commit(int count) throws InterruptedException {
        List<String> texts = new ArrayList<>();
        while (texts.size() < count) {
            texts.add(next().commit().text());
        }
        return texts;
    }

    int waiting() {
        return offers.size();
    }

    void fill() {
        room = new CompletableFuture<>();
    }

    void makeRoom() {
        room.complete(null);
    }

    @Override
    public CompletableFuture<Void> accept(SourceRecord record) {
        Offer offer = new Offer(record, new CompletableFuture<>());
        offers.add(offer);
        return offer.done();
    }

    @Override
    public boolean hasRoom() {
        return room.isDone();
    }

    @Override
    public CompletableFuture<Void> whenRoom() {
        return room;
    }

    @Override
    public CompletableFuture<List<String>> recall(String key) {
        return completedFuture(memory.getOrDefault(key, List.of()));
    }

    @Override
    public CompletableFuture<Void> remember(String key, List<String> words) {
        memory.put(key, words);
        return completedFuture(null);
    }

    @Override
    public CompletableFuture<OptionalLong> position(String lane) {
        throw new AssertionError("MQTT has no positions");
    }

    @Override
    public CompletableFuture<Void> forget(String lane) {
        throw new AssertionError("MQTT has no positions");
    }

    @Override
    public CompletableFuture<Void> revoke(String lane) {
        throw new AssertionError("What is under way must be stored");
    }
}
