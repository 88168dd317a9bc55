package dev.sluice.internal.graal;

import static org.assertj.core.api.Assertions.assertThat;

import com.sun.management.HotSpotDiagnosticMXBean;
import java.lang.management.ManagementFactory;
import java.util.Collections;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class EngineCompilersTest {
    private int waiting;
    private final EngineCompilers turns = new EngineCompilers(() -> waiting);

    @Test
    void hotSpotWaitsForTheStartAndForABacklogButNotForATrickle() {
        assertThat(turns.look()).isTrue();
        assertThat(look(100).getLast()).isFalse();
        waiting = 50;
        assertThat(look(100)).containsOnly(true);
        waiting = 1;
        assertThat(look(20)).startsWith(true).endsWith(false);
    }

    @Test
    void anEndlessBacklogStillLeavesHotSpotAQuarterOfTheTime() {
        waiting = 50;

        assertThat(Collections.frequency(look(4000), false)).isBetween(950, 1050);
    }

    @Test
    void thisJvmsFlagsCanBeChangedAndPutBack() {
        HotSpotDiagnosticMXBean jvm = ManagementFactory.getPlatformMXBean(HotSpotDiagnosticMXBean.class);
        for (String name : EngineCompilers.QUEUE_LIMITS) {
            String before = jvm.getVMOption(name).getValue();
            HotSpotFlag flag = HotSpotFlag.named(name).orElseThrow();
            flag.set(-1);
            String changed = jvm.getVMOption(name).getValue();
            flag.restore();

            assertThat(changed).isEqualTo("-1");
            assertThat(jvm.getVMOption(name).getValue()).isEqualTo(before);
        }
        assertThat(HotSpotFlag.named("NoSuchFlag")).isEmpty();
        assertThat(HotSpotFlag.named("UseSerialGC")).isEmpty();
    }

    private List<Boolean> look(int times) {
        return Stream.generate(turns::look).limit(times).toList();
    }
}
