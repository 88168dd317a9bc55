package dev.sluice.jsonpath;

import dev.sluice.jsonpath.internal.plus.BracketNotation;
import dev.sluice.jsonpath.internal.plus.PlusParser;
import java.util.List;

/** JSONPath Plus paths as lists of segments, such as {@code ["$", "items", "0"]}. */
public final class PlusPaths {
    private PlusPaths() {}

    /**
     * The segments of a path.
     *
     * @throws JsonPathSyntaxException if the text is not a path
     */
    public static List<String> split(String path) {
        return PlusParser.split(path);
    }

    /** A path that selects what the segments do. */
    public static String toQuery(List<String> segments) {
        StringBuilder path = new StringBuilder("$");
        boolean rooted = !segments.isEmpty() && segments.get(0).equals("$");
        for (String segment : segments.subList(rooted ? 1 : 0, segments.size())) {
            if (isOperator(segment) || segment.equals("..")) {
                path.append(segment);
            } else if (segment.matches("(?s)\\??\\(.*\\)|[-\\d:]+|`[^\\],]*")) {
                path.append('[').append(segment).append(']');
            } else {
                path.append("['").append(segment).append("']");
            }
        }
        return path.toString();
    }

    /** Bracket notation, without operators. The first segment is taken to be the root, and nothing is escaped. */
    public static String toPathString(List<String> segments) {
        return BracketNotation.of(segments.stream()
                .skip(1)
                .filter(segment -> !isOperator(segment))
                .toList());
    }

    /** The place of a match, as JSONPath Plus writes it. */
    public static String toPathString(Node<?> node) {
        return BracketNotation.of(node.keys());
    }

    /** A JSON Pointer, without operators. The first segment is taken to be the root. */
    public static String toPointer(List<String> segments) {
        StringBuilder pointer = new StringBuilder();
        segments.stream()
                .skip(1)
                .filter(segment -> !isOperator(segment))
                .forEach(segment -> pointer.append('/').append(Node.pointerToken(segment)));
        return pointer.toString();
    }

    private static boolean isOperator(String segment) {
        return segment.equals("~") || segment.equals("^") || (segment.startsWith("@") && segment.endsWith("()"));
    }
}
