package dev.sluice.internal.json;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.json.JsonWriteFeature;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.cfg.JsonNodeFeature;
import com.fasterxml.jackson.databind.json.JsonMapper;
import com.fasterxml.jackson.dataformat.cbor.databind.CBORMapper;

/** Every parser, generator and mapper, and their limits. A mapper is slow to make, so each waits until it is used. */
public final class Jackson {
    /** Turning a longer number into a value takes time that grows faster than its length. */
    private static final int MAX_NUMBER_LENGTH = 1000;

    private static final int MAX_NAME_LENGTH = 50_000;
    private static final int MAX_STRING_LENGTH = 20_000_000;

    private static final StreamReadConstraints FOR_VALUES =
            limits(MAX_NUMBER_LENGTH, MAX_NAME_LENGTH, MAX_STRING_LENGTH);

    /**
     * For writing, and for walking text whose tokens are kept as text. Only the size of that text limits them. Names
     * come from strangers, so they stay out of the JVM's table of strings.
     */
    public static final JsonFactory TOKENS = JsonFactory.builder()
            .streamReadConstraints(limits(Integer.MAX_VALUE, Integer.MAX_VALUE, Integer.MAX_VALUE))
            .disable(JsonFactory.Feature.INTERN_FIELD_NAMES)
            .disable(JsonFactory.Feature.FAIL_ON_SYMBOL_HASH_OVERFLOW)
            .enable(JsonWriteFeature.COMBINE_UNICODE_SURROGATES_IN_UTF8)
            .build();

    private Jackson() {}

    private static StreamReadConstraints limits(int number, int name, int string) {
        return StreamReadConstraints.builder()
                .maxNumberLength(number)
                .maxNameLength(name)
                .maxStringLength(string)
                .build();
    }

    /** Reads fractions as doubles, as scripts see them. */
    public static ObjectMapper plain() {
        class Holder {
            static final ObjectMapper MAPPER = newMapper().build();
        }
        return Holder.MAPPER;
    }

    /** Keeps every digit of a number. */
    static ObjectMapper exact() {
        class Holder {
            static final ObjectMapper MAPPER = newMapper()
                    .enable(DeserializationFeature.USE_BIG_DECIMAL_FOR_FLOATS)
                    .disable(JsonNodeFeature.STRIP_TRAILING_BIGDECIMAL_ZEROES)
                    .build();
        }
        return Holder.MAPPER;
    }

    public static ObjectMapper cbor() {
        class Holder {
            static final ObjectMapper MAPPER = new CBORMapper();
        }
        return Holder.MAPPER;
    }

    /** For a mapper that must be taught types of its own. */
    public static JsonMapper.Builder newMapper() {
        return JsonMapper.builder(
                JsonFactory.builder().streamReadConstraints(FOR_VALUES).build());
    }

    /** The same, for input in which one string or name may be as long as {@code maxBytes}. */
    public static JsonMapper.Builder newMapper(int maxBytes) {
        return JsonMapper.builder(JsonFactory.builder()
                .streamReadConstraints(limits(MAX_NUMBER_LENGTH, maxBytes, maxBytes))
                .disable(JsonFactory.Feature.CANONICALIZE_FIELD_NAMES)
                .build());
    }
}
