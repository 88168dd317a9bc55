package dev.sluice.internal.process;

import com.fasterxml.jackson.annotation.JsonAutoDetect.Visibility;
import com.fasterxml.jackson.annotation.JsonTypeInfo;
import com.fasterxml.jackson.annotation.PropertyAccessor;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.databind.DeserializationContext;
import com.fasterxml.jackson.databind.JavaType;
import com.fasterxml.jackson.databind.JsonDeserializer;
import com.fasterxml.jackson.databind.JsonSerializer;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.ObjectReader;
import com.fasterxml.jackson.databind.SerializationFeature;
import com.fasterxml.jackson.databind.SerializerProvider;
import com.fasterxml.jackson.databind.deser.std.StdDelegatingDeserializer;
import com.fasterxml.jackson.databind.module.SimpleModule;
import com.fasterxml.jackson.databind.ser.std.StdDelegatingSerializer;
import com.fasterxml.jackson.databind.type.TypeFactory;
import com.fasterxml.jackson.databind.util.Converter;
import com.fasterxml.jackson.datatype.jdk8.Jdk8Module;
import dev.sluice.api.Json;
import dev.sluice.api.port.Publisher;
import dev.sluice.internal.json.Jackson;
import dev.sluice.internal.sandbox.Event;
import dev.sluice.internal.sandbox.Outcome;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.reflect.Type;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The encoding of frames and of ports' arguments. The reader always names the type that it expects, so a child can make
 * the host build nothing else, and JSON from it is checked like a client's.
 */
final class Wire {
    static final int MAX_FRAME_BYTES = 96 << 20;

    /** Longer byte arrays go beside the JSON as they are, so that nothing large is ever copied or put in base64. */
    private static final int MAX_INLINE_BYTES = 256;

    /** JSON in which a number may stand for one of the attachments. */
    @SuppressWarnings("ArrayRecordComponent") // It is handed over, never compared.
    record Encoded(byte[] json, List<byte[]> attachments) {
        long size() {
            return json.length
                    + attachments.stream().mapToLong(bytes -> bytes.length).sum();
        }
    }

    @JsonTypeInfo(use = JsonTypeInfo.Id.SIMPLE_NAME, include = JsonTypeInfo.As.WRAPPER_OBJECT)
    private interface Tagged {}

    private record OptionsRecord(
            @Nullable Json meta,
            boolean inHistory,
            @Nullable Duration retention,
            @Nullable String idempotencyKey) {
        Publisher.Options toOptions() {
            Publisher.Options options = inHistory ? Publisher.Options.NONE : Publisher.Options.NONE.withoutHistory();
            options = meta == null ? options : options.withMeta(meta);
            options = idempotencyKey == null ? options : options.withIdempotencyKey(idempotencyKey);
            return retention == null ? options : options.withRetention(retention);
        }
    }

    private record Conversion<A, B>(Class<A> from, Class<B> to, Function<A, B> function) implements Converter<A, B> {
        @Override
        public B convert(A value) {
            return function.apply(value);
        }

        @Override
        public JavaType getInputType(TypeFactory types) {
            return types.constructType(from);
        }

        @Override
        public JavaType getOutputType(TypeFactory types) {
            return types.constructType(to);
        }
    }

    private static final ObjectMapper MAPPER = newMapper();

    private static final ObjectReader FRAMES = MAPPER.readerFor(Frame.class);

    private Wire() {}

    private static ObjectMapper newMapper() {
        SimpleModule types = new SimpleModule()
                .addSerializer(byte[].class, new BytesWriter())
                .addDeserializer(byte[].class, new BytesReader());
        // As bytes, so that a message keeps every one of them.
        sendAs(types, Json.class, byte[].class, Json::bytes, Json::parse);
        sendAs(types, Duration.class, String.class, Duration::toString, Duration::parse);
        sendAs(types, Instant.class, String.class, Instant::toString, Instant::parse);
        sendAs(
                types,
                Publisher.Options.class,
                OptionsRecord.class,
                options -> new OptionsRecord(
                        options.meta(), options.inHistory(), options.retention(), options.idempotencyKey()),
                OptionsRecord::toOptions);
        for (Class<?> sealed : List.of(Frame.class, Event.class, Outcome.class)) {
            types.setMixInAnnotation(sealed, Tagged.class).registerSubtypes(sealed.getPermittedSubclasses());
        }
        return Jackson.newMapper(MAX_FRAME_BYTES)
                .addModules(types, new Jdk8Module())
                .visibility(PropertyAccessor.IS_GETTER, Visibility.NONE)
                .disable(SerializationFeature.FAIL_ON_EMPTY_BEANS)
                .build();
    }

    private static <T, W> void sendAs(
            SimpleModule types, Class<T> type, Class<W> sent, Function<T, W> write, Function<W, T> read) {
        types.addSerializer(type, new StdDelegatingSerializer(type, new Conversion<>(type, sent, write)));
        types.addDeserializer(type, new StdDelegatingDeserializer<>(new Conversion<>(sent, type, read)));
    }

    static Encoded encode(@Nullable Object value) {
        Encoded parts = new Encoded(new byte[0], new ArrayList<>());
        try {
            return new Encoded(
                    MAPPER.writer().withAttribute(Encoded.class, parts).writeValueAsBytes(value), parts.attachments());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    static Frame decodeFrame(Encoded frame) throws IOException {
        return FRAMES.withAttribute(Encoded.class, frame).readValue(frame.json());
    }

    static @Nullable Object decode(Encoded value, Type type) {
        try {
            return MAPPER.readerFor(MAPPER.constructType(type))
                    .withAttribute(Encoded.class, value)
                    .readValue(value.json());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static final class BytesWriter extends JsonSerializer<byte[]> {
        @Override
        public void serialize(byte[] bytes, JsonGenerator out, SerializerProvider context) throws IOException {
            if (bytes.length <= MAX_INLINE_BYTES) {
                out.writeBinary(bytes);
            } else {
                List<byte[]> attachments = ((Encoded) context.getAttribute(Encoded.class)).attachments();
                out.writeNumber(attachments.size());
                attachments.add(bytes);
            }
        }
    }

    private static final class BytesReader extends JsonDeserializer<byte[]> {
        @Override
        public byte[] deserialize(JsonParser in, DeserializationContext context) throws IOException {
            return in.currentToken().isNumeric()
                    ? ((Encoded) context.getAttribute(Encoded.class))
                            .attachments()
                            .get(in.getIntValue())
                    : in.getBinaryValue();
        }
    }
}
