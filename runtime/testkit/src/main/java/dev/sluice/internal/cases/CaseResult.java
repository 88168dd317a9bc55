package dev.sluice.internal.cases;

import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;

/**
 * How one case, or the generated messages of one channel, went.
 *
 * @param line where the case begins, or 0 if it has no place in the file
 * @param remark what is worth knowing even though it passed, or nothing
 * @param warnings what tells of a fault, though not of one that fails the case
 */
public record CaseResult(
        String file,
        int line,
        String name,
        String remark,
        List<String> problems,
        List<String> warnings,
        List<String> logs,
        Duration time) {
    private static final int MAX_LINES_SHOWN = 50;

    public boolean passed() {
        return problems.isEmpty();
    }

    public String place() {
        return line == 0 ? file : file + ":" + line;
    }

    /** The problems, the warnings and then the logs, for a person to read. */
    public List<String> details() {
        return Stream.of(
                        first(problems),
                        labelled(warnings.stream().filter(text -> !logs.contains(text))),
                        first(logs).map(text -> "log: " + text))
                .flatMap(lines -> lines)
                .toList();
    }

    /** What to show of a case that passed. */
    public List<String> shownWarnings() {
        return labelled(warnings.stream()).toList();
    }

    private static Stream<String> labelled(Stream<String> warnings) {
        return first(warnings.distinct().toList()).map(text -> "warning: " + text);
    }

    private static Stream<String> first(List<String> lines) {
        int rest = lines.size() - MAX_LINES_SHOWN;
        return Stream.concat(
                lines.stream().limit(MAX_LINES_SHOWN),
                rest > 0 ? Stream.of("... and " + rest + " more") : Stream.empty());
    }
}
