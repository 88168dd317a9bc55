package dev.sluice.internal.process;

import com.fasterxml.jackson.annotation.JsonAutoDetect.Visibility;
import com.fasterxml.jackson.annotation.JsonTypeInfo;
import com.fasterxml.jackson.annotation.PropertyAccessor;
import com.fasterxml.jackson.databind.JavaType;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.SerializationFeature;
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
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The encoding of frames and of ports' arguments. The reader always names the type that it expects, so a child can make
 * the host build nothing else, and JSON from it is checked like a client's.
 */
final class Wire {
    static final int MAX_FRAME_BYTES = 96 << 20;

    @JsonTypeInfo(use = JsonTypeInfo.Id.SIMPLE_NAME, include = JsonTypeInfo.As.WRAPPER_OBJECT)
    private interface Tagged {}

    private record OptionsRecord(
            @Nullable Json meta,
            boolean inHistory,
            @Nullable Duration retention) {
        Publisher.Options toOptions() {
            Publisher.Options options = inHistory ? Publisher.Options.NONE : Publisher.Options.NONE.withoutHistory();
            options = meta == null ? options : options.withMeta(meta);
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

    private Wire() {}

    private static ObjectMapper newMapper() {
        SimpleModule types = new SimpleModule();
        // As bytes, so that a message keeps every one of them.
        sendAs(types, Json.class, byte[].class, Json::bytes, Json::parse);
        sendAs(types, Duration.class, String.class, Duration::toString, Duration::parse);
        sendAs(
                types,
                Publisher.Options.class,
                OptionsRecord.class,
                options -> new OptionsRecord(options.meta(), options.inHistory(), options.retention()),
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

    static byte[] encode(@Nullable Object value) {
        try {
            return MAPPER.writeValueAsBytes(value);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    static Frame decodeFrame(byte[] bytes) throws IOException {
        return MAPPER.readValue(bytes, Frame.class);
    }

    static @Nullable Object decode(Json value, Type type) {
        try {
            return MAPPER.readValue(value.bytes(), MAPPER.constructType(type));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
