package dev.sluice.cli.serve;

import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Shows the line of source that a problem points to. */
final class SourceExcerpt {
    /** Of a longer line, such as a minified one, only the part around the column is shown. */
    private static final int MAX_WIDTH = 120;

    /** A syntax error ends with a line and a caret of its own, but with no line number. */
    private static final Pattern ENGINES_EXCERPT = Pattern.compile("\n.*\n[ \t]*\\^\\s*\\z");

    private SourceExcerpt() {}

    /** The problem, and below it the first place that it names in {@code files}, if there is one. */
    static String explain(String problem, Map<String, String> files) {
        String names = files.keySet().stream().map(Pattern::quote).collect(Collectors.joining("|"));
        Matcher place = Pattern.compile("(?<![\\w./-])(" + names + "):([1-9]\\d{0,8})(?::(\\d{1,9}))?")
                .matcher(problem);
        if (files.isEmpty() || !place.find()) {
            return problem;
        }
        int column = place.group(3) == null ? 1 : Integer.parseInt(place.group(3));
        return files.getOrDefault(place.group(1), "")
                .lines()
                .skip(Integer.parseInt(place.group(2)) - 1)
                .findFirst()
                .map(line -> ENGINES_EXCERPT.matcher(problem).replaceFirst("") + "\n"
                        + excerpt(place.group(2), line, column))
                .orElse(problem);
    }

    private static String excerpt(String number, String line, int column) {
        int at = Math.clamp(column - 1L, 0, line.length());
        int from = line.length() <= MAX_WIDTH ? 0 : Math.max(0, at - MAX_WIDTH / 2);
        String shown = line.substring(from, Math.min(line.length(), from + MAX_WIDTH));
        String indent = line.substring(from, at).replaceAll("[^\t]", " ");
        return number + " | " + shown + "\n" + " ".repeat(number.length()) + " | " + indent + "^";
    }
}
