package dev.sluice.cli.remote;

import com.fasterxml.jackson.databind.JsonNode;
import dev.sluice.cli.common.Colour;
import dev.sluice.cli.common.Terminal;
import dev.sluice.internal.text.Printable;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;

/** The trace of a publish, for a person to read. */
final class TraceText {
    private final Terminal terminal;
    private final List<String> lines = new ArrayList<>();

    private TraceText(Terminal terminal) {
        this.terminal = terminal;
    }

    static String of(Terminal terminal, JsonNode trace) {
        TraceText text = new TraceText(terminal);
        trace.path("runs").forEach(text::addRun);
        text.addEnding(trace);
        return String.join("\n", text.lines);
    }

    private void addRun(JsonNode run) {
        String outcome = run.path("outcome").asText();
        Colour colour = switch (outcome) {
            case "ok" -> Colour.GREEN;
            case "aborted", "running" -> Colour.YELLOW;
            default -> Colour.RED;
        };
        String place = run.path("trigger").asText()
                + (run.has("channel") ? " on " + run.path("channel").asText() : "");
        lines.add(Printable.of(run.path("function").asText()) + "  " + colour.out(terminal, outcome) + "  "
                + Colour.DIM.out(
                        terminal,
                        Printable.of(place) + ", " + run.path("durationMs").asText() + " ms"));
        if (run.has("after") && !run.get("after").equals(run.get("before"))) {
            addDetail("got", run.path("before").toString());
            addDetail("passed on", run.path("after").toString());
        }
        addDetail("rerouted", run.path("reroutedTo").asText(""));
        for (JsonNode sent : run.path("published")) {
            addDetail(sent.path("kind").asText(), sent.path("channel").asText() + " " + sent.path("message"));
        }
        for (JsonNode later : run.path("scheduled")) {
            addDetail(
                    "scheduled",
                    later.path("channel").asText() + " " + later.path("message") + " for "
                            + later.path("at").asText());
        }
        run.path("cancelled").forEach(id -> addDetail("cancelled", id.asText()));
        run.path("logs")
                .forEach(line -> addDetail(
                        "log " + line.path("level").asText(),
                        line.path("message").asText()));
        addDetail(
                outcome.equals("aborted") ? "reason" : "error",
                run.path("error").asText(""));
    }

    private void addDetail(String label, String text) {
        if (!text.isEmpty()) {
            lines.add("  " + Colour.DIM.out(terminal, "%-10s".formatted(label)) + " "
                    + Printable.of(text).replace("\n", "\n" + " ".repeat(11)));
        }
    }

    private void addEnding(JsonNode trace) {
        if (lines.isEmpty()) {
            lines.add("No function ran");
        }
        for (JsonNode window : trace.path("windows")) {
            lines.add(Printable.of("%s  joined a window%s, which ends at %s"
                    .formatted(
                            window.path("function").asText(),
                            window.hasNonNull("key") ? " of " + window.path("key") : "",
                            Instant.ofEpochMilli(window.path("end").asLong()))));
        }
        if (!trace.path("complete").asBoolean()) {
            lines.add(Colour.YELLOW.out(
                    terminal, "The trace is not complete: more was still running, or it grew too large"));
        }
        lines.add(
                trace.path("accepted").asBoolean()
                        ? Colour.GREEN.out(terminal, "Accepted")
                                + Printable.of(" on " + trace.path("channel").asText() + " as "
                                        + trace.path("timetoken").asText() + ": " + trace.path("message"))
                        : Colour.RED.out(terminal, "Refused")
                                + Printable.of(": " + trace.at("/error/message").asText()));
    }
}
