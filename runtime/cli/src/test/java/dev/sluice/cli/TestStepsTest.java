package dev.sluice.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.testing.Cli;
import dev.sluice.testing.Folders;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Cases in steps, and the work that only time brings on. */
class TestStepsTest {
    @TempDir
    Path folder;

    private Cli test(String cases) {
        Folders.project(
                folder,
                """
                functions:
                  mean: { file: mean.js, trigger: window, channel: readings, key: $.device, every: 1m }
                  watch: { file: watch.js, trigger: after-publish, channel: readings, key: $.device, retries: 1 }
                  tick: { file: tick.js, trigger: interval, every: 1h }
                """,
                "mean.js",
                """
                export default async ({ key, end, messages, ok }) => {
                  const mean = messages.reduce((sum, m) => sum + m.celsius, 0) / messages.length;
                  await require('pubnub').publish({ channel: 'means', message: { key, mean, late: Date.now() - end } });
                  return ok();
                }""",
                "watch.js",
                """
                export default async (r) => {
                  if (r.message.flaky && r.attempt === 1) throw new Error('flaky');
                  await require('scheduler').publish({ id: r.message.device, channel: 'silent', message: r.message.device, delay: 300000 });
                  return r.ok();
                }""",
                "tick.js",
                "export default async (e) => { await require('kvstore').incrCounter('ticks'); return e.ok(); }",
                "a.test.yaml",
                cases);
        return Cli.run("", "test", folder);
    }

    @Test
    void advanceFiresWindowsSchedulesRetriesAndIntervals() {
        Cli result = test("""
                cases:
                  - steps:
                      - channel: readings
                        message: { device: a, celsius: 80 }
                        expect: { scheduled: [{ channel: silent, message: a }], published: [] }
                      - channel: readings
                        message: { device: a, celsius: 100, flaky: true }
                        expect: { error: flaky, scheduled: [] }
                      - advance: 59s
                        expect: { published: [], scheduled: [{ channel: silent }] }
                      - advance: 4m
                        expect: { published: [{ channel: means, message: { key: a, mean: 90, late: 0 } }] }
                      - advance: 2h
                        expect: { published: [{ channel: silent, message: a }] }
                    expect: { counters: { ticks: 2 } }
                """);

        assertThat(result.out()).endsWith("1 passed, 0 failed\n");
    }

    @Test
    void aFailureNamesItsStepAndNoneGoesUnnoticed() {
        Cli result = test("""
                cases:
                  - steps:
                      - { channel: readings, message: { device: a, celsius: 1 } }
                      - { advance: 1m, expect: { published: [] } }
                  - steps: [{ channel: readings, message: { device: a, flaky: true } }]
                    expect: { published: [] }
                """);

        assertThat(result.out())
                .contains(
                        "step 2 (line 4): published: did not expect", "function 'watch' failed", "0 passed, 2 failed");
        assertThat(test("cases: [{ steps: [{ advance: 1m }] }]").err()).contains("checks nothing");
    }
}
