package dev.sluice.internal.session;

import dev.sluice.internal.channels.Delivery;
import dev.sluice.internal.memory.Held;
import dev.sluice.internal.memory.MemoryAccount;
import dev.sluice.internal.store.Entry;
import dev.sluice.internal.store.MessageLog;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;

/** Reads history through a filter, a slice at a time, until it has a page or has looked at as much as one request may. */
final class HistorySearch {
    static final int MAX_EXAMINED = 100_000;
    private static final long MAX_EXAMINED_BYTES = 64 << 20;
    private static final int SLICE_ENTRIES = 500;
    private static final int SLICE_BYTES = 256 << 10;

    private final Sessions server;
    private final MemoryAccount.Holder memory;
    private final MessageTest filter;
    private final int limit;
    private final MemoryAccount.Reservation room;
    private final List<Entry> found = new ArrayList<>();
    private final CompletableFuture<Held<HistoryPage>> result = new CompletableFuture<>();

    // Each step starts when the one before it has ended.
    private MessageLog.Query rest;
    private boolean hasGap;
    private long examined;
    private long examinedBytes;
    private volatile Future<?> underWay = CompletableFuture.allOf();

    private HistorySearch(Sessions server, MemoryAccount.Holder memory, MessageLog.Query query, MessageTest filter) {
        this.server = server;
        this.memory = memory;
        this.filter = filter;
        this.limit = query.limit();
        this.rest = query.within(SLICE_ENTRIES, SLICE_BYTES);
        this.room = memory.charge(0);
    }

    /** Cancelling the result ends the search. If it succeeds, its room is the caller's to close. */
    static CompletableFuture<Held<HistoryPage>> start(
            Sessions server, MemoryAccount.Holder memory, MessageLog.Query query, MessageTest filter) {
        HistorySearch search = new HistorySearch(server, memory, query, filter);
        var _ = search.result.whenComplete((_, _) -> search.underWay.cancel(false));
        search.readSlice();
        return search.result;
    }

    private void readSlice() {
        CompletableFuture<Held<MessageLog.Page>> reading = server.history.read(rest, memory);
        underWay = reading;
        // On a worker, since the store's thread must not run filters.
        var _ = reading.thenComposeAsync(this::sift, server.workers).whenComplete((page, failure) -> {
            if (failure == null && page.isEmpty() && !result.isDone()) {
                readSlice();
            } else if (failure != null || page.isEmpty() || !result.complete(new Held<>(page.get(), room))) {
                room.close();
                result.completeExceptionally(Objects.requireNonNullElseGet(failure, CancellationException::new));
            }
        });
    }

    private CompletableFuture<Optional<HistoryPage>> sift(Held<MessageLog.Page> slice) {
        CompletableFuture<Filtering.Sifted> sifting = Filtering.start(
                filter, slice.value().entries().stream().map(Delivery::new).toList(), server.filterLanes);
        underWay = sifting;
        return sifting.thenApply(sifted -> take(slice.value(), sifted))
                .whenComplete((_, _) -> slice.room().close());
    }

    /** Gives the page once there is no more to do. */
    private Optional<HistoryPage> take(MessageLog.Page slice, Filtering.Sifted sifted) {
        hasGap |= slice.hasGap();
        for (Delivery passed : sifted.passed()) {
            int weight = passed.entry().message().weight();
            if (found.isEmpty()) {
                room.resize(weight);
            } else if (room.bytes() + weight > MessageLog.MAX_PAGE_BYTES || !room.tryGrow(weight)) {
                return endingAt(found.getLast());
            }
            found.add(passed.entry());
            if (found.size() == limit) {
                return endingAt(passed.entry());
            }
        }
        if (sifted.tooCostly() != null) {
            if (found.isEmpty()) {
                throw new FilterTooCostly(sifted.tooCostly().entry().timetoken());
            }
            return endingAt(found.getLast());
        } else if (!slice.hasMore()) {
            return Optional.of(new HistoryPage(found, hasGap, OptionalLong.empty()));
        }
        examined += slice.entries().size();
        examinedBytes += slice.weight();
        rest = rest.past(slice.entries().getLast().timetoken());
        return examined >= MAX_EXAMINED || examinedBytes >= MAX_EXAMINED_BYTES
                ? endingAt(slice.entries().getLast())
                : Optional.empty();
    }

    private Optional<HistoryPage> endingAt(Entry last) {
        return Optional.of(new HistoryPage(found, hasGap, OptionalLong.of(last.timetoken())));
    }
}
