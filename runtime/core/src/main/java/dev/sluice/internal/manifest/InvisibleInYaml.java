package dev.sluice.internal.manifest;

import dev.sluice.internal.text.InvisibleCharacters;
import java.util.ArrayDeque;
import java.util.Collections;
import java.util.Deque;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.yaml.snakeyaml.nodes.MappingNode;
import org.yaml.snakeyaml.nodes.Node;
import org.yaml.snakeyaml.nodes.NodeTuple;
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

    /** What would not be text without it. */
    private static final Pattern NOT_TEXT = Pattern.compile("|true|false|null|~|[-+]?[\\d.]++");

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

    /** Throws for one that has left the file valid, but not as it looks. */
    static void check(String file, String text, Node root) {
        if (InvisibleCharacters.indexIn(text, 0) < 0) {
            return;
        }
        Set<Node> seen = Collections.newSetFromMap(new IdentityHashMap<>());
        Deque<Node> left = new ArrayDeque<>(List.of(root));
        for (Node node = left.poll(); node != null; node = left.poll()) {
            if (!seen.add(node)) {
                continue;
            }
            if (node instanceof MappingNode mapping) {
                for (NodeTuple member : mapping.getValue()) {
                    checkScalar(file, text, member.getKeyNode(), true);
                    left.add(member.getValueNode());
                }
            } else if (node instanceof SequenceNode sequence) {
                left.addAll(sequence.getValue());
            } else {
                checkScalar(file, text, node, false);
            }
        }
    }

    /** Whether it is written without quotes, and begins or ends with one. */
    static boolean isAtEdgeOf(Node node) {
        return node instanceof ScalarNode scalar
                && scalar.isPlain()
                && AT_EDGE.matcher(scalar.getValue()).find();
    }

    private static void checkScalar(String file, String text, Node node, boolean isKey) {
        if (!(node instanceof ScalarNode scalar) || !scalar.isPlain()) {
            return;
        }
        String value = scalar.getValue();
        if (AS_SEPARATOR.matcher(value).find()
                || (isAtEdgeOf(node)
                        && (isKey
                                || NOT_TEXT.matcher(
                                                value.replaceAll(INVISIBLE, "").strip())
                                        .matches()))) {
            int start = text.offsetByCodePoints(0, node.getStartMark().getIndex());
            throw at(file, text, InvisibleCharacters.indexIn(text, start));
        }
    }

    static ProjectException at(String file, String text, int index) {
        int character = text.codePointAt(index);
        String before = text.substring(0, index + 1);
        return new ProjectException("%s:%d:%d: this is %s, which YAML %s; %s"
                .formatted(
                        file,
                        before.lines().count(),
                        index - Math.max(before.lastIndexOf('\n'), before.lastIndexOf('\r')),
                        InvisibleCharacters.describe(character),
                        Character.isISOControl(character) ? "does not allow" : "takes for a letter",
                        InvisibleCharacters.remedy(character)));
    }
}
