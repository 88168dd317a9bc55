package dev.sluice.internal.graal;

import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.databind.DeserializationContext;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonDeserializer;
import com.fasterxml.jackson.databind.JsonMappingException;
import com.fasterxml.jackson.databind.JsonSerializer;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.SerializerProvider;
import com.fasterxml.jackson.databind.exc.MismatchedInputException;
import com.fasterxml.jackson.databind.module.SimpleModule;
import dev.sluice.api.Json;
import dev.sluice.api.ModuleException;
import dev.sluice.internal.json.Jackson;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Arrays;
import java.util.Collection;
import org.jspecify.annotations.Nullable;

/** Maps modules' records to and from JSON. It is a class of its own so that Jackson's mapper loads only when needed. */
final class JavaObjects {
    private static final ObjectMapper MAPPER = Jackson.newMapper()
            .disable(DeserializationFeature.FAIL_ON_UNKNOWN_PROPERTIES, DeserializationFeature.ACCEPT_FLOAT_AS_INT)
            .addModule(new SimpleModule()
                    .addSerializer(Json.class, new JsonWriter())
                    .addDeserializer(Json.class, new JsonReader()))
            .build();

    private JavaObjects() {}

    static Json toJson(Object value) {
        try {
            return Json.trusted(MAPPER.writeValueAsBytes(value));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Maps the argument called {@code name}. What does not fit is a {@code TypeError} in the script's terms. */
    static <T> T fromJson(Json json, Class<T> type, String name) {
        try {
            return MAPPER.readValue(json.bytes(), type);
        } catch (JsonMappingException e) {
            if (e.getCause() instanceof ModuleException refusal) {
                throw refusal;
            }
            StringBuilder place = new StringBuilder(name);
            for (JsonMappingException.Reference step : e.getPath()) {
                place.append(step.getFieldName() == null ? "[" + step.getIndex() + "]" : "." + step.getFieldName());
            }
            String problem = e instanceof MismatchedInputException mismatch
                    ? " must be " + describe(mismatch.getTargetType())
                    : " is not valid";
            throw new ModuleException("TypeError", place + problem);
        } catch (IOException e) {
            throw new ModuleException("TypeError", name + " is out of range");
        }
    }

    private static String describe(@Nullable Class<?> type) {
        if (type == null) {
            return "of another type";
        } else if (type == String.class) {
            return "a string";
        } else if (type == boolean.class || type == Boolean.class) {
            return "true or false";
        } else if (type == int.class || type == Integer.class || type == long.class || type == Long.class) {
            return "a whole number";
        } else if (type.isPrimitive() || Number.class.isAssignableFrom(type)) {
            return "a number";
        } else if (type.isEnum()) {
            return "one of " + Arrays.toString(type.getEnumConstants());
        }
        return type.isArray() || Collection.class.isAssignableFrom(type) ? "an array" : "an object";
    }

    private static final class JsonWriter extends JsonSerializer<Json> {
        @Override
        public void serialize(Json value, JsonGenerator out, SerializerProvider provider) throws IOException {
            out.writeRawValue(value.toString());
        }
    }

    private static final class JsonReader extends JsonDeserializer<Json> {
        @Override
        public Json deserialize(JsonParser in, DeserializationContext context) throws IOException {
            return toJson(context.readTree(in));
        }
    }
}
