package dev.sluice.internal.pipeline;

import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.testing.TestClock;
import java.time.Duration;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class RunWindowTest {
    private final TestClock clock = new TestClock();
    private final RunWindow window = new RunWindow(clock);

    private void refuse(int times) {
        IntStream.range(0, times).forEach(_ -> window.refused(false));
    }

    private void run(int times) {
        IntStream.range(0, times).forEach(_ -> window.ran());
    }

    @Test
    void aFewRefusalsStallNothing() {
        refuse(3);
        assertThat(window.size(null)).isEqualTo(1021);
        assertThat(window.size(1)).isEqualTo(1);
        refuse(3);
        assertThat(window.size(1)).isEqualTo(1);
    }

    @Test
    void itClosesToWhatFitsAndOpensSlowlyAndThenFast() {
        refuse(1004);
        assertThat(window.size(null)).isEqualTo(20);
        run(25);
        assertThat(window.size(null)).isEqualTo(21);
        clock.advance(Duration.ofSeconds(2));
        run(1100);
        assertThat(window.size(null)).isEqualTo(1024);
    }

    @Test
    void itRestsWhileNothingFitsOrTheFunctionIsSuspended() {
        refuse(1023 + RunWindow.REFUSALS_BEFORE_REST);
        assertThat(window.size(null)).isZero();
        clock.advance(Duration.ofMillis(250));
        assertThat(window.size(null)).isEqualTo(1);
        window.refused(true);
        assertThat(window.size(null)).isZero();
        clock.advance(Duration.ofHours(-1));
        assertThat(window.size(null)).isEqualTo(1);
    }
}
