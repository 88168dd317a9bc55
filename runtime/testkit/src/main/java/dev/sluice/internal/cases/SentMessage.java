package dev.sluice.internal.cases;

import com.fasterxml.jackson.databind.JsonNode;
import dev.sluice.api.Json;
import dev.sluice.internal.manifest.YamlValue;
import dev.sluice.internal.pipeline.Publication;
import dev.sluice.internal.pipeline.Verb;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A message that a function published or scheduled, or that a sink would send. {@code labels} say where it went. */
record SentMessage(
        Map<String, String> labels, Json message, @Nullable Json meta, String description) {
    static SentMessage of(Publication publication) {
        return new SentMessage(
                Map.of("kind", publication.verb().toString(), "channel", publication.channel()),
                publication.message(),
                publication.options().meta(),
                "a %s on '%s'".formatted(publication.verb(), publication.channel()));
    }

    /** {@code name} is the expectation's key, and {@code keys} are those that its entries may have. */
    static ExpectedList<SentMessage> expected(String name, YamlValue list, String... keys) {
        return new ExpectedList<>(
                name,
                list,
                entry -> wanted(entry, List.of(keys)),
                sent -> sent.description + ": " + Differences.show(sent.tree()));
    }

    private static ExpectedList.Wanted<SentMessage> wanted(YamlValue entry, List<String> keys) {
        Fields.filled(entry, "[{ channel: review }], or [] for none").allowOnly(keys);
        entry.get("kind")
                .ifPresent(kind -> MatchTag.refuseIn(kind).oneOf(List.of(Verb.PUBLISH, Verb.FIRE, Verb.SIGNAL)));
        return new ExpectedList.Wanted<>(
                "a message"
                        + entry.get("channel")
                                .map(channel -> " on '" + channel.text() + "'")
                                .orElse(""),
                entry.members().stream()
                        .map(member -> part(member.key().text(), member.value()))
                        .toList());
    }

    private static ExpectedList.Part<SentMessage> part(String key, YamlValue value) {
        if (key.equals("paths")) {
            ExpectedPaths paths = new ExpectedPaths(value);
            return (place, sent) -> paths.check(place + ".message", sent.tree());
        }
        boolean isJson = key.equals("message") || key.equals("meta");
        ExpectedValue expected = isJson ? ExpectedValue.read(value) : ExpectedValue.readText(value);
        return (place, sent) -> expected.check(place + "." + key, sent.valueOf(key));
    }

    private JsonNode valueOf(String key) {
        return switch (key) {
            case "message" -> tree();
            case "meta" -> meta == null ? Differences.NOTHING : Differences.tree(meta);
            default -> Differences.text(labels.get(key));
        };
    }

    private JsonNode tree() {
        return Differences.tree(message);
    }
}
