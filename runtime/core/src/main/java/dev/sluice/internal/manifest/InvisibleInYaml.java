package dev.sluice.internal.manifest;

import dev.sluice.internal.text.InvisibleCharacters;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.Deque;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.yaml.snakeyaml.error.Mark;
import org.yaml.snakeyaml.nodes.MappingNode;
import org.yaml.snakeyaml.nodes.Node;
import org.yaml.snakeyaml.nodes.ScalarNode;
import org.yaml.snakeyaml.nodes.SequenceNode;

/** Finds the invisible characters that change what a YAML file means. In quotes, blocks and comments they are just text. */
final class InvisibleInYaml {
    private static final String INVISIBLE = InvisibleCharacters.CLASS;

    /** In a line's indentation, or after its key. */
    private static final Pattern IN_LAYOUT = Pattern.compile("(?m)^ *(?:- *)?(?:[\\w.*-]+:)?(" + INVISIBLE + ")");

    /** Where it keeps YAML from seeing a key, an item, a comment, or the quote or bracket that opens a value. */
    private static final Pattern AS_SEPARATOR = Pattern.compile(
            "(?:^[\\w.*$-]++:|^-|^(?=" + INVISIBLE + "++ *+[\"'\\[{])|(?=" + INVISIBLE + "#))(" + INVISIBLE + ")");

    private static final Pattern AT_EDGE = Pattern.compile("(?:^|(?=" + INVISIBLE + "$))(" + INVISIBLE + ")");

    private InvisibleInYaml() {}

    /** The likely cause of a syntax error that was noticed on one of {@code lines}, which count from 0. */
    static Optional<ProjectException> behindError(String file, String text, List<Integer> lines) {
        Matcher layout = IN_LAYOUT.matcher(text);
        if (layout.find()) {
            return Optional.of(at(file, text, layout.start(1)));
        }
        for (int at = InvisibleCharacters.indexIn(text, 0), from = 0, line = 0;
                at >= 0;
                at = InvisibleCharacters.indexIn(text, at + 1)) {
            line += (int)
                    text.substring(from, at).chars().filter(c -> c == '\n').count();
            from = at;
            if (lines.contains(line) && !isInText(text, at)) {
                return Optional.of(at(file, text, at));
            }
        }
        return Optional.empty();
    }

    private static boolean isInText(String text, int at) {
        String before = text.substring(text.lastIndexOf('\n', at) + 1, at);
        return before.replaceAll("\"[^\"]*+\"|'[^']*+'", "").matches("(?s).*([\"']|(^| )#).*");
    }

    /** Remarks on those that have left the YAML valid, but perhaps not as it looks. */
    static List<String> suspectsIn(String file, Node root) {
        List<ScalarNode> plain = new ArrayList<>();
        Set<Node> seen = Collections.newSetFromMap(new IdentityHashMap<>());
        Deque<Node> left = new ArrayDeque<>(List.of(root));
        for (Node node = left.poll(); node != null; node = left.poll()) {
            if (!seen.add(node)) {
                continue;
            }
            switch (node) {
                case MappingNode mapping ->
                    mapping.getValue()
                            .forEach(member -> left.addAll(List.of(member.getKeyNode(), member.getValueNode())));
                case SequenceNode sequence -> left.addAll(sequence.getValue());
                case ScalarNode scalar when scalar.isPlain() -> plain.add(scalar);
                default -> {}
            }
        }
        return plain.stream()
                .sorted(Comparator.comparingInt(scalar -> scalar.getStartMark().getIndex()))
                .flatMap(scalar -> suspectIn(file, scalar).stream())
                .toList();
    }

    private static Optional<String> suspectIn(String file, ScalarNode scalar) {
        String value = scalar.getValue();
        Mark start = scalar.getStartMark();
        // A value of several lines has been folded, so only its start is known.
        boolean isOneLine = start.getLine() == scalar.getEndMark().getLine();
        return Stream.of(AS_SEPARATOR, AT_EDGE)
                .map(pattern -> pattern.matcher(value))
                .filter(Matcher::find)
                .findFirst()
                .map(found -> remark(
                                file,
                                start.getLine() + 1,
                                start.getColumn() + 1 + (isOneLine ? value.codePointCount(0, found.start(1)) : 0),
                                value.codePointAt(found.start(1)))
                        + ", or put the text in quotes if it is meant");
    }

    static ProjectException at(String file, String text, int index) {
        String before = text.substring(0, index + 1);
        return new ProjectException(remark(
                file,
                before.lines().count(),
                index - Math.max(before.lastIndexOf('\n'), before.lastIndexOf('\r')),
                text.codePointAt(index)));
    }

    private static String remark(String file, long line, int column, int character) {
        return "%s:%d:%d: this is %s, which YAML %s; %s"
                .formatted(
                        file,
                        line,
                        column,
                        InvisibleCharacters.describe(character),
                        Character.isISOControl(character) ? "does not allow" : "takes for a letter",
                        InvisibleCharacters.remedy(character));
    }
}
