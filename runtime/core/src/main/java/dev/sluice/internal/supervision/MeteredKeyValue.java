package dev.sluice.internal.supervision;

import dev.sluice.api.Json;
import dev.sluice.api.port.KeyValue;
import dev.sluice.api.port.Ports;
import dev.sluice.api.port.State;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/** The two ports behind kvstore, as {@link MeteredPorts} gives them. An update counts once, however often it tries. */
record MeteredKeyValue(MeteredPorts meter, Ports ports) implements KeyValue, State {
    @Override
    public CompletableFuture<Optional<Json>> get(String key) {
        return meter.countedKvCall(() -> ports.keyValue().get(key));
    }

    @Override
    public CompletableFuture<Void> set(String key, Json value, Duration timeToLive) {
        return meter.countedKvCall(() -> ports.keyValue().set(key, value, timeToLive));
    }

    @Override
    public CompletableFuture<Void> remove(String key) {
        return meter.countedKvCall(() -> ports.keyValue().remove(key));
    }

    @Override
    public CompletableFuture<List<String>> keys(String after, int limit) {
        return meter.countedKvCall(() -> ports.keyValue().keys(after, limit));
    }

    @Override
    public CompletableFuture<Double> counter(String key) {
        return meter.countedKvCall(() -> ports.keyValue().counter(key));
    }

    @Override
    public CompletableFuture<Double> increment(String key, double step) {
        return meter.countedKvCall(() -> ports.keyValue().increment(key, step));
    }

    @Override
    public CompletableFuture<List<String>> counterKeys(String after, int limit) {
        return meter.countedKvCall(() -> ports.keyValue().counterKeys(after, limit));
    }

    @Override
    public CompletableFuture<Boolean> setIfAbsent(String key, Json value, Duration timeToLive) {
        return meter.countedKvCall(() -> ports.state().setIfAbsent(key, value, timeToLive));
    }

    @Override
    public CompletableFuture<Listing> list(String prefix, String after, int limit) {
        return meter.countedKvCall(() -> ports.state().list(prefix, after, limit));
    }

    @Override
    public CompletableFuture<Double> increment(String key, double step, Duration timeToLive) {
        return meter.countedKvCall(() -> ports.state().increment(key, step, timeToLive));
    }

    @Override
    public CompletableFuture<Void> removeCounter(String key) {
        return meter.countedKvCall(() -> ports.state().removeCounter(key));
    }

    @Override
    public CompletableFuture<Update> beginUpdate(String key) {
        return meter.countedKvCall(() -> ports.state().beginUpdate(key));
    }

    @Override
    public CompletableFuture<Optional<Update>> finishUpdate(long id, Optional<Json> value, Duration timeToLive) {
        return meter.uncountedCall(() -> ports.state().finishUpdate(id, value, timeToLive));
    }

    @Override
    public void abandonUpdate(long id) {
        meter.dispatch(() -> ports.state().abandonUpdate(id));
    }
}
