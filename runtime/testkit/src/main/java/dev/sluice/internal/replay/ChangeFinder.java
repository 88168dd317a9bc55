package dev.sluice.internal.replay;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.sluice.internal.json.JsonTrees;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Finds where two observations differ. Numbers are compared by value; the order of members and of effects does not count. */
final class ChangeFinder {
    private static final JsonNode NOTHING = MissingNode.getInstance();
    private static final Pattern PLAIN_NAME = Pattern.compile("[A-Za-z_]\\w*");

    /** A member's name that is data, as in a map by id or by date. */
    private static final Pattern ID = Pattern.compile("(?s)\\d.*|(?=.*\\d.*\\d).{8,}");

    /** Effects are paired by each of these in turn. What is left was added or removed. */
    private static final List<Function<Effect, Object>> LIKENESSES = List.of(
            effect -> effect,
            effect -> List.of(effect.type(), effect.name(), effect.origin()),
            effect -> List.of(effect.type(), effect.name()),
            effect -> List.of(effect.type(), effect.family()),
            effect -> switch (effect.type()) {
                case MESSAGE -> effect.type();
                case PUBLISHED, SCHEDULED -> List.of(effect.type(), effect.value());
                default -> effect;
            });

    private final List<Change> changes = new ArrayList<>();

    private ChangeFinder() {}

    /** If the verdicts differ, that is the only change, since the rest follows from it. */
    static List<Change> between(Observation before, Observation after, boolean verdictOnly) {
        ChangeFinder finder = new ChangeFinder();
        if (before.ending != after.ending) {
            finder.addEndings("outcome", before.ending + " → " + after.ending, before, after);
            return finder.changes;
        } else if (before.ending != Observation.Ending.REFUSED && !before.reason.equals(after.reason)) {
            finder.addEndings("outcome", before.ending + " for another reason", before, after);
        }
        Predicate<Effect> counts = effect -> !verdictOnly || effect.type() == Effect.Type.MESSAGE;
        finder.pair(
                before.effects().stream().filter(counts).toList(),
                after.effects().stream().filter(counts).toList());
        return finder.changes;
    }

    private void addEndings(String place, String how, Observation before, Observation after) {
        changes.add(new Change(new Change.Kind(place, how), place, endingOf(before), endingOf(after), null, null, ""));
    }

    private static JsonNode endingOf(Observation seen) {
        return TextNode.valueOf(seen.reason.isEmpty() ? seen.ending.toString() : seen.reason);
    }

    private void pair(List<Effect> before, List<Effect> after) {
        for (Function<Effect, Object> likeness : LIKENESSES) {
            Map<Object, Deque<Effect>> waiting = after.stream()
                    .collect(Collectors.groupingBy(
                            likeness, LinkedHashMap::new, Collectors.toCollection(ArrayDeque::new)));
            List<Effect> unpaired = new ArrayList<>();
            for (Effect old : before) {
                Deque<Effect> alike = waiting.get(likeness.apply(old));
                if (alike == null || alike.isEmpty()) {
                    unpaired.add(old);
                } else {
                    compare(old, alike.remove());
                }
            }
            before = unpaired;
            after = waiting.values().stream().flatMap(Deque::stream).toList();
        }
        before.forEach(old -> add(old, "", "", JsonTrees.readAny(old.value()), NOTHING));
        after.forEach(added -> changes.add(new Change(
                new Change.Kind(added.label(added.family()), "added"),
                added.label(added.name()),
                NOTHING,
                JsonTrees.readAny(added.value()),
                added.type(),
                null,
                "")));
    }

    private void compare(Effect before, Effect after) {
        compareTerm(before, before.type().naming, before.name(), after.name());
        Set<String> terms = new TreeSet<>(before.terms().keySet());
        terms.addAll(after.terms().keySet());
        terms.forEach(term -> compareTerm(
                before, term, before.terms().get(term), after.terms().get(term)));
        if (!before.value().equals(after.value())) {
            compare(before, "", "", JsonTrees.readAny(before.value()), JsonTrees.readAny(after.value()));
        }
    }

    private void compareTerm(Effect effect, String term, @Nullable String before, @Nullable String after) {
        if (Objects.equals(before, after)) {
            return;
        }
        UnaryOperator<String> place =
                shown -> effect.type() == Effect.Type.MESSAGE ? term : effect.label(shown) + " " + term;
        changes.add(new Change(
                new Change.Kind(place.apply(effect.family()), "changed"),
                place.apply(effect.name()),
                before == null ? NOTHING : TextNode.valueOf(before),
                after == null ? NOTHING : TextNode.valueOf(after),
                effect.type(),
                effect,
                term));
    }

    /** {@code pattern} is {@code path} with stars for its indexes and ids. */
    private void compare(Effect effect, String path, String pattern, JsonNode before, JsonNode after) {
        if (before.isObject() && after.isObject()) {
            Set<String> names = new LinkedHashSet<>();
            before.fieldNames().forEachRemaining(names::add);
            after.fieldNames().forEachRemaining(names::add);
            for (String name : names) {
                compare(
                        effect,
                        path + step(name),
                        pattern + (ID.matcher(name).matches() ? ".*" : step(name)),
                        before.path(name),
                        after.path(name));
            }
        } else if (before.isArray() && after.isArray()) {
            for (int i = 0; i < Math.max(before.size(), after.size()); i++) {
                compare(effect, path + "[" + i + "]", pattern + "[*]", before.path(i), after.path(i));
            }
        } else if (!isSame(before, after)) {
            add(effect, path, pattern, before, after);
        }
    }

    private static boolean isSame(JsonNode before, JsonNode after) {
        return (before.isNumber() && after.isNumber())
                ? before.decimalValue().compareTo(after.decimalValue()) == 0
                : before.equals(after);
    }

    /** The JSONPath of a member, without the {@code $}. */
    static String step(String name) {
        return PLAIN_NAME.matcher(name).matches() ? "." + name : "[" + TextNode.valueOf(name) + "]";
    }

    private void add(Effect effect, String path, String pattern, JsonNode before, JsonNode after) {
        String how = before.isMissingNode()
                ? "added"
                : after.isMissingNode()
                        ? "removed"
                        : before.getNodeType() == after.getNodeType()
                                ? "changed"
                                : typeOf(before) + " → " + typeOf(after);
        changes.add(new Change(
                new Change.Kind(effect.label(effect.family()) + pattern, how),
                effect.label(effect.name()) + path,
                before,
                after,
                effect.type(),
                effect,
                "$" + path));
    }

    private static String typeOf(JsonNode value) {
        return value.getNodeType().name().toLowerCase(Locale.ROOT);
    }
}
