package dev.sluice.internal.supervision;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SpareCoresTest {
    private static final class Version implements SpareCores.Borrower {
        int width = 1;

        @Override
        public String name() {
            return "render";
        }

        @Override
        public int width() {
            return width;
        }

        @Override
        public void setWidth(int wanted) {
            width = wanted;
        }
    }

    private final Version function = new Version();
    private double load = 0.3;
    private final SpareCores cores = new SpareCores(3, () -> load);

    @Test
    void lastingLoadGetsEveryIdleCoreAndGivesThemBack() {
        keepBusy(function, 3, SpareCores.ROUNDS_BEFORE_LENDING + 10);
        assertThat(function.width).isEqualTo(3);

        keepBusy(function, 1, 5);
        assertThat(function.width).isEqualTo(2);
        keepBusy(function, 0, 1);
        assertThat(function.width).isOne();
    }

    @Test
    void burstsKeepToOneSandbox() {
        for (int burst = 0; burst < 5; burst++) {
            keepBusy(function, 1, SpareCores.ROUNDS_BEFORE_LENDING - 1);
            assertThat(function.width).isOne();
            keepBusy(function, 0, SpareCores.ROUNDS_BEFORE_LENDING);
        }
    }

    @ParameterizedTest
    @ValueSource(doubles = {0.95, -1})
    void aMachineThatIsBusyOrWillNotSayLendsNothing(double reported) {
        load = reported;
        keepBusy(function, 1, 100);

        assertThat(function.width).isOne();
    }

    @Test
    void aNewVersionNeedNotProveItsNeedAgain() {
        keepBusy(function, 2, 40);
        keepBusy(function, 0, 3);
        load = 1;
        Version next = new Version();
        keepBusy(next, 1, 1);

        assertThat(function.width).isOne();
        assertThat(next.width).isEqualTo(2);
        keepBusy(next, 0, 40);
        assertThat(cores.provenWidth("render")).isOne();
    }

    private void keepBusy(Version version, int sandboxes, int rounds) {
        for (int look = 0; look < rounds * SpareCores.LOOKS_IN_A_ROUND; look++) {
            for (int sandbox = 0; sandbox < Math.min(sandboxes, version.width); sandbox++) {
                cores.noteBusy(version);
            }
            cores.endLook();
        }
    }
}
