package dev.sluice.internal.session;

import dev.sluice.internal.store.Entry;
import dev.sluice.internal.store.MessageLog;
import java.util.List;
import java.util.OptionalLong;

/**
 * What one request for history gives.
 *
 * @param next where to go on from, unless it has reached the end of its range
 */
public record HistoryPage(List<Entry> entries, boolean hasGap, OptionalLong next) {
    static HistoryPage of(MessageLog.Page page) {
        return new HistoryPage(
                page.entries(),
                page.hasGap(),
                page.hasMore() ? OptionalLong.of(page.entries().getLast().timetoken()) : OptionalLong.empty());
    }
}
