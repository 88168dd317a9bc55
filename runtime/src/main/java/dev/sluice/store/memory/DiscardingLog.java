package dev.sluice.store.memory;

import dev.sluice.store.Entry;
import dev.sluice.store.Message;
import dev.sluice.store.MessageLog;
import dev.sluice.store.Timetokens;
import java.time.Duration;
import java.time.InstantSource;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;

/** A log with no retention: messages get timetokens and reach the follower, and history is always empty. */
public final class DiscardingLog implements MessageLog {
    private final Timetokens timetokens;
    private Consumer<List<Entry>> follower = _ -> {};

    public DiscardingLog(InstantSource clock) {
        timetokens = new Timetokens(clock, 0);
    }

    @Override
    public synchronized CompletableFuture<Long> append(Message message, Duration retention) {
        long timetoken = timetokens.next();
        follower.accept(List.of(new Entry(timetoken, message)));
        return CompletableFuture.completedFuture(timetoken);
    }

    @Override
    public CompletableFuture<Page> read(Query query) {
        return CompletableFuture.completedFuture(new Page(List.of(), false));
    }

    @Override
    public synchronized void follow(Consumer<List<Entry>> follower) {
        this.follower = follower;
    }
}
