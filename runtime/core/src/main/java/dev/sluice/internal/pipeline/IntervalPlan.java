package dev.sluice.internal.pipeline;

import com.fasterxml.jackson.databind.JsonNode;
import dev.sluice.api.Json;
import dev.sluice.internal.json.JsonOutput;
import dev.sluice.internal.json.JsonTrees;
import dev.sluice.internal.manifest.Schedule;
import java.time.Instant;

/**
 * What happens next with an interval function, as a row that all nodes read.
 *
 * @param runner the node that is running it, or empty between runs
 * @param due when the next run starts; during a run, when the runner is given up for dead
 */
record IntervalPlan(String schedule, String runner, Instant due) {
    static IntervalPlan nextRun(Schedule schedule, Instant lastEnded) {
        return new IntervalPlan(describe(schedule), "", schedule.nextAfter(lastEnded));
    }

    static String describe(Schedule schedule) {
        return switch (schedule) {
            case Schedule.Every every -> every.pause().toString();
            case Schedule.Cron cron -> cron.expression();
        };
    }

    static IntervalPlan ofRow(Json row) {
        JsonNode fields = JsonTrees.read(row).orElseThrow();
        return new IntervalPlan(
                fields.path("schedule").asText(),
                fields.path("runner").asText(),
                Instant.parse(fields.path("due").asText()));
    }

    Json toRow() {
        return JsonOutput.object(out -> {
            out.writeStringField("schedule", schedule);
            out.writeStringField("runner", runner);
            out.writeStringField("due", due.toString());
        });
    }
}
