package dev.sluice.internal.manifest;

import dev.sluice.api.Json;
import dev.sluice.internal.names.InvalidNameException;
import dev.sluice.internal.text.InvisibleCharacters;
import dev.sluice.internal.text.Quantities;
import dev.sluice.internal.text.Suggestions;
import dev.sluice.internal.text.YamlJson;
import java.io.StringReader;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.yaml.snakeyaml.error.Mark;
import org.yaml.snakeyaml.error.MarkedYAMLException;
import org.yaml.snakeyaml.error.YAMLException;
import org.yaml.snakeyaml.nodes.MappingNode;
import org.yaml.snakeyaml.nodes.Node;
import org.yaml.snakeyaml.nodes.NodeTuple;
import org.yaml.snakeyaml.nodes.ScalarNode;
import org.yaml.snakeyaml.nodes.SequenceNode;
import org.yaml.snakeyaml.nodes.Tag;
import org.yaml.snakeyaml.reader.ReaderException;

/**
 * A value in a YAML file that knows where it stands. A reader that finds something else than it expects throws a
 * {@link ProjectException} with the file, line and column.
 *
 * @param name what errors call the value: its key, in quotes
 */
public record YamlValue(String file, String name, Node node) {
    public record Member(YamlValue key, YamlValue value) {}

    /** The document in {@code text}, or nothing if it is empty. */
    public static Optional<YamlValue> parse(String file, String text) {
        Node root;
        try {
            root = YamlJson.parser().compose(new StringReader(text));
        } catch (MarkedYAMLException e) {
            List<Integer> lines = Stream.of(e.getProblemMark(), e.getContextMark())
                    .filter(Objects::nonNull)
                    .map(Mark::getLine)
                    .toList();
            throw InvisibleInYaml.behindError(file, text, lines).orElseGet(() -> syntaxError(file, e));
        } catch (ReaderException e) {
            throw InvisibleInYaml.at(file, text, text.indexOf(e.getCodePoint()));
        } catch (YAMLException e) {
            throw new ProjectException(file + ": " + e.getMessage());
        }
        return Optional.ofNullable(root).map(node -> new YamlValue(file, "the file", node));
    }

    /**
     * Runs a reader of this value. An invisible character that leaves the YAML valid may be meant, so it is only a warning,
     * unless the reader fails: then it heads the problems, as their likely cause.
     */
    public <T> T warningOfInvisible(Consumer<String> warnings, Supplier<T> reader) {
        List<String> suspects = InvisibleInYaml.suspectsIn(file, node);
        suspects.forEach(warnings);
        try {
            return reader.get();
        } catch (ProjectException e) {
            throw new ProjectException(
                    Stream.concat(suspects.stream(), e.problems().stream()).toList());
        }
    }

    private static ProjectException syntaxError(String file, MarkedYAMLException e) {
        String context = e.getContext() == null ? "" : e.getContext();
        String problem = e.getProblem();
        if (context.contains("an alias") || problem.contains("undefined alias")) {
            Mark star = context.isEmpty() ? e.getProblemMark() : e.getContextMark();
            return error(file, star, "YAML takes a bare * for an alias; put the value in quotes, as in channel: \"*\"");
        } else if (problem.startsWith("found character '@'")) {
            problem = "a value that begins with @ must be in quotes, as in when: \"@.total > 100\"";
        } else if (problem.contains("(TAB)")) {
            problem = "YAML does not allow a tab here; indent with spaces";
        } else if (!context.isEmpty()) {
            problem += " (" + context + ")";
        }
        return error(file, e.getProblemMark(), problem);
    }

    private static ProjectException error(String file, Mark at, String problem) {
        return new ProjectException(file + ":" + (at.getLine() + 1) + ":" + (at.getColumn() + 1) + ": " + problem);
    }

    /** Where the value begins, counting from 1. */
    public int line() {
        return node.getStartMark().getLine() + 1;
    }

    public ProjectException error(String problem) {
        String remark = node instanceof ScalarNode scalar ? InvisibleCharacters.remarkOn(scalar.getValue()) : "";
        return error(file, node.getStartMark(), problem + remark);
    }

    /** A remark, with the place of this value before it. */
    String placed(String remark) {
        return error(remark).getMessage();
    }

    /** The members of the mapping under {@code key}, if there is one. */
    List<Member> membersOf(String key) {
        return get(key).map(YamlValue::members).orElse(List.of());
    }

    /**
     * This with {@code other} laid over it. Mappings merge key by key, a {@code null} removes its key, and anything else
     * takes the place of what was there. Each value keeps the place where it was written.
     */
    YamlValue mergedWith(YamlValue other) {
        boolean isBlank = other.node.getTag().equals(Tag.NULL);
        if (!(node instanceof MappingNode mapping) || !(isBlank || other.node instanceof MappingNode)) {
            return other;
        }
        Map<String, Member> merged = new LinkedHashMap<>();
        members().forEach(member -> merged.put(member.key().text(), member));
        for (Member member : other.members()) {
            if (member.value().node instanceof ScalarNode scalar
                    && scalar.getTag().equals(Tag.NULL)
                    && !scalar.getValue().isEmpty()) {
                merged.remove(member.key().text());
            } else {
                merged.merge(
                        member.key().text(),
                        member,
                        (under, over) -> new Member(under.key(), under.value().mergedWith(over.value())));
            }
        }
        List<NodeTuple> tuples = merged.values().stream()
                .map(member -> new NodeTuple(member.key().node, member.value().node))
                .toList();
        return new YamlValue(
                file,
                name,
                new MappingNode(Tag.MAP, true, tuples, node.getStartMark(), node.getEndMark(), mapping.getFlowStyle()));
    }

    /** The members of a mapping, in order. A key with nothing after it is an empty mapping. */
    public List<Member> members() {
        if (node.getTag().equals(Tag.NULL)) {
            return List.of();
        }
        if (!(node instanceof MappingNode mapping)) {
            throw error(name + " must hold key: value pairs");
        }
        List<Member> members = new ArrayList<>();
        Set<String> seen = new HashSet<>();
        for (NodeTuple tuple : mapping.getValue()) {
            YamlValue key = new YamlValue(file, "a key", tuple.getKeyNode());
            if (!seen.add(key.text())) {
                throw key.error("'" + key.text() + "' appears twice; remove or rename one");
            }
            members.add(new Member(key, new YamlValue(file, "'" + key.text() + "'", tuple.getValueNode())));
        }
        return members;
    }

    /** Refuses a mapping that has any other key. */
    public void allowOnly(List<String> keys) {
        for (Member member : members()) {
            String key = member.key().text();
            if (!keys.contains(key)) {
                throw member.key().error("unknown key '" + key + "'; " + Suggestions.hint(key, keys));
            }
        }
    }

    public Optional<YamlValue> get(String key) {
        return members().stream()
                .filter(member -> member.key().text().equals(key))
                .map(Member::value)
                .findFirst();
    }

    /** The items of a list; any other value is a list of one. */
    public List<YamlValue> items() {
        return node instanceof SequenceNode list
                ? list.getValue().stream()
                        .map(item -> new YamlValue(file, name, item))
                        .toList()
                : List.of(this);
    }

    public String text() {
        if (!(node instanceof ScalarNode scalar)) {
            throw error(name + " must be a single value; put it in quotes if it is meant as text");
        }
        if (node.getTag().equals(Tag.NULL) && scalar.getValue().isEmpty()) {
            throw error(name + " needs a value");
        }
        return scalar.getValue();
    }

    /** The choice whose {@code toString} is this value. */
    public <T> T oneOf(List<T> choices) {
        List<String> words = choices.stream().map(Object::toString).toList();
        if (!words.contains(text())) {
            throw error(name + " cannot be '" + text() + "'; " + Suggestions.hint(text(), words));
        }
        return choices.get(words.indexOf(text()));
    }

    /** A channel pattern or the like, made by a {@code parser} that throws {@link InvalidNameException}. */
    public <T> T pattern(Function<String, T> parser) {
        try {
            return parser.apply(text());
        } catch (InvalidNameException e) {
            throw error("'" + text() + "' cannot be used: " + e.getMessage());
        }
    }

    public Json json() {
        try {
            return YamlJson.convert(node);
        } catch (YamlJson.NotJson e) {
            throw syntaxError(file, e);
        }
    }

    /** A file's path, in the form that {@link ProjectFiles} takes. */
    public String pathInProject() {
        return ProjectFiles.resolve("", text())
                .orElseThrow(() -> error("'" + text() + "' must be a relative path inside the project folder"));
    }

    public Duration duration() {
        return Quantities.parseDuration(text())
                .orElseThrow(() -> mustBe("a duration with a unit, such as 500ms, 10s, 5m, 2h or 7d"));
    }

    public long bytes() {
        return Quantities.parseBytes(text()).orElseThrow(() -> mustBe("a size with a unit, such as 64MB or 1GiB"));
    }

    public int count() {
        if (!text().matches("\\d{1,9}")) {
            throw mustBe("a whole number, 0 or more");
        }
        return Integer.parseInt(text());
    }

    private ProjectException mustBe(String expected) {
        return error(name + " must be " + expected + ", not '" + text() + "'");
    }
}
