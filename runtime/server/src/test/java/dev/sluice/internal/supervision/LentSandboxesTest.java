package dev.sluice.internal.supervision;

import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.internal.graal.GraalEngine;
import dev.sluice.internal.pipeline.Receipt;
import dev.sluice.testing.Futures;
import dev.sluice.testing.TestProject;
import java.util.ArrayDeque;
import java.util.Collections;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

class LentSandboxesTest {
    private static final int CALLERS = 8;

    @Test
    void aFewCallersWhoKeepAFunctionBusyAreSharedBetweenSandboxesAndAllAreAnswered() {
        try (ThreadSandboxes sandboxes = new ThreadSandboxes(new GraalEngine(List.of()), new SpareCores(2, () -> 0));
                TestProject project = TestProject.in(sandboxes)) {
            project.deploy(
                    "functions: { f: { file: f.js, trigger: before-publish, channel: in, limits: { cpu: 30s } } }",
                    "f.js",
                    """
                    const sandbox = Math.random();
                    export default (request) => {
                      for (const end = Date.now() + 20; Date.now() < end; );
                      request.message = sandbox;
                      return request.ok();
                    };""");
            Deque<CompletableFuture<Receipt>> underWay = new ArrayDeque<>();
            Map<String, Integer> served = new HashMap<>();
            while (served.size() < 2 || Collections.min(served.values()) < 10) {
                while (underWay.size() < CALLERS) {
                    underWay.add(project.send("in", "0"));
                }
                Receipt.Accepted accepted = (Receipt.Accepted) Futures.await(underWay.remove());
                served.merge(accepted.message().toString(), 1, Integer::sum);
            }

            assertThat(served).hasSize(2);
            assertThat(underWay).allMatch(rest -> Futures.await(rest) instanceof Receipt.Accepted);
        }
    }
}
