package dev.sluice.internal.store;

import java.util.ArrayList;
import java.util.List;

/** Gathers the entries of one read, up to a count and a weight. */
public final class PageBuilder {
    private final List<Entry> entries = new ArrayList<>();
    private final int limit;
    private int room;
    private boolean hasMore;

    public PageBuilder(int limit, int maxBytes) {
        this.limit = limit;
        this.room = maxBytes;
    }

    /** Whether an entry of this size may still fit, for a store that can tell before it loads one. */
    public boolean hasRoomFor(int bytes) {
        hasMore |= entries.size() == limit || bytes > room;
        return !hasMore;
    }

    /** Returns false, and adds nothing, once the page is full. */
    public boolean add(Entry entry) {
        int weight = entry.message().weight();
        if (hasRoomFor(weight)) {
            entries.add(entry);
            room -= weight;
        }
        return !hasMore;
    }

    /** Ends the page before an entry that is known not to fit. */
    public void cutShort() {
        hasMore = true;
    }

    public int entriesLeft() {
        return limit - entries.size();
    }

    public int bytesLeft() {
        return room;
    }

    public MessageLog.Page toPage(long lostUpTo) {
        return new MessageLog.Page(entries, hasMore, lostUpTo);
    }

    /** What {@link MessageLog#history} gives, from entries that were added starting at the end that was asked for. */
    public MessageLog.Page toHistory(boolean oldest) {
        return new MessageLog.Page(oldest ? entries : entries.reversed(), hasMore && entriesLeft() > 0, 0);
    }
}
