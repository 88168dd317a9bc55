package dev.sluice.internal.source;

/** Words a syntax error. */
public final class Excerpt {
    private static final int REACH = 60;

    private Excerpt() {}

    /** The problem and its place, over that line of {@code text} with a caret under the spot. */
    public static String of(SourceMap.Place place, String problem, String text) {
        String line = text.lines().skip(place.line() - 1L).findFirst().orElse("");
        int spot = Math.min(place.column() - 1, line.length());
        int from = Math.max(0, spot - REACH);
        return "%s: %s\n    %s\n    %s^"
                .formatted(
                        place,
                        problem,
                        line.substring(from, Math.min(line.length(), spot + REACH))
                                .replace('\t', ' '),
                        " ".repeat(spot - from));
    }
}
