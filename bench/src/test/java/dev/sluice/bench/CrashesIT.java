package dev.sluice.bench;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

class CrashesIT {
    @Test
    @Timeout(300)
    void nothingAcknowledgedIsLostToAKill() throws IOException, InterruptedException {
        Audit.Findings found = Crashes.measure(3);
        assertThat(found.acknowledged()).isGreaterThanOrEqualTo(150);
        assertThat(found).matches(Audit.Findings::allIsWell);
    }
}
