package dev.sluice.internal.observe;

import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.api.port.Log;
import dev.sluice.testing.Futures;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.constraints.Size;
import org.junit.jupiter.api.Test;

class RecentLogsTest {
    private static LogLine line(long number, String text) {
        return new LogLine(Instant.EPOCH, Log.Level.INFO, "f", 1, null, null, number, text);
    }

    @Property(tries = 30, seed = "7")
    void everyLineIsReadOnceOrCountedAsMissed(
            @ForAll @Size(max = 6) List<@IntRange(max = 15_000) Integer> bursts,
            @ForAll @IntRange(min = 1, max = 20_000) int limit) {
        RecentLogs logs = new RecentLogs();
        RecentLogs.Cursor cursor = logs.tail(_ -> true, 0).cursor();
        long written = 0;
        long accounted = 0;
        for (int burst : bursts) {
            for (int i = 0; i < burst; i++) {
                logs.add(line(++written, "x"));
            }
            RecentLogs.Page page = logs.after(cursor, _ -> true, limit);
            accounted += page.missed();
            assertThat(page.lines())
                    .hasSize((int) Math.min(limit, written - accounted))
                    .hasSizeLessThanOrEqualTo(RecentLogs.MAX_LINES);
            for (LogLine line : page.lines()) {
                assertThat(line.invocation()).isEqualTo(++accounted);
            }
            cursor = RecentLogs.Cursor.parse(page.cursor().toString()).orElseThrow();
        }
    }

    @Test
    void longLinesAreBoundedTooAndSilenceEndsInAHeartbeat() {
        RecentLogs logs = new RecentLogs();
        IntStream.range(0, 9).forEach(i -> logs.add(line(i, "x".repeat(RecentLogs.MAX_CHARACTERS / 4))));
        RecentLogs.Page page = logs.tail(_ -> true, 100);
        assertThat(page.lines().stream().map(LogLine::invocation)).containsExactly(5L, 6L, 7L, 8L);
        assertThat(Futures.await(logs.awaitNews(page.cursor(), Duration.ZERO))).isFalse();
    }
}
