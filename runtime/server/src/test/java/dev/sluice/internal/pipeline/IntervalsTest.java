package dev.sluice.internal.pipeline;

import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.internal.store.Table;
import dev.sluice.internal.store.memory.MemoryTable;
import dev.sluice.testing.GateModule;
import dev.sluice.testing.TestProject;
import dev.sluice.testing.Waiting;
import java.time.Duration;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** Two nodes that share a table and a clock. */
class IntervalsTest {
    private final String gate = GateModule.newGate();
    private final Table table = new MemoryTable();
    private final TestProject project = TestProject.of(manifest("every: 5s"), "f.js", source());
    private final Intervals one = project.pipeline.newIntervals(table);
    private final Intervals two = project.pipeline.newIntervals(table);

    private static String manifest(String schedule) {
        return "functions: { f: { file: f.js, trigger: interval, " + schedule + ", limits: { timeout: 2m } } }";
    }

    private String source() {
        return "export default (event) => { require('gate').wait(" + gate + "); return event.ok(); }";
    }

    @AfterEach
    void close() {
        GateModule.open(gate);
        project.close();
    }

    /** How many runs have started once the nodes have looked at the clock. */
    private int runsAfter(int seconds, Intervals... nodes) {
        project.clock.advance(Duration.ofSeconds(seconds));
        Stream.of(nodes).forEach(Intervals::startDueRuns);
        return project.recorder.ran().size();
    }

    private void finishRunOn(Intervals node) {
        GateModule.open(gate);
        Waiting.until(() -> {
            node.startDueRuns();
            return IntervalPlan.ofRow(table.get("f").join().orElseThrow())
                    .runner()
                    .isEmpty();
        });
    }

    @Test
    void oneNodeRunsEachTurnAndNoneWhileARunLasts() {
        assertThat(runsAfter(0, one, two)).isZero();
        assertThat(runsAfter(5, one, two)).isEqualTo(1);
        for (int minute = 0; minute < 5; minute++) {
            assertThat(runsAfter(60, two, one)).isEqualTo(1);
        }
        finishRunOn(one);

        assertThat(runsAfter(4, two, one)).isEqualTo(1);
        assertThat(runsAfter(1, two, one)).isEqualTo(2);
    }

    @Test
    void aDeadNodesTurnPassesOnOnlyOnceItsRunMustHaveEnded() {
        runsAfter(0, one, two);
        assertThat(runsAfter(5, one)).isEqualTo(1);

        assertThat(runsAfter(124, two)).isEqualTo(1);
        assertThat(runsAfter(1, two)).isEqualTo(1);
        assertThat(runsAfter(5, two)).isEqualTo(2);
    }

    @Test
    void aNewScheduleAppliesAtOnceAndATurnThatNoNodeWasThereForIsSkipped() {
        runsAfter(0, one);
        project.deploy(manifest("cron: '0 * * * *'"), "f.js", source());
        assertThat(runsAfter(5, one)).isZero();

        assertThat(runsAfter(90 * 60, two)).isZero();
        assertThat(runsAfter(30 * 60, two)).isEqualTo(1);
    }
}
