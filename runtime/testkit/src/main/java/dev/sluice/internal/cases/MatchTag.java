package dev.sluice.internal.cases;

import dev.sluice.internal.manifest.YamlValue;
import dev.sluice.internal.text.Suggestions;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.yaml.snakeyaml.nodes.MappingNode;
import org.yaml.snakeyaml.nodes.Node;
import org.yaml.snakeyaml.nodes.NodeTuple;
import org.yaml.snakeyaml.nodes.SequenceNode;

/** The YAML tags that loosen an expected value. JSON has no tags, so no message can be mistaken for one. */
enum MatchTag {
    PARTIAL,
    EXACT,
    CONTAINS,
    REGEX,
    TYPE,
    BETWEEN;

    /** Null if it has none. A tag that is none of these is an error. */
    static @Nullable MatchTag of(YamlValue value) {
        String tag = value.node().getTag().getValue();
        if (!tag.startsWith("!")) {
            return null;
        }
        List<String> all = Stream.of(values()).map(MatchTag::toString).toList();
        if (!all.contains(tag)) {
            throw value.error("unknown tag '" + tag + "'; " + Suggestions.hint(tag, all));
        }
        return values()[all.indexOf(tag)];
    }

    /** The value itself, or else the first below it, whose tag passes. */
    static Optional<YamlValue> find(YamlValue value, Predicate<String> wanted) {
        return find(value.node(), wanted, Collections.newSetFromMap(new IdentityHashMap<>()))
                .map(node -> new YamlValue(value.file(), value.name(), node));
    }

    private static Optional<Node> find(Node node, Predicate<String> wanted, Set<Node> seen) {
        if (wanted.test(node.getTag().getValue())) {
            return Optional.of(node);
        }
        List<Node> below = switch (node) {
            case MappingNode mapping
            when seen.add(node) ->
                mapping.getValue().stream().map(NodeTuple::getValueNode).toList();
            case SequenceNode list when seen.add(node) -> list.getValue();
            default -> List.of();
        };
        for (Node each : below) {
            Optional<Node> found = find(each, wanted, seen);
            if (found.isPresent()) {
                return found;
            }
        }
        return Optional.empty();
    }

    /** For a place where a tag would otherwise be ignored. */
    static YamlValue refuseIn(YamlValue value) {
        find(
                        value,
                        tag -> Stream.of(values())
                                .anyMatch(known -> known.toString().equals(tag)))
                .ifPresent(tagged -> {
                    throw tagged.error(value.name() + " takes only plain values; remove " + of(tagged));
                });
        return value;
    }

    /** For a mapping of which only the keys that it names are ever checked. */
    static YamlValue atMostPartial(YamlValue mapping) {
        MatchTag tag = of(mapping);
        if (tag != null && tag != PARTIAL) {
            throw mapping.error(tag + " does not go on " + mapping.name() + "; put it on one of the values inside");
        }
        return mapping;
    }

    @Override
    public String toString() {
        return "!" + name().toLowerCase(Locale.ROOT);
    }
}
