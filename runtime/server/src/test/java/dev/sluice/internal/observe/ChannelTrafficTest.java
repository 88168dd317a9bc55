package dev.sluice.internal.observe;

import static org.assertj.core.api.Assertions.assertThat;

import com.sun.management.ThreadMXBean;
import dev.sluice.api.Json;
import dev.sluice.internal.store.Entry;
import dev.sluice.internal.store.StoredMessage;
import dev.sluice.testing.TestClock;
import java.lang.management.ManagementFactory;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class ChannelTrafficTest {
    private final TestClock clock = new TestClock();
    private final ChannelTraffic traffic = new ChannelTraffic(clock);

    private static List<Entry> entry(String channel, String body) {
        return List.of(new Entry(
                1, new StoredMessage(StoredMessage.Kind.MESSAGE, channel, Json.parse(body), null, null, true)));
    }

    private void pass(int seconds) {
        for (int i = 0; i < seconds; i++) {
            clock.advance(Duration.ofSeconds(1));
            traffic.age();
        }
    }

    @Test
    void aFewChannelsAreCountedExactlyForAMinute() {
        traffic.count(entry("a", "1"));
        traffic.count(entry("b", "12345"));
        pass(30);
        traffic.count(entry("b", "123"));

        assertThat(traffic.report(10))
                .isEqualTo(new ChannelTraffic.Report(
                        30_000,
                        3,
                        9,
                        true,
                        List.of(new ChannelTraffic.Channel("b", 2, 8, 5), new ChannelTraffic.Channel("a", 1, 1, 1))));
        pass(35);
        assertThat(traffic.report(10))
                .isEqualTo(new ChannelTraffic.Report(
                        55_000, 1, 3, true, List.of(new ChannelTraffic.Channel("b", 1, 3, 3))));
    }

    @Test
    void busyChannelsStandOutOfAFloodOfNamesInAFixedSpace() {
        Random random = new Random(1);
        Map<String, Long> sent = new HashMap<>();
        for (int i = 0; i < 200_000; i++) {
            // Each of these has half a percent of the messages, and only once the table is full.
            String channel = i > 50_000 && random.nextInt(20) == 0 ? "busy." + random.nextInt(10) : "made-up." + i;
            sent.merge(channel, 1L, Long::sum);
            traffic.count(entry(channel, "1"));
        }
        ChannelTraffic.Report report = traffic.report(Integer.MAX_VALUE);

        assertThat(report.messages()).isEqualTo(200_000);
        assertThat(report.isExact()).isFalse();
        assertThat(report.busiest()).hasSize(ChannelSketch.SLOTS);
        assertThat(report.busiest().subList(0, 10)).allSatisfy(channel -> {
            assertThat(channel.name()).startsWith("busy.");
            assertThat(channel.messages()).isBetween(sent.get(channel.name()) * 9 / 10, sent.get(channel.name()));
        });
    }

    @Test
    void countingAllocatesNothing() {
        List<Entry> entries = IntStream.range(0, 50_000)
                .mapToObj(i -> entry("c" + i, "1").getFirst())
                .toList();
        ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
        traffic.count(entries);

        long before = threads.getCurrentThreadAllocatedBytes();
        traffic.count(entries);

        assertThat(threads.getCurrentThreadAllocatedBytes() - before).isLessThan(entries.size());
    }
}
