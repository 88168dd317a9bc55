package dev.sluice.internal.store.memory;

import dev.sluice.api.port.Channels.Span;
import dev.sluice.internal.store.Entry;
import dev.sluice.internal.store.StoreException;
import dev.sluice.internal.store.StoredMessage;
import dev.sluice.internal.store.Timetokens;
import java.time.Duration;
import java.time.InstantSource;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;

/** A log with no retention: messages get timetokens and reach the follower, and there is no history to ask for. */
final class DiscardingLog implements AppendableLog {
    private final Timetokens timetokens;
    private Consumer<List<Entry>> follower = _ -> {};

    DiscardingLog(InstantSource clock) {
        timetokens = new Timetokens(clock, 0);
    }

    @Override
    public synchronized long add(StoredMessage message, Duration retention) {
        long timetoken = timetokens.next();
        follower.accept(List.of(new Entry(timetoken, message)));
        return timetoken;
    }

    @Override
    public CompletableFuture<Page> read(Query query) {
        return CompletableFuture.completedFuture(new Page(List.of(), false, 0));
    }

    @Override
    public synchronized CompletableFuture<Long> mark() {
        return CompletableFuture.completedFuture(timetokens.next());
    }

    @Override
    public CompletableFuture<Page> history(Span span, int limit, boolean oldest, int maxBytes) {
        return noHistory();
    }

    @Override
    public CompletableFuture<Long> count(Span span) {
        return noHistory();
    }

    @Override
    public CompletableFuture<Void> delete(Span span) {
        return noHistory();
    }

    private static <T> CompletableFuture<T> noHistory() {
        return CompletableFuture.failedFuture(new StoreException("this command keeps no history; a server does"));
    }

    @Override
    public synchronized void follow(Consumer<List<Entry>> follower) {
        this.follower = follower;
    }

    @Override
    public long issue() {
        return timetokens.next();
    }

    @Override
    public CompletableFuture<List<Outline>> outline(long after) {
        return CompletableFuture.completedFuture(List.of());
    }

    @Override
    public CompletableFuture<Integer> evict(List<Outline> entries) {
        return CompletableFuture.completedFuture(0);
    }
}
