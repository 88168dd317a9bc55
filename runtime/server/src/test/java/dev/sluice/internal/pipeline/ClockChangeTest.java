package dev.sluice.internal.pipeline;

import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.api.Json;
import dev.sluice.internal.concurrent.ServerClock;
import dev.sluice.internal.sandbox.Outcome;
import dev.sluice.internal.server.Server;
import dev.sluice.internal.server.ServerBuilder;
import dev.sluice.internal.store.memory.MemoryTable;
import dev.sluice.testing.Client;
import dev.sluice.testing.Folders;
import dev.sluice.testing.Futures;
import dev.sluice.testing.GateModule;
import dev.sluice.testing.Recorder;
import dev.sluice.testing.TestClock;
import dev.sluice.testing.TestProject;
import dev.sluice.testing.TestServer;
import dev.sluice.testing.Waiting;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The time of day is set while the server runs, and only the monotonic clock says how much time has passed. */
class ClockChangeTest {
    private final TestClock wall = new TestClock();
    private final AtomicLong elapsed = new AtomicLong();
    private final Recorder recorder = new Recorder();

    @TempDir
    Path folder;

    private Server serve(String function, String source, boolean inMemory) {
        Folders.project(folder, "functions: { f: { file: f.js, " + function + " } }", "f.js", source);
        ServerBuilder settings = TestServer.settings(folder, folder.resolve("data"));
        return (inMemory ? settings.backend("memory:") : settings)
                .sandboxes(TestProject.SANDBOXES)
                .clock(new ServerClock(wall, elapsed::get))
                .observer(recorder)
                .functionLog(_ -> {})
                .start();
    }

    @Test
    void aPauseGoesByElapsedTimeAndCronByTheTimeOfDay() {
        try (TestProject project = TestProject.of("""
        functions:
          pause: { file: f.js, trigger: interval, every: 5s }
          hourly: { file: f.js, trigger: interval, cron: '0 * * * *' }
        """, "f.js", "export default (event) => event.ok()")) {
            Intervals intervals = new Intervals(
                    project.pipeline.deployments(),
                    project.pipeline.invoker(),
                    new MemoryTable(),
                    new ServerClock(wall, elapsed::get));
            intervals.startDueRuns();
            wall.advance(Duration.ofHours(1));
            intervals.startDueRuns();
            assertThat(project.recorder.ran()).containsExactly("hourly");
            wall.advance(Duration.ofHours(-2));
            elapsed.addAndGet(5000);
            intervals.startDueRuns();
            assertThat(project.recorder.drained().ran()).containsExactly("hourly", "pause");
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aRetryComesDue(boolean inMemory) {
        try (Server server = serve(
                "trigger: after-publish, channel: c, retries: 2", "export default () => { throw 1; }", inMemory)) {
            Futures.await(server.publish("c", Json.NULL));
            recorder.await(() -> recorder.failures().size() == 1);
            // Its commit follows that of the job's release.
            Futures.await(server.publish("other", Json.NULL));
            wall.advance(Duration.ofHours(-1));
            Waiting.until(() -> {
                elapsed.addAndGet(500);
                return recorder.failures().size() == 3;
            });
            assertThat(elapsed.get()).isLessThan(Duration.ofHours(1).toMillis());
        }
    }

    @Test
    void aSuspensionEnds() {
        try (Server server = serve(
                "trigger: before-publish, channel: c, limits: { timeout: 1ms }",
                "export default () => require('gate').wait(" + GateModule.newGate() + ")",
                true)) {
            Client client = new Client(server.url().toString());
            Supplier<Outcome.Cause> publish = () -> {
                client.publish("c", "1");
                return recorder.failures().getLast().cause();
            };
            Waiting.until(() -> publish.get() == Outcome.Cause.SUSPENDED);
            wall.advance(Duration.ofHours(1));
            assertThat(publish.get()).isEqualTo(Outcome.Cause.SUSPENDED);
            wall.advance(Duration.ofHours(-2));
            elapsed.addAndGet(2000);
            assertThat(publish.get()).isEqualTo(Outcome.Cause.OVER_BUDGET);
        }
    }
}
