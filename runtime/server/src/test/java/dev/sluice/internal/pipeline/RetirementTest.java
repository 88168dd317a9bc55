package dev.sluice.internal.pipeline;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.sluice.api.Json;
import dev.sluice.api.port.Ports;
import dev.sluice.internal.manifest.Manifest;
import dev.sluice.internal.sandbox.Event;
import dev.sluice.internal.sandbox.InvocationListener;
import dev.sluice.internal.sandbox.LoadedFunction;
import dev.sluice.internal.sandbox.Outcome;
import dev.sluice.internal.sandbox.Program;
import dev.sluice.internal.sandbox.Restriction;
import dev.sluice.internal.sandbox.Sandboxes;
import dev.sluice.internal.sandbox.Sender;
import dev.sluice.internal.server.Offline;
import dev.sluice.testing.Folders;
import dev.sluice.testing.Futures;
import dev.sluice.testing.GateModule;
import dev.sluice.testing.Recorder;
import dev.sluice.testing.TestClock;
import dev.sluice.testing.TestProject;
import dev.sluice.testing.Waiting;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** A deployment's functions are retired when its last message has finished, and no sooner. */
class RetirementTest {
    private static final String MANIFEST = """
            functions:
              before: { file: before.js, trigger: before-publish, channel: in, limits: { timeout: 2m } }
              after: { file: after.js, trigger: after-publish, channel: in, limits: { timeout: 2m } }""";

    private final List<String> retired = new CopyOnWriteArrayList<>();
    private final Recorder recorder = new Recorder();
    private final Pipeline pipeline = Offline.pipeline(
            new NotingSandboxes(),
            Offline.services(
                    Offline.Store.on(new TestClock()).backend(),
                    _ -> completedFuture(Optional.empty()),
                    (_, _) -> new CompletableFuture<>()),
            recorder);

    private static String waitingAt(String gate) {
        return "console.log('loaded'); export default async (r) => { await require('gate').wait(" + gate
                + "); return r.ok(); }";
    }

    @Test
    void messagesThatAwaitABeforeFunctionThroughAReloadCostTheOldAfterFunctionNoNewContexts() {
        String before = GateModule.newGate();
        String after = GateModule.newGate();
        pipeline.deployments()
                .deploy(Folders.manifest(MANIFEST, "before.js", waitingAt(before), "after.js", waitingAt(after)));
        List<CompletableFuture<Receipt>> receipts = IntStream.range(0, 200)
                .mapToObj(_ -> pipeline.publishing().publish(new Publication("in", Json.NULL, Sender.LOCAL)))
                .toList();

        pipeline.deployments().deploy(Folders.manifest("functions: {}"));
        assertThat(retired).isEmpty();
        GateModule.open(before);
        assertThat(receipts).map(Futures::await).hasOnlyElementsOfType(Receipt.Accepted.class);
        assertThat(retired).isEmpty();
        GateModule.open(after);
        Waiting.until(() -> retired.size() == 2);

        assertThat(recorder.drained().failures()).isEmpty();
        assertThat(recorder.ran()).filteredOn("after"::equals).hasSize(200);
        // A busy function may have a context for every other core.
        assertThat(recorder.logs())
                .hasSizeBetween(2, Math.max(2, Runtime.getRuntime().availableProcessors()));
    }

    @Test
    void whatHadLoadedIsRetiredWhenADeploymentBreaksUnexpectedly() {
        Manifest manifest = Folders.manifest(
                MANIFEST.replace("after:", "broken:"), "before.js", "export default () => {}", "after.js", "");

        assertThatThrownBy(() -> pipeline.deployments().deploy(manifest)).hasRootCauseMessage("a bug");
        assertThat(retired).containsExactly("before");
    }

    /** The real sandboxes, except that a function named "broken" meets a bug. */
    private final class NotingSandboxes implements Sandboxes {
        @Override
        public CompletableFuture<LoadedFunction> load(Program program, Ports ports) {
            return program.name().equals("broken")
                    ? failedFuture(new IllegalStateException("a bug"))
                    : TestProject.SANDBOXES.load(program, ports).thenApply(loaded -> new LoadedFunction() {
                        @Override
                        public void invoke(Event event, InvocationListener listener) {
                            loaded.invoke(event, listener);
                        }

                        @Override
                        public void shed(Outcome.Failed reason) {
                            loaded.shed(reason);
                        }

                        @Override
                        public void retire() {
                            retired.add(program.name());
                            loaded.retire();
                        }
                    });
        }

        @Override
        public List<Restriction> restrictions() {
            return List.of();
        }

        @Override
        public String description() {
            return "noting";
        }

        @Override
        public void close() {}
    }
}
