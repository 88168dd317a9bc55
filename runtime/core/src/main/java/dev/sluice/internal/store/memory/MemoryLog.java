package dev.sluice.internal.store.memory;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.sluice.api.port.Channels.Span;
import dev.sluice.internal.store.Entry;
import dev.sluice.internal.store.PageBuilder;
import dev.sluice.internal.store.StoredMessage;
import dev.sluice.internal.store.Timetokens;
import dev.sluice.internal.text.Quantities;
import java.time.Duration;
import java.time.InstantSource;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.NavigableSet;
import java.util.SequencedMap;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.slf4j.LoggerFactory;

/** The newest messages that fit. Older ones go as if they had expired, so readers are told of a gap. */
final class MemoryLog implements AppendableLog {
    /** Roughly what a message costs in objects and in the three indexes, besides its text. */
    private static final int OVERHEAD_BYTES = 400;

    private static final int MAX_GAPS = 10_000;
    private static final int OUTLINED = 500;

    private record Kept(Entry entry, long expiresAt) {
        long timetoken() {
            return entry.timetoken();
        }

        StoredMessage message() {
            return entry.message();
        }

        long weight() {
            return OVERHEAD_BYTES + (long) message().sizeInBytes();
        }
    }

    private final InstantSource clock;
    private final long maxBytes;
    private final Timetokens timetokens;

    // Guarded by this.
    private final NavigableMap<Long, Kept> all = new TreeMap<>();
    private final NavigableSet<Kept> byExpiry =
            new TreeSet<>(Comparator.comparingLong(Kept::expiresAt).thenComparingLong(Kept::timetoken));
    private final Map<String, NavigableMap<Long, Kept>> historyByChannel = new HashMap<>();
    private Consumer<List<Entry>> follower = _ -> {};
    private long bytes;
    private boolean hasBeenFull;

    /** The newest timetoken that each channel has lost from its history, in the order of their losses. */
    private final SequencedMap<String, Long> gaps = new LinkedHashMap<>();

    /** Stands for the gaps that are no longer listed. */
    private long forgottenUpTo;

    MemoryLog(InstantSource clock, long maxBytes) {
        this.clock = clock;
        this.maxBytes = maxBytes;
        this.timetokens = new Timetokens(clock, 0);
    }

    @Override
    public synchronized long add(StoredMessage message, Duration retention) {
        dropExpired();
        Kept kept = new Kept(new Entry(timetokens.next(), message), clock.millis() + retention.toMillis());
        all.put(kept.timetoken(), kept);
        byExpiry.add(kept);
        if (message.inHistory()) {
            historyByChannel
                    .computeIfAbsent(message.channel(), _ -> new TreeMap<>())
                    .put(kept.timetoken(), kept);
        }
        bytes += kept.weight();
        makeRoom();
        follower.accept(List.of(kept.entry()));
        return kept.timetoken();
    }

    private void makeRoom() {
        if (bytes > maxBytes && !hasBeenFull) {
            hasBeenFull = true;
            LoggerFactory.getLogger(MemoryLog.class)
                    .warn(
                            "History in memory has reached {}, so its oldest messages are dropped from now on",
                            Quantities.formatBytes(maxBytes));
        }
        while (bytes > maxBytes) {
            // Signals and the like count too: they are going before their time.
            drop(all.firstEntry().getValue(), true);
        }
    }

    private void dropExpired() {
        for (long now = clock.millis(); !byExpiry.isEmpty() && byExpiry.first().expiresAt() <= now; ) {
            drop(byExpiry.first(), byExpiry.first().message().inHistory());
        }
    }

    private void drop(Kept kept, boolean leavesGap) {
        remove(kept);
        if (leavesGap) {
            String channel = kept.message().channel();
            gaps.putLast(channel, Math.max(kept.timetoken(), gaps.getOrDefault(channel, 0L)));
            if (gaps.size() > MAX_GAPS) {
                forgottenUpTo = Math.max(forgottenUpTo, gaps.pollFirstEntry().getValue());
            }
        }
    }

    private void remove(Kept kept) {
        all.remove(kept.timetoken());
        byExpiry.remove(kept);
        historyByChannel.computeIfPresent(kept.message().channel(), (_, history) -> {
            history.remove(kept.timetoken());
            return history.isEmpty() ? null : history;
        });
        bytes -= kept.weight();
    }

    @Override
    public synchronized CompletableFuture<Page> read(Query query) {
        dropExpired();
        PageBuilder page = new PageBuilder(query.limit(), query.maxBytes());
        NavigableMap<Long, Kept> range =
                all.subMap(query.after(), false, Math.max(query.after(), query.before()), false);
        for (Kept kept : (query.newestFirst() ? range.reversed() : range).values()) {
            boolean wanted = (kept.message().inHistory() || !query.historyOnly())
                    && query.channels().contains(kept.message().channel());
            if (wanted && !page.add(kept.entry())) {
                break;
            }
        }
        return completedFuture(page.toPage(lostUpTo(query)));
    }

    private long lostUpTo(Query query) {
        long newest = gaps.entrySet().stream()
                .filter(gap ->
                        gap.getValue() > query.after() && query.channels().contains(gap.getKey()))
                .mapToLong(Map.Entry::getValue)
                .reduce(forgottenUpTo, Math::max);
        return query.after() > 0 && newest > query.after() ? newest : 0;
    }

    @Override
    public synchronized CompletableFuture<Long> mark() {
        return completedFuture(timetokens.next());
    }

    @Override
    public synchronized CompletableFuture<Page> history(Span span, int limit, boolean oldest, int maxBytes) {
        PageBuilder page = new PageBuilder(limit, maxBytes);
        for (Kept kept : (oldest ? within(span) : within(span).reversed()).values()) {
            if (!page.add(kept.entry())) {
                break;
            }
        }
        return completedFuture(page.toHistory(oldest));
    }

    @Override
    public synchronized CompletableFuture<Long> count(Span span) {
        return completedFuture((long) within(span).size());
    }

    @Override
    public synchronized CompletableFuture<Void> delete(Span span) {
        List.copyOf(within(span).values()).forEach(this::remove);
        return CompletableFuture.allOf();
    }

    private NavigableMap<Long, Kept> within(Span span) {
        dropExpired();
        NavigableMap<Long, Kept> history = historyByChannel.get(span.channel());
        return history == null || span.first() > span.last()
                ? Collections.emptyNavigableMap()
                : history.subMap(span.first(), true, span.last(), true);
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
    public synchronized CompletableFuture<List<Outline>> outline(long after) {
        return completedFuture(all.tailMap(after, false).values().stream()
                .limit(OUTLINED)
                .map(kept -> new Outline(
                        kept.timetoken(),
                        kept.message().channel(),
                        kept.message().inHistory(),
                        kept.message().sizeInBytes()))
                .toList());
    }

    @Override
    public synchronized CompletableFuture<Integer> evict(List<Outline> entries) {
        List<Kept> found = entries.stream()
                .flatMap(entry -> Stream.ofNullable(all.get(entry.timetoken())))
                .toList();
        found.forEach(kept -> drop(kept, kept.message().inHistory()));
        return completedFuture(found.size());
    }
}
