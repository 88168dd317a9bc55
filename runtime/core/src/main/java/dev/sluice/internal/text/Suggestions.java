package dev.sluice.internal.text;

import java.util.Collection;
import java.util.Comparator;
import java.util.Locale;
import java.util.Optional;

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

    /** Levenshtein distance, blind to case. */
    private static int distance(String first, String second) {
        String a = first.toLowerCase(Locale.ROOT);
        String b = second.toLowerCase(Locale.ROOT);
        int[] row = new int[b.length() + 1];
        for (int j = 0; j < row.length; j++) {
            row[j] = j;
        }
        for (int i = 0; i < a.length(); i++) {
            int diagonal = row[0]++;
            for (int j = 1; j < row.length; j++) {
                int replaced = diagonal + (a.charAt(i) == b.charAt(j - 1) ? 0 : 1);
                diagonal = row[j];
                row[j] = Math.min(replaced, Math.min(row[j], row[j - 1]) + 1);
            }
        }
        return row[b.length()];
    }
}
