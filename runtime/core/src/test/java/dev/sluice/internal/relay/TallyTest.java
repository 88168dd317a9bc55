package dev.sluice.internal.relay;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Random;
import org.junit.jupiter.api.Test;

class TallyTest {
    @Test
    void countsExactlyWhatWasRemovedHoweverLongTheBacklog() {
        Random random = new Random(1);
        Tally tally = new Tally();
        for (int timetoken = 1; timetoken <= 100_000; timetoken++) {
            tally.enter(timetoken, 1);
        }
        assertThat(tally.unread()).isEqualTo(100_000);
        long removed = 0;
        long missing = 0;

        for (int timetoken = 1; timetoken <= 100_000; timetoken++) {
            if (random.nextInt(50) == 0) {
                removed++;
            } else {
                missing += tally.find(timetoken);
            }
            assertThat(missing).isLessThanOrEqualTo(removed);
        }

        assertThat(missing + tally.passTo(100_000)).isEqualTo(removed);
        assertThat(tally.unread()).isZero();
    }
}
