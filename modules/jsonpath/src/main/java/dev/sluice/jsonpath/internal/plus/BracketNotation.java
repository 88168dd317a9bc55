package dev.sluice.jsonpath.internal.plus;

import dev.sluice.jsonpath.internal.eval.Cursor;
import java.util.List;

/** Writes a place as JSONPath Plus does, with nothing escaped. */
public final class BracketNotation {
    private BracketNotation() {}

    public static String of(List<?> keys) {
        StringBuilder path = new StringBuilder("$");
        keys.forEach(key -> append(path, key.toString()));
        return path.toString();
    }

    private static void append(StringBuilder path, String segment) {
        boolean bare = !segment.isEmpty();
        for (int i = 0; bare && i < segment.length(); i++) {
            bare = segment.charAt(i) == '*' || Cursor.isDigit(segment.charAt(i));
        }
        path.append(bare ? "[" : "['").append(segment).append(bare ? "]" : "']");
    }
}
