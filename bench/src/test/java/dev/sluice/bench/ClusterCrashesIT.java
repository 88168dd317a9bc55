package dev.sluice.bench;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

class ClusterCrashesIT {
    @Test
    @Timeout(300)
    void nothingAcknowledgedIsLostToAKilledServerOrARestartedRedis() throws IOException, InterruptedException {
        ClusterCrashes.Findings found = ClusterCrashes.measure(30);

        assertThat(found.stored().acknowledged()).isGreaterThanOrEqualTo(7 * 30);
        assertThat(found.stored()).matches(Audit.Findings::allIsWell);
        assertThat(found.subscribersSawAll()).isTrue();
    }
}
