package dev.sluice.internal.text;

import java.util.Collection;
import java.util.Comparator;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.IntStream;

/** Finds what a misspelt word was meant to be. */
public final class Suggestions {
    private Suggestions() {}

    /** "did you mean 'x'?" when one of the choices is near, and otherwise a list of them. */
    public static String hint(String word, Collection<String> choices) {
        return nearest(word, choices)
                .map(choice -> "did you mean '" + choice + "'?")
                .orElse("use one of " + String.join(", ", choices));
    }

    public static Optional<String> nearest(String word, Collection<String> choices) {
        return choices.stream()
                .filter(choice -> distance(word, choice) <= Math.max(2, choice.length() / 3))
                .min(Comparator.comparingInt(choice -> distance(word, choice)));
    }

    /** How many letters must be added, dropped, replaced or swapped with the next, blind to case. */
    private static int distance(String first, String second) {
        String a = first.toLowerCase(Locale.ROOT);
        String b = second.toLowerCase(Locale.ROOT);
        int[] twoAbove = {};
        int[] above = IntStream.rangeClosed(0, b.length()).toArray();
        for (int i = 1; i <= a.length(); i++) {
            int[] row = new int[b.length() + 1];
            row[0] = i;
            for (int j = 1; j <= b.length(); j++) {
                int replaced = above[j - 1] + (a.charAt(i - 1) == b.charAt(j - 1) ? 0 : 1);
                row[j] = Math.min(replaced, Math.min(above[j], row[j - 1]) + 1);
                if (i > 1 && j > 1 && a.charAt(i - 1) == b.charAt(j - 2) && a.charAt(i - 2) == b.charAt(j - 1)) {
                    row[j] = Math.min(row[j], twoAbove[j - 2] + 1);
                }
            }
            twoAbove = above;
            above = row;
        }
        return above[b.length()];
    }
}
