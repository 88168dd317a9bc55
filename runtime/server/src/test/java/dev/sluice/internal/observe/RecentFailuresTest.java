package dev.sluice.internal.observe;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.sluice.api.Json;
import dev.sluice.internal.manifest.Bundle;
import dev.sluice.internal.manifest.FunctionSpec;
import dev.sluice.internal.pipeline.Run;
import dev.sluice.internal.sandbox.Event;
import dev.sluice.internal.sandbox.Outcome;
import dev.sluice.internal.sandbox.Sender;
import dev.sluice.internal.secrets.Mask;
import dev.sluice.testing.Scripts;
import dev.sluice.testing.TestClock;
import java.util.Map;
import org.junit.jupiter.api.Test;

class RecentFailuresTest {
    private final RecentFailures failures = new RecentFailures(new TestClock());

    private void fail(String name, Event event, Outcome.Cause cause) {
        FunctionSpec function = Bundle.fromJson(Json.parse("""
                {"files": {"f.js": "", "sluice.yaml": "functions: { %s: { file: f.js, trigger: request, path: p } }"}}""".formatted(name)), null)
                .manifest()
                .functions()
                .getFirst();
        failures.decided(new Run(1, function, 1, event, false, 0), new Outcome.Failed(cause, "no"));
    }

    private JsonNode kept() {
        return Scripts.tree(failures.toJson("", Integer.MAX_VALUE, new Mask()).toString())
                .get("failures");
    }

    @Test
    void thoseWhoHoldTheMostMakeRoom() {
        fail("quiet", new Event.Tick(), Outcome.Cause.THREW);
        Event large = Event.Request.to("POST", "p", Map.of("x", "x".repeat(100_000)), new byte[] {-1}, Sender.LOCAL);
        for (int i = 0; i < 60; i++) {
            fail("loud" + i % 3, large, Outcome.Cause.THREW);
        }

        assertThat(kept().toString().length()).isLessThan((int) RecentFailures.MAX_BYTES);
        assertThat(kept().findValuesAsText("function"))
                .contains("loud0", "loud1", "loud2")
                .endsWith("quiet");
        assertThat(kept().at("/0/body")).hasToString("{\"text\":null,\"bytes\":1,\"complete\":true}");
    }

    @Test
    void aWindowIsKeptButARunThatNeverBeganIsNot() {
        Event window = new Event.ClosedWindow(
                Json.parse("7"), 0, 60_000, 1, true, Json.parse("[1]").bytes(), 2);
        fail("mean", window, Outcome.Cause.OVER_BUDGET);
        fail("mean", window, Outcome.Cause.UNAVAILABLE);

        assertThat(kept()).hasSize(1);
        assertThat(kept().toString())
                .contains(
                        "\"attempt\":2,\"window\":{\"keyText\":\"7\",\"start\":0,\"end\":60000},\"body\":{\"text\":\"[1]\"");
    }
}
