package dev.sluice.internal.memory;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Objects;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class PacerTest {
    private static final long MIB = 1 << 20;

    private final AtomicLong old = new AtomicLong();
    private final AtomicLong nanos = new AtomicLong();
    private final MemoryAccount account = new MemoryAccount(1000 * MIB, new Pacer(300 * MIB, old::get, nanos::get));

    /** How many of that size are given within a second, while so much is promoted. */
    private long givenInASecond(long bytes, long promoted) {
        nanos.addAndGet(1_000_000_000);
        old.addAndGet(promoted);
        return Stream.generate(() -> account.newHolder(MemoryAccount.Use.CALLS).tryReserve(bytes))
                .limit(100)
                .filter(Objects::nonNull)
                .count();
    }

    @Test
    void largeReservationsArePacedOnlyWhileTheOldGenerationFillsTooFast() {
        assertThat(givenInASecond(MIB, 0)).isEqualTo(100);

        assertThat(givenInASecond(MIB, 100 * MIB)).isBetween(9L, 10L);
        assertThat(givenInASecond(15 * MIB, 10 * MIB)).isZero();
        assertThat(givenInASecond(1000, 10 * MIB)).isEqualTo(100);

        nanos.addAndGet(10_000_000_000L);
        assertThat(givenInASecond(MIB, 0)).isEqualTo(100);
    }
}
