package dev.sluice.internal.relay;

import static dev.sluice.testing.Futures.await;
import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.internal.store.Table;
import dev.sluice.internal.store.memory.MemoryBackend;
import dev.sluice.testing.TestClock;
import java.time.Duration;
import org.junit.jupiter.api.Test;

class RelayLeaseTest {
    private final TestClock clock = new TestClock();
    private final Table table = MemoryBackend.discardingMessages(clock).table("leases");
    private final RelayLease one = new RelayLease(table, "up", true, clock, clock::millis);
    private final RelayLease two = new RelayLease(table, "up", true, clock, clock::millis);

    private static boolean take(RelayLease lease) {
        return await(lease.take(await(lease.read()).orElse(null), _ -> {}));
    }

    @Test
    void aSilentNodeLetsGoBeforeAnotherTakesOverAndCannotWriteAfterwards() {
        assertThat(take(one)).isTrue();
        clock.advance(Duration.ofMillis(RelayLease.MILLIS - RelayLease.MARGIN_MILLIS));
        assertThat(one.isHeld()).isFalse();
        assertThat(take(two)).isFalse();
        assertThat(two.isElsewhere()).isTrue();

        clock.advance(Duration.ofMillis(RelayLease.MARGIN_MILLIS));
        assertThat(take(two)).isTrue();
        assertThat(await(two.release(out -> out.writeNumberField("sent", 9)))).isTrue();

        assertThat(await(one.renew(_ -> {}))).isFalse();
        assertThat(await(one.release(_ -> {}))).isFalse();
        assertThat(await(one.read()).orElseThrow().toString()).contains("\"sent\":9");
    }

    @Test
    void itIsKeptWhileRenewedAndFreeOnceReleased() {
        assertThat(take(one)).isTrue();
        for (int i = 0; i < 10; i++) {
            clock.advance(Duration.ofMillis(RelayLease.RENEW_MILLIS));
            assertThat(one.isHeld()).isTrue();
            assertThat(await(one.renew(_ -> {}))).isTrue();
            assertThat(take(two)).isFalse();
        }
        assertThat(await(one.release(_ -> {}))).isTrue();
        assertThat(one.isHeld()).isFalse();
        assertThat(take(two)).isTrue();
    }

    @Test
    void aLoneServerDoesNotWaitForItsLastRun() {
        assertThat(take(one)).isTrue();
        RelayLease lone = new RelayLease(table, "up", false, clock, clock::millis);
        assertThat(take(lone)).isTrue();
        clock.advance(Duration.ofDays(1));
        assertThat(lone.isHeld()).isTrue();
    }
}
