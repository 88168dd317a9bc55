package dev.sluice.internal.manifest;

import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Turns the spellings that crontabs use, and the parser refuses or misreads, into plain lists of numbers. */
final class CronText {
    private static final Map<String, String> SHORTHANDS = Map.of(
            "@YEARLY", "0 0 1 1 *",
            "@ANNUALLY", "0 0 1 1 *",
            "@MONTHLY", "0 0 1 * *",
            "@WEEKLY", "0 0 * * 0",
            "@DAILY", "0 0 * * *",
            "@MIDNIGHT", "0 0 * * *",
            "@HOURLY", "0 * * * *");
    private static final Pattern RANGE = Pattern.compile("(\\w{1,3})(?:-(\\w{1,3}))?(?:/([1-9]\\d?))?");
    private static final List<CronField> FIELDS = List.of(
            new CronField(0, 59, 60, List.of()),
            new CronField(0, 23, 24, List.of()),
            new CronField(1, 31, 31, List.of()),
            new CronField(
                    1,
                    12,
                    12,
                    List.of("JAN", "FEB", "MAR", "APR", "MAY", "JUN", "JUL", "AUG", "SEP", "OCT", "NOV", "DEC")),
            // Sunday is both 0 and 7.
            new CronField(0, 7, 7, List.of("SUN", "MON", "TUE", "WED", "THU", "FRI", "SAT")));

    private CronText() {}

    /** What is not understood is left as it is, for the parser to judge. */
    static String normalized(String expression) {
        String text = expression.strip().toUpperCase(Locale.ROOT);
        String[] fields = SHORTHANDS.getOrDefault(text, text).split("\\s+", -1);
        for (int i = 0; fields.length == FIELDS.size() && i < fields.length; i++) {
            fields[i] = Pattern.compile("[^,]+").matcher(fields[i]).replaceAll(FIELDS.get(i)::listed);
        }
        return String.join(" ", fields);
    }

    /** {@code cycle} is how many different values there are. */
    private record CronField(int least, int most, int cycle, List<String> names) {
        /** A range may run past the end of the cycle, as {@code FRI-MON} does. */
        String listed(MatchResult item) {
            Matcher range = RANGE.matcher(item.group());
            boolean isRange = range.matches() && (range.group(2) != null || range.group(3) != null);
            int first = isRange ? valueOf(range.group(1)) : -1;
            int last = isRange && range.group(2) != null ? valueOf(range.group(2)) : most;
            if (first < 0 || last < 0) {
                return Matcher.quoteReplacement(item.group());
            }
            int step = range.group(3) == null ? 1 : Integer.parseInt(range.group(3));
            int end = last < first ? last + cycle : last;
            return IntStream.iterate(first, value -> value <= end, value -> value + step)
                    .map(value -> (value - least) % cycle + least)
                    .distinct()
                    .mapToObj(Integer::toString)
                    .collect(Collectors.joining(","));
        }

        /** -1 if it is not one of this field's. */
        private int valueOf(String text) {
            int value = names.contains(text)
                    ? least + names.indexOf(text)
                    : text.matches("\\d+") ? Integer.parseInt(text) : -1;
            return value >= least && value <= most ? value : -1;
        }
    }
}
