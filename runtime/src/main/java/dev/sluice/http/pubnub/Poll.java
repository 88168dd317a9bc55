package dev.sluice.http.pubnub;

import dev.sluice.channels.Delivery;
import dev.sluice.channels.Hub;
import dev.sluice.channels.Subscriber;
import dev.sluice.channels.Subscription;
import dev.sluice.names.ChannelPattern;
import dev.sluice.store.Entry;
import dev.sluice.store.Message;
import dev.sluice.store.MessageLog;
import io.vertx.core.Context;
import io.vertx.core.Vertx;
import java.util.List;
import java.util.NavigableMap;
import java.util.OptionalLong;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Predicate;

/**
 * One long poll: it reads the log after its cursor, and reads again whenever the hub says there is more.
 *
 * <p>Each pattern is read by itself, so a later read may see a commit that an earlier one missed. Only entries up to the
 * horizon are therefore sent: the newest timetoken that was known to be committed before the reads began.
 *
 * <p>A poll that has waited long enough, or whose groups have changed, is cut short at a mark in the log. It answers
 * with what is before the mark and hands the mark on as the cursor. An idle client's cursor thus keeps up with the log,
 * and a change to a group applies to exactly the messages that follow it.
 */
final class Poll implements Subscriber {
    /** The SDKs give up on a poll after 310 seconds. */
    private static final long HOLD_MILLIS = 280_000;
    /** With more patterns than this, one walk through the whole log takes the place of a read for each. */
    private static final int MAX_READS = 16;

    /** A poll's end, which may come before the poll has begun. Any thread may bring it about. */
    static final class Cut {
        private final MessageLog log;
        private final AtomicBoolean made = new AtomicBoolean();
        private final CompletableFuture<CompletableFuture<Long>> mark = new CompletableFuture<>();

        Cut(MessageLog log) {
            this.log = log;
        }

        void make() {
            if (made.compareAndSet(false, true)) {
                mark.complete(log.mark());
            }
        }
    }

    private final Exchange exchange;
    private final Selection selection;
    private final List<ChannelPattern> reads;
    private final Envelopes envelopes;
    private final Predicate<Message> filter;
    private final Cut cut;

    // Only the request's event loop touches these.
    private long cursor;
    private long horizon;
    private OptionalLong mark = OptionalLong.empty();
    private boolean reading;

    Poll(Exchange exchange, Selection selection, Predicate<Message> filter, long cursor, Cut cut) {
        this.exchange = exchange;
        this.selection = selection;
        this.reads = selection.patterns().size() > MAX_READS ? List.of(new ChannelPattern("*")) : selection.patterns();
        this.envelopes = new Envelopes(exchange, selection);
        this.filter = filter;
        this.cursor = cursor;
        this.cut = cut;
    }

    void open(Hub hub) {
        Vertx vertx = exchange.routing().vertx();
        Context context = vertx.getOrCreateContext();
        Executor eventLoop = task -> context.runOnContext(_ -> task.run());
        long timer = vertx.setTimer(HOLD_MILLIS, _ -> cut.make());
        List<Subscription> subscriptions = selection.patterns().stream()
                .map(pattern -> hub.subscribe(pattern, OptionalLong.empty(), eventLoop, this))
                .toList();
        exchange.routing().addEndHandler(_ -> {
            subscriptions.forEach(Subscription::close);
            vertx.cancelTimer(timer);
        });
        exchange.whenDone(cut.mark.thenCompose(pending -> pending), timetoken -> {
            mark = OptionalLong.of(timetoken);
            read();
        });
        read();
    }

    @Override
    public boolean deliver(List<Delivery> deliveries) {
        horizon = Math.max(horizon, deliveries.getLast().entry().timetoken());
        read();
        return true;
    }

    @Override
    public void ended(Ending reason) {
        exchange.routing().response().reset();
    }

    private void read() {
        if (reading || exchange.routing().response().ended() || (cut.made.get() && mark.isEmpty())) {
            return;
        }
        reading = true;
        // A lone read is one view of the log, so all that it finds can be sent.
        boolean isOneView = reads.size() == 1 && mark.isEmpty();
        long known = mark.orElse(horizon);
        List<CompletableFuture<MessageLog.Page>> pages = reads.stream()
                .map(pattern -> cut.log.read(new MessageLog.Query(pattern, cursor, Envelopes.MAX_MESSAGES, false)))
                .toList();
        boolean afterCut = mark.isPresent();
        exchange.whenDone(CompletableFuture.allOf(pages.toArray(CompletableFuture<?>[]::new)), _ -> {
            reading = false;
            if (cut.made.get() && !afterCut) {
                // These pages may reach past the mark.
                read();
            } else {
                take(pages.stream().map(CompletableFuture::join).toList(), known, isOneView);
            }
        });
    }

    private void take(List<MessageLog.Page> pages, long known, boolean isOneView) {
        NavigableMap<Long, Entry> found = new TreeMap<>();
        pages.forEach(page -> page.entries().forEach(entry -> found.put(entry.timetoken(), entry)));
        long newest = found.isEmpty() ? 0 : found.lastKey();
        horizon = Math.max(horizon, newest);
        long complete = isOneView ? Math.max(known, newest) : known;
        for (MessageLog.Page page : pages) {
            if (page.hasMore()) {
                complete = Math.min(complete, page.entries().getLast().timetoken());
            }
        }
        gather(found.headMap(complete, true), complete);
        if (!envelopes.isEmpty() || (mark.isPresent() && cursor >= mark.getAsLong())) {
            exchange.reply(envelopes.upTo(cursor));
        } else if (mark.orElse(horizon) > cursor) {
            read();
        }
    }

    /** Moves the cursor over {@code entries}, and on to {@code complete} if the reply had room for them all. */
    private void gather(NavigableMap<Long, Entry> entries, long complete) {
        for (Entry entry : entries.values()) {
            if (envelopes.isFull()) {
                return;
            }
            Message message = entry.message();
            if (selection.includes(message.channel())
                    && (message.kind() == Message.Kind.PRESENCE || filter.test(message))) {
                envelopes.add(entry);
            }
            cursor = entry.timetoken();
        }
        cursor = Math.max(cursor, complete);
    }
}
