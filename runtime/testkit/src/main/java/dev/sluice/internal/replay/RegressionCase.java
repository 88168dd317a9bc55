package dev.sluice.internal.replay;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.util.RawValue;
import dev.sluice.api.Json;
import dev.sluice.internal.json.JsonTrees;
import dev.sluice.internal.pipeline.Publication;
import dev.sluice.internal.pipeline.Verb;
import dev.sluice.internal.text.InvisibleCharacters;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Writes a test case that expects, of the parts that changed, what the earlier version did with a message. */
final class RegressionCase {
    /** What YAML refuses, or takes for a line break, even in quotes. */
    private static final Pattern UNPRINTABLE = Pattern.compile(InvisibleCharacters.CLASS + "|[\\p{Cs}\\uFFFE\\uFFFF]");

    /** The terms that a test can expect. */
    private static final Map<Effect.Type, List<String>> TERMS = Map.of(
            Effect.Type.PUBLISHED,
            List.of("kind", "meta"),
            Effect.Type.SCHEDULED,
            List.of("meta"),
            Effect.Type.SENT,
            List.of("topic", "key"));

    private static final JsonNodeFactory NODES = JsonNodeFactory.instance;

    private final Replay.Trial trial;
    private final Observation before;
    private final StringBuilder yaml = new StringBuilder();

    private RegressionCase(Replay.Trial trial) {
        this.trial = trial;
        this.before = trial.before();
    }

    /** Whether a test can tell the two sides of a change apart. It cannot expect a delay, for one. */
    static boolean canShow(Change change) {
        Effect.Type type = change.type();
        String part = change.path();
        return type == null
                || (type != Effect.Type.CANCELLED
                        && (part.isEmpty()
                                || part.startsWith("$")
                                || part.equals(type.naming)
                                || TERMS.getOrDefault(type, List.of()).contains(part)));
    }

    /** An item for the {@code cases} of a test file, with its indentation. */
    static String of(String name, Replay.Input input, Replay.Trial trial) {
        RegressionCase written = new RegressionCase(trial);
        written.line("  - name", NODES.textNode(name));
        written.writeEvent(input.publication());
        written.writeSection("given", written.given(input.time()));
        written.writeSection("expect", written.expect());
        return written.yaml.toString();
    }

    private void writeEvent(Publication publication) {
        line("    channel", NODES.textNode(publication.channel()));
        if (publication.verb() != Verb.PUBLISH) {
            line("    kind", NODES.textNode(publication.verb().toString()));
        }
        line("    message", JsonTrees.readAny(publication.message()));
        ObjectNode params = NODES.objectNode();
        publication.sender().params().forEach(params::put);
        Json meta = publication.options().meta();
        if (meta != null) {
            params.put("meta", meta.toString());
        }
        if (!params.isEmpty()) {
            line("    params", params);
        }
    }

    /** A key that only the later version read is given too, so that the case fails for the same reason as the replay. */
    private ObjectNode given(Instant time) {
        ObjectNode given = NODES.objectNode().put("now", time.toString());
        Map<String, Optional<Json>> values = new TreeMap<>(trial.after().valuesFound);
        values.putAll(before.valuesFound);
        values.forEach((key, value) ->
                value.ifPresent(found -> given.withObjectProperty("kv").set(key, JsonTrees.readAny(found))));
        Map<String, Double> counters = new TreeMap<>(trial.after().countersFound);
        counters.putAll(before.countersFound);
        counters.values().removeIf(count -> count == 0);
        counters.forEach((key, count) -> given.withObjectProperty("counters").set(key, number(count)));
        if (trial.doubts().stream().anyMatch(doubt -> doubt.startsWith("called "))) {
            given.putArray("http").addObject().put("url", "*");
        }
        return given;
    }

    private ObjectNode expect() {
        ObjectNode expect = NODES.objectNode();
        expect.put(
                "outcome",
                (before.ending == Observation.Ending.REFUSED ? Observation.Ending.FAILED : before.ending).toString());
        List<Effect> effects = before.effects();
        Stream.concat(
                        Stream.of(before.reason),
                        effects.stream()
                                .filter(effect -> effect.type() == Effect.Type.ERROR
                                        && trial.doubts().isEmpty())
                                .map(effect -> JsonTrees.readAny(effect.value()).asText()))
                .filter(error -> !error.isEmpty() && trial.noise().stream().noneMatch(change -> change.type() == null))
                .findFirst()
                .ifPresent(error -> expect.put("error", error));
        trial.changes().stream()
                .map(Change::type)
                .filter(Objects::nonNull)
                .distinct()
                .sorted()
                .forEach(type -> expect(
                        expect,
                        type,
                        effects.stream().filter(effect -> effect.type() == type).toList()));
        return expect;
    }

    private void expect(ObjectNode expect, Effect.Type type, List<Effect> effects) {
        switch (type) {
            case MESSAGE -> effects.forEach(effect -> describe(effect, expect));
            case PUBLISHED, SCHEDULED, SENT -> {
                ArrayNode list = expect.putArray(type.toString());
                effects.forEach(effect -> describe(effect, list.addObject()));
            }
            case KV, COUNTERS -> expectStored(expect, type, effects);
            case CANCELLED, ERROR -> {} // A failure that is not expected fails a case by itself.
        }
    }

    /** A key that only the later version wrote must stay as it was. */
    private void expectStored(ObjectNode expect, Effect.Type type, List<Effect> effects) {
        ObjectNode stored = NODES.objectNode();
        boolean isValues = type == Effect.Type.KV;
        for (Effect added : trial.after().effects()) {
            if (added.type() == type
                    && effects.stream().noneMatch(effect -> effect.name().equals(added.name()))) {
                String key = added.name();
                stored.set(
                        key,
                        isValues
                                ? JsonTrees.readAny(before.valuesFound
                                        .getOrDefault(
                                                key, trial.after().valuesFound.getOrDefault(key, Optional.empty()))
                                        .orElse(Json.NULL))
                                : number(before.countersFound.getOrDefault(
                                        key, trial.after().countersFound.getOrDefault(key, 0.0))));
            }
        }
        effects.stream()
                .filter(effect -> !varies(effect, type.naming) && (isValues || !varies(effect, "$")))
                .forEach(effect ->
                        stored.set(effect.name(), isValues ? expected(effect) : number(before.counter(effect.name()))));
        if (!stored.isEmpty()) {
            expect.set(type.toString(), stored);
        }
    }

    private void describe(Effect effect, ObjectNode entry) {
        if (!varies(effect, effect.type().naming)) {
            entry.put(effect.type().naming, effect.name());
        }
        for (String term : TERMS.getOrDefault(effect.type(), List.of())) {
            String value = effect.terms().getOrDefault(term, "");
            if (!value.isEmpty() && !varies(effect, term)) {
                entry.set(term, term.equals("meta") ? JsonTrees.readAny(Json.trusted(value)) : NODES.textNode(value));
            }
        }
        entry.set("message", expected(effect));
    }

    private JsonNode expected(Effect effect) {
        return loosened(effect, "$", JsonTrees.readAny(effect.value()));
    }

    /** A value, with tags that let its random parts be anything. */
    private JsonNode loosened(Effect effect, String path, JsonNode value) {
        List<Change> within = trial.noise().stream()
                .filter(change ->
                        effect.equals(change.effect()) && change.path().startsWith(path))
                .toList();
        if (within.isEmpty()) {
            return value;
        }
        boolean hasOtherShape = within.stream()
                .anyMatch(change ->
                        change.before().isMissingNode() || change.after().isMissingNode());
        if (varies(effect, path) || (value.isArray() && hasOtherShape)) {
            return tagged("!type any");
        } else if (value.isArray()) {
            ArrayNode items = NODES.arrayNode();
            value.forEach(item -> items.add(loosened(effect, path + "[" + items.size() + "]", item)));
            return items;
        } else if (!value.isObject()) {
            return value;
        }
        ObjectNode members = NODES.objectNode();
        value.properties().forEach(member -> {
            String below = path + ChangeFinder.step(member.getKey());
            if (!hasOtherShape || !varies(effect, below)) {
                members.set(member.getKey(), loosened(effect, below, member.getValue()));
            }
        });
        return !hasOtherShape ? members : tagged(members.isEmpty() ? "!type object" : "!partial " + flow(members));
    }

    private static JsonNode tagged(String yaml) {
        return NODES.rawValueNode(new RawValue(yaml));
    }

    /** {@code part} is a path or a term. */
    private boolean varies(Effect effect, String part) {
        return trial.noise().stream()
                .anyMatch(change ->
                        effect.equals(change.effect()) && change.path().equals(part));
    }

    private static JsonNode number(double value) {
        return value == (long) value ? NODES.numberNode((long) value) : NODES.numberNode(value);
    }

    private void writeSection(String name, ObjectNode members) {
        yaml.append("    ").append(name).append(":\n");
        members.properties().forEach(member -> line("      " + member.getKey(), member.getValue()));
    }

    private void line(String key, JsonNode value) {
        yaml.append(key).append(": ").append(flow(value)).append('\n');
    }

    /** As JSON, but with spaces, and with no quotes on plain keys. */
    private static String flow(JsonNode value) {
        if (value.isObject() && !value.isEmpty()) {
            return value.propertyStream()
                    .map(member -> key(member.getKey()) + ": " + flow(member.getValue()))
                    .collect(Collectors.joining(", ", "{ ", " }"));
        } else if (value.isArray()) {
            return value.valueStream().map(RegressionCase::flow).collect(Collectors.joining(", ", "[", "]"));
        }
        return UNPRINTABLE.matcher(value.toString()).replaceAll(found -> {
            int character = found.group().codePointAt(0);
            return character > 0xFFFF ? "\\\\U%08x".formatted(character) : "\\\\u%04x".formatted(character);
        });
    }

    private static String key(String name) {
        String written = name.matches("[A-Za-z_]\\w*") ? name : flow(NODES.textNode(name));
        // YAML looks no further than this for a key's colon.
        return written.length() < 1000 ? written : "? " + written + " ";
    }
}
