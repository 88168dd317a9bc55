package dev.sluice.internal.supervision;

import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.internal.manifest.FunctionLimits;
import java.time.Duration;
import org.junit.jupiter.api.Test;

class BudgetTest {
    private static final long SECOND = 1_000_000_000;
    private static final FunctionLimits LIMITS =
            new FunctionLimits(Duration.ofSeconds(1), Duration.ofSeconds(10), 1000, 1, 1, 1);

    private final WarmUp threeSeconds = new WarmUp(300_000);

    private boolean passes(long... secondsOfEachEntry) {
        Budget budget = new Budget(LIMITS, null, threeSeconds);
        for (long seconds : secondsOfEachEntry) {
            budget.charge(seconds * SECOND, 0);
        }
        return budget.overrun() == null;
    }

    @Test
    void onlyWhatGoesOverTheLimitUsesUpTheWarmUp() {
        assertThat(passes(1)).isTrue();
        assertThat(passes(2, 1)).isTrue();
        assertThat(passes(2)).isTrue();
        assertThat(passes(2)).isFalse();
        assertThat(passes(1)).isTrue();
    }

    @Test
    void aRunawayGetsItOnlyOnce() {
        Budget runaway = new Budget(LIMITS, null, threeSeconds);
        assertThat(runaway.overrunWith(4 * SECOND, 0)).isNull();
        assertThat(runaway.overrunWith(5 * SECOND, 0)).isNotNull();
        assertThat(passes(2)).isFalse();
    }
}
