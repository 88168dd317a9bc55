package dev.sluice.internal.replay;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.sluice.api.Json;
import dev.sluice.internal.json.JsonTrees;
import dev.sluice.internal.secrets.Mask;
import dev.sluice.internal.text.Printable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.stream.Collectors;

/** A replay's findings, for a person or as JSON. */
public final class ReplayReport {
    private static final int GROUPS_SHOWN = 20;
    private static final int WIDTH_OF_VALUE = 70;
    private static final int WIDTH_OF_REASON = 160;

    private final Findings findings;
    private final List<String> lines = new ArrayList<>();

    private ReplayReport(Findings findings) {
        this.findings = findings;
    }

    public static String text(Findings findings) {
        ReplayReport report = new ReplayReport(findings);
        report.addSummary();
        report.addDifferences();
        report.addGaps();
        report.addCase();
        return String.join("\n", report.lines);
    }

    private void addSummary() {
        add("From %s to %s", findings.before, findings.after);
        addEvents("message", findings.messages);
        if (findings.moments.count > 0) {
            addEvents("timer", findings.moments);
        }
        if (!findings.endingsBefore.isEmpty()) {
            add("  in %s: %s", findings.before, endings(findings.endingsBefore));
            add("  in %s: %s", findings.after, endings(findings.endingsAfter));
        }
        if (findings.obstacle != null) {
            add("Stopped early: %s", findings.obstacle);
        }
    }

    private void addEvents(String noun, Findings.Events events) {
        add(
                "%,d %s: %,d %s, %,d the same, %,d not judged",
                events.count,
                events.count == 1 ? noun : noun + "s",
                events.differing(),
                events.differing() == 1 ? "differs" : "differ",
                events.same(),
                events.notJudged());
    }

    private static String endings(Map<Observation.Ending, Long> counts) {
        return counts.entrySet().stream()
                .map(each -> String.format(Locale.ROOT, "%,d %s", each.getValue(), each.getKey()))
                .collect(Collectors.joining(", "));
    }

    private void addDifferences() {
        List<Findings.Group> groups = findings.differences();
        addSection("Differences", groups, group -> {
            add("%,9d  %s", group.changed, titleOf(group));
            group.examples.forEach(example -> add("%11s%s: %s", "", example.event(), describe(example.change())));
        });
    }

    private void addGaps() {
        addSection(
                "Not compared, since two runs of " + findings.before + " differ there too (random values)",
                findings.random(),
                group -> add("%,9d  %s", group.varied + group.both, titleOf(group)));
        addSection(
                "Not judged in full, since a function",
                List.copyOf(findings.doubts.entrySet()),
                doubt -> add("%,9d  %s", doubt.getValue(), doubt.getKey()));
        if (!findings.functionsNotRun.isEmpty()) {
            lines.add("");
            add("Never run in %s: %s", findings.after, String.join(", ", findings.functionsNotRun));
        }
    }

    private void addCase() {
        findings.differences().stream()
                .map(group -> group.testCase)
                .filter(Objects::nonNull)
                .findFirst()
                .ifPresent(testCase -> {
                    lines.add("");
                    add("To keep what %s did, put this under cases: in a *.test.yaml", findings.before);
                    lines.add("");
                    lines.add(findings.mask.hide(testCase).stripTrailing());
                });
    }

    private <T> void addSection(String heading, List<T> items, Consumer<T> adder) {
        if (!items.isEmpty()) {
            lines.add("");
            add("%s:", heading);
            items.stream().limit(GROUPS_SHOWN).forEach(adder);
        }
        if (items.size() > GROUPS_SHOWN) {
            add("%11sand %d more, which --json lists", "", items.size() - GROUPS_SHOWN);
        }
    }

    private static String titleOf(Findings.Group group) {
        return group.key.kind().place() + ": " + group.key.kind().how() + (group.key.isTimed() ? " (by a timer)" : "");
    }

    private String describe(Change change) {
        if (change.type() == null) {
            return cut(findings.mask.hide(change.before().asText()), 0, WIDTH_OF_REASON) + " → "
                    + cut(findings.mask.hide(change.after().asText()), 0, WIDTH_OF_REASON);
        }
        String before = shown(change.before());
        String after = shown(change.after());
        int mismatch = Arrays.mismatch(before.toCharArray(), after.toCharArray());
        int from = mismatch < WIDTH_OF_VALUE ? 0 : mismatch - WIDTH_OF_VALUE / 4;
        return (change.place().equals(change.kind().place()) ? "" : change.place() + " ")
                + cut(before, from, WIDTH_OF_VALUE) + " → " + cut(after, from, WIDTH_OF_VALUE);
    }

    /** Secrets are hidden before a value is cut, or part of one would show. */
    private String shown(JsonNode value) {
        return value.isMissingNode() ? "nothing" : findings.mask.hide(value.toString());
    }

    private static String cut(String text, int from, int width) {
        int to = Math.min(text.length(), from + width);
        return (from > 0 ? "…" : "") + text.substring(from, to) + (to < text.length() ? "…" : "");
    }

    @SuppressWarnings("AnnotateFormatMethod") // Its annotation is not a dependency.
    private void add(String format, Object... arguments) {
        lines.add(Printable.of(findings.mask
                .hide(String.format(Locale.ROOT, format, arguments))
                .replace('\n', ' ')));
    }

    public static Json json(Findings findings) {
        Mask mask = findings.mask;
        ObjectNode report = JsonNodeFactory.instance
                .objectNode()
                .put("before", findings.before)
                .put("after", findings.after);
        writeEvents(report.putObject("messages"), findings.messages);
        writeEvents(report.putObject("timers"), findings.moments);
        for (Observation.Ending ending : Observation.Ending.values()) {
            report.withObject("/outcomes/before")
                    .put(ending.toString(), findings.endingsBefore.getOrDefault(ending, 0L));
            report.withObject("/outcomes/after").put(ending.toString(), findings.endingsAfter.getOrDefault(ending, 0L));
        }
        ArrayNode differences = report.putArray("differences");
        for (Findings.Group group : findings.differences()) {
            ObjectNode entry = writeGroup(differences, group, group.changed, mask);
            ArrayNode examples = entry.putArray("examples");
            group.examples.forEach(example -> writeExample(examples.addObject(), example, mask));
            entry.put("case", group.testCase == null ? null : mask.hide(group.testCase));
        }
        ArrayNode random = report.putArray("random");
        findings.random().forEach(group -> writeGroup(random, group, group.varied + group.both, mask));
        ArrayNode doubts = report.putArray("notJudged");
        findings.doubts.forEach(
                (why, count) -> doubts.addObject().put("reason", mask.hide(why)).put("count", count));
        findings.functionsNotRun.forEach(report.putArray("neverRun")::add);
        return JsonTrees.write(report.put("stoppedEarly", findings.obstacle));
    }

    private static void writeEvents(ObjectNode out, Findings.Events events) {
        out.put("count", events.count)
                .put("differ", events.differing())
                .put("same", events.same())
                .put("notJudged", events.notJudged());
    }

    private static ObjectNode writeGroup(ArrayNode list, Findings.Group group, long count, Mask mask) {
        return list.addObject()
                .put("place", mask.hide(group.key.kind().place()))
                .put("change", group.key.kind().how())
                .put("timer", group.key.isTimed())
                .put("count", count);
    }

    private static void writeExample(ObjectNode out, Findings.Example example, Mask mask) {
        Change change = example.change();
        out.put("event", example.event()).put("place", mask.hide(change.place()));
        if (!change.before().isMissingNode()) {
            out.set("before", hidden(change.before(), mask));
        }
        if (!change.after().isMissingNode()) {
            out.set("after", hidden(change.after(), mask));
        }
    }

    private static JsonNode hidden(JsonNode value, Mask mask) {
        if (value.isObject()) {
            ObjectNode members = JsonNodeFactory.instance.objectNode();
            value.forEachEntry((name, member) -> members.set(mask.hide(name), hidden(member, mask)));
            return members;
        } else if (value.isArray()) {
            return JsonNodeFactory.instance
                    .arrayNode()
                    .addAll(value.valueStream().map(item -> hidden(item, mask)).toList());
        }
        String shown = mask.hide(value.asText());
        return shown.equals(value.asText()) ? value : JsonNodeFactory.instance.textNode(shown);
    }
}
