package dev.sluice.internal.observe;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.sluice.internal.deploy.Deployer;
import dev.sluice.internal.manifest.FunctionSpec;
import dev.sluice.internal.manifest.Trigger;
import dev.sluice.internal.pipeline.ScheduledMessages;
import dev.sluice.internal.store.Jobs;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;

/** A way in which work is being lost, held up or let by, though nothing fails. Only an operator can end it. */
public record Warning(String function, Kind kind, String message) {
    public enum Kind {
        /** It has a backlog that nothing will run. */
        STRANDED,
        /** It is a Before function, and stopped. */
        BYPASSED,
        /** Each new dead letter takes the place of the oldest. */
        DEAD_LETTERS_FULL;

        @Override
        public String toString() {
            return name().toLowerCase(Locale.ROOT).replace('_', '-');
        }
    }

    /** All that apply just now. */
    public static List<Warning> about(Deployer.Status status, Map<String, Jobs.Counts> jobs) {
        List<Warning> warnings = new ArrayList<>();
        for (FunctionSpec function : status.functions()) {
            if (status.isStopped(function.name())
                    && (function.trigger() == Trigger.BEFORE_PUBLISH || function.trigger() == Trigger.BEFORE_SIGNAL)) {
                warnings.add(bypassed(function));
            }
        }
        new TreeMap<>(jobs).forEach((name, counts) -> {
            if (counts.backlog() > 0 && !status.takesJobs(name) && !name.equals(ScheduledMessages.NAME)) {
                warnings.add(stranded(name, counts.backlog(), status.isStopped(name)));
            }
            if (counts.deadLetters() >= Jobs.MAX_DEAD_LETTERS) {
                warnings.add(full(name));
            }
        });
        return warnings;
    }

    private static Warning bypassed(FunctionSpec function) {
        String name = function.name();
        return new Warning(
                name,
                Kind.BYPASSED,
                "'%s' is stopped, so messages on %s pass unfiltered; `sluice start %s` ends that"
                        .formatted(name, String.join(", ", function.binding().describe()), name));
    }

    private static Warning stranded(String name, long backlog, boolean stopped) {
        return new Warning(
                name,
                Kind.STRANDED,
                "'%s' is %s, so its backlog of %d waits; bring it back, or use `sluice backlog move %s OTHER` or `sluice backlog drop %s`"
                        .formatted(
                                name,
                                stopped ? "stopped" : "not an After function of this version",
                                backlog,
                                name,
                                name));
    }

    private static Warning full(String name) {
        return new Warning(
                name,
                Kind.DEAD_LETTERS_FULL,
                "'%s' has the %d dead letters that are kept, so each new one deletes the oldest; replay or drop them with `sluice dead-letters`"
                        .formatted(name, Jobs.MAX_DEAD_LETTERS));
    }

    /** Writes the {@code warnings} of an admin reply. */
    public static void writeField(JsonGenerator out, List<Warning> warnings) throws IOException {
        out.writeArrayFieldStart("warnings");
        for (Warning warning : warnings) {
            out.writeStartObject();
            out.writeStringField("function", warning.function());
            out.writeStringField("kind", warning.kind().toString());
            out.writeStringField("message", warning.message());
            out.writeEndObject();
        }
        out.writeEndArray();
    }
}
