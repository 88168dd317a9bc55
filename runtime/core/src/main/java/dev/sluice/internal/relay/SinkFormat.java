package dev.sluice.internal.relay;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.databind.JsonNode;
import dev.sluice.api.Json;
import dev.sluice.internal.connector.SinkRecord;
import dev.sluice.internal.json.Jackson;
import dev.sluice.internal.json.JsonTrees;
import dev.sluice.internal.manifest.ConnectorValues;
import dev.sluice.internal.manifest.KeyPath;
import dev.sluice.internal.manifest.SinkSpec;
import dev.sluice.internal.store.StoredMessage;
import dev.sluice.jsonpath.Filter;
import dev.sluice.jsonpath.JsonPathException;
import java.io.IOException;
import java.util.Arrays;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Makes the records that one sink sends. */
public final class SinkFormat {
    private static final String ID_HEADER = "sluice-id";

    private final SinkSpec sink;
    private final UnaryOperator<String> topics;

    public SinkFormat(SinkSpec sink, ConnectorValues settings) {
        this.sink = sink;
        this.topics = SinkSpec.topics(settings);
    }

    /** For a sink that sends nothing. Each secret stands for itself, as {@code ${NAME}}. */
    public static SinkFormat withoutSecrets(SinkSpec sink) {
        return new SinkFormat(
                sink,
                sink.values()
                        .withSecrets(sink.values().secretNames().stream()
                                .collect(Collectors.toMap(name -> name, name -> "${" + name + "}"))));
    }

    /** What a sink makes of a message. */
    public sealed interface Result {}

    /** Its channel or its {@code when} leaves it out. */
    public record Skipped() implements Result {}

    public record Formatted(SinkRecord record) implements Result {}

    public record Unsendable(String problem) implements Result {}

    public Result format(String id, StoredMessage message) {
        Filter when = sink.binding().when();
        try {
            if (!sink.takes(message.channel())
                    || (when != null && !when.test(message.body().bytes()))) {
                return new Skipped();
            }
            Origin origin = Origin.of(message.meta());
            KeyPath key = sink.binding().key();
            return new Formatted(new SinkRecord(
                    id,
                    message.channel(),
                    topics.apply(message.channel()),
                    key == null
                            ? origin.key()
                            : key.find(message.body())
                                    .map(JsonTrees::readAny)
                                    .map(SinkFormat::bytesOf)
                                    .orElse(null),
                    PayloadCodec.encode(sink.encode(), message.body()),
                    Map.of(ID_HEADER, id, Arrival.PASSES_HEADER, Integer.toString(origin.passes() + 1))));
        } catch (JsonPathException e) {
            return new Unsendable("'when' could not be decided: " + e.getMessage());
        } catch (PayloadCodec.Unfit e) {
            return new Unsendable(e.problem());
        }
    }

    private static byte[] bytesOf(JsonNode key) {
        return (key.isTextual() ? key.textValue() : key.toString()).getBytes(UTF_8);
    }

    /** What a message keeps of the record that it came from. */
    @SuppressWarnings("ArrayRecordComponent") // A key is handed over, never compared.
    private record Origin(byte @Nullable [] key, int passes) {
        private static final Origin NONE = new Origin(null, 0);

        static Origin of(@Nullable Json meta) {
            int length = Arrival.META_START.length;
            if (meta == null
                    || meta.bytes().length < length
                    || !Arrays.equals(meta.bytes(), 0, length, Arrival.META_START, 0, length)) {
                return NONE;
            }
            byte[] key = null;
            int passes = 0;
            try (JsonParser in = Jackson.TOKENS.createParser(meta.bytes())) {
                for (JsonToken token = in.nextToken(); token != null; token = in.nextToken()) {
                    boolean isOwn = in.getParsingContext().getNestingDepth() == 1;
                    String name = token == JsonToken.VALUE_STRING ? in.currentName() : null;
                    if (isOwn && "key".equals(name)) {
                        key = in.getText().getBytes(UTF_8);
                    } else if (isOwn && "keyBase64".equals(name)) {
                        key = in.getBinaryValue();
                    } else if (Arrival.PASSES_HEADER.equals(name)) {
                        passes = Arrival.passesIn(in.getText());
                    }
                }
            } catch (IOException e) {
                // A client wrote it, to look like a source's.
                return NONE;
            }
            return new Origin(key, passes);
        }
    }
}
