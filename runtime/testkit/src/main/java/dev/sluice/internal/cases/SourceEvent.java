package dev.sluice.internal.cases;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.internal.connector.SourceRecord;
import dev.sluice.internal.manifest.Manifest;
import dev.sluice.internal.manifest.PayloadFormat;
import dev.sluice.internal.manifest.SourceSpec;
import dev.sluice.internal.manifest.YamlValue;
import dev.sluice.internal.pipeline.Refusal;
import dev.sluice.internal.relay.Arrival;
import dev.sluice.internal.relay.PayloadCodec;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;

/** A record as a source's broker would deliver it. It is tried once, and what would make a dead letter fails the case. */
record SourceEvent(SourceSpec source, SourceRecord delivered) implements CaseEvent {
    /** Those that only this kind of event has. */
    static final List<String> KEYS = List.of("topic", "key", "headers", "text", "base64");

    static SourceEvent read(YamlValue test, YamlValue name, Manifest manifest) {
        List<SourceSpec> sources = manifest.routing().sources();
        if (sources.isEmpty()) {
            throw name.error("the project has no 'sources'");
        }
        List<String> names = sources.stream().map(SourceSpec::name).toList();
        SourceSpec source = sources.get(names.indexOf(name.oneOf(names)));
        List<String> subscribed = source.values().texts("topic");
        String topic = test.get("topic").isEmpty()
                        && subscribed.size() == 1
                        && !subscribed.getFirst().matches(".*[+#*].*")
                ? subscribed.getFirst()
                : Fields.required(test, "topic").text();
        return new SourceEvent(
                source,
                new SourceRecord(
                        topic,
                        payload(test, source),
                        test.get("key").map(key -> key.text().getBytes(UTF_8)).orElse(null),
                        Fields.map(test, "headers", YamlValue::text),
                        Map.of(),
                        "",
                        SourceRecord.NO_POSITION));
    }

    private static byte[] payload(YamlValue test, SourceSpec source) {
        List<String> given = Stream.of("message", "text", "base64")
                .filter(key -> test.get(key).isPresent())
                .toList();
        if (given.size() != 1) {
            throw test.error("a source's record needs exactly one of 'message', 'text' and 'base64'");
        }
        YamlValue value = Fields.required(test, given.getFirst());
        try {
            return switch (given.getFirst()) {
                case "message" -> PayloadCodec.encode(source.decode(), value.json());
                case "text" -> value.text().getBytes(UTF_8);
                default -> Base64.getDecoder().decode(value.text());
            };
        } catch (PayloadCodec.Unfit | IllegalArgumentException e) {
            throw value.error(value.name() + " is not "
                    + (source.decode() == PayloadFormat.CBOR && given.contains("message")
                            ? "fit for CBOR"
                            : "a Base64 string"));
        }
    }

    @Override
    public CompletableFuture<Optional<Refusal>> send(CaseWorld world, CaseRecord record) {
        return Arrival.of(source.name(), delivered)
                .publish(
                        source,
                        world.pipeline.publishing(),
                        null,
                        passed -> passed.commit().apply(null))
                .thenApply(record::addReceipt);
    }
}
