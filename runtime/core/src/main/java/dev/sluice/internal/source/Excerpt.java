package dev.sluice.internal.source;

import dev.sluice.internal.text.InvisibleCharacters;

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
                        withCause(problem, line, spot),
                        line.substring(from, Math.min(line.length(), spot + REACH))
                                .replace('\t', ' '),
                        " ".repeat(spot - from));
    }

    /** Parsers stop at an invisible character, or at the word that it is in, and then quote what cannot be seen. */
    private static String withCause(String problem, String line, int spot) {
        int at = InvisibleCharacters.indexIn(line, spot);
        if (at < 0 || !line.substring(spot, at).matches("[\\w$]*+")) {
            return problem;
        }
        int character = line.codePointAt(at);
        // JavaScript takes every kind of space for one.
        return Character.isSpaceChar(character)
                ? problem
                : "there is " + InvisibleCharacters.describe(character) + " here, which does not show; delete it";
    }
}
