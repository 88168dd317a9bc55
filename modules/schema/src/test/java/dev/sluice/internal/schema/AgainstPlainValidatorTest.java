package dev.sluice.internal.schema;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import com.networknt.schema.Schema;
import com.networknt.schema.SchemaLocation;
import com.networknt.schema.SchemaRegistry;
import com.networknt.schema.SchemaRegistryConfig;
import com.networknt.schema.SpecificationVersion;
import com.networknt.schema.path.PathType;
import dev.sluice.internal.json.Jackson;
import dev.sluice.jsonpath.BoundedPattern;
import java.io.IOException;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Random;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Metering and remembering change no answer: random recursive schemas give what the validator gives by itself. */
class AgainstPlainValidatorTest {
    private static final SchemaRegistryConfig PLAIN = SchemaRegistryConfig.builder()
            .pathType(PathType.JSON_POINTER)
            .locale(Locale.ENGLISH)
            .regularExpressionFactory(source -> BoundedPattern.compile(source, "")::occursIn)
            .build();

    /** It asserts nothing, but is costly enough to have every result remembered. */
    private static final String BALLAST = "'dependentRequired':{'absent':["
            + Stream.iterate(0, i -> i + 1).limit(64).map(i -> "'" + i + "'").collect(joining(",")) + "]}";

    private final Random random = new Random(13);

    @Test
    void theFaultsAreTheSame() throws IOException {
        int passed = 0;
        int failed = 0;
        for (int i = 0; i < 300; i++) {
            String text = document().replace('\'', '"');
            JsonSchema metered = JsonSchema.compile("s.json", text, _ -> Optional.empty());
            Schema plain = SchemaRegistry.withDefaultDialect(
                            SpecificationVersion.DRAFT_2020_12, builder -> builder.schemaRegistryConfig(PLAIN))
                    .getSchema(
                            SchemaLocation.of("local://project/s.json"),
                            Jackson.plain().readTree(text));
            for (int j = 0; j < 10; j++) {
                String value = value(3).replace('\'', '"');
                List<Fault> expected = plain.validate(Jackson.plain().readTree(value)).stream()
                        .map(error -> new Fault(
                                error.getInstanceLocation()
                                        + (error.getProperty() == null ? "" : "/" + error.getProperty()),
                                error.getMessage()))
                        .distinct()
                        .toList();
                List<Fault> actual = metered.validate(value.getBytes(UTF_8));
                assertThat(gist(actual)).as("%s on %s", text, value).isEqualTo(gist(expected));
                passed += expected.isEmpty() ? 1 : 0;
                failed += expected.isEmpty() ? 0 : 1;
            }
        }
        assertThat(List.of(passed, failed)).allMatch(count -> count > 500);
    }

    /** Long messages are cut, and how many branches of a oneOf passed depends on where the validator stopped counting. */
    private static List<String> gist(List<Fault> faults) {
        return faults.stream()
                .map(fault -> fault.pointer() + " "
                        + fault.message()
                                .substring(0, Math.min(30, fault.message().length())))
                .distinct()
                .toList();
    }

    /** Three resources with one dynamic anchor. The first two both lead to the third, each with itself in scope. */
    private String document() {
        String part = "'%1$s':{'$id':'urn:%1$s','$dynamicAnchor':'n'," + BALLAST + ",'allOf':[%2$s]}";
        return "{'" + pick("allOf", "anyOf", "oneOf") + "':[" + beside("'$ref':'urn:p'") + ","
                + beside("'$ref':'urn:q'")
                + "],'$defs':{"
                + part.formatted("p", "{'$ref':'urn:r'}," + schema(2, false)) + ","
                + part.formatted("q", beside("'$ref':'urn:r'") + "," + schema(2, false)) + ","
                + part.formatted("r", schema(3, false)) + "}}";
    }

    private String beside(String keyword) {
        return "{" + keyword + pick("", "", "", ",'unevaluatedProperties':false", ",'unevaluatedItems':false") + "}";
    }

    /** A reference may stand only where the value has been descended into, or it would never end. */
    private String schema(int depth, boolean descended) {
        if (descended && (depth == 0 || random.nextInt(3) == 0) && random.nextInt(4) > 0) {
            return beside(pick("'$ref':'urn:p'", "'$ref':'urn:r'", "'$dynamicRef':'#n'", "'$dynamicRef':'#n'"));
        } else if (depth == 0) {
            return pick(
                    "true",
                    "{}",
                    "{'type':['object','array']}",
                    "{'required':['a']}",
                    "{'maxItems':1}",
                    "{'uniqueItems':true}",
                    "{'enum':[1,'ab',[]]}",
                    "{'pattern':'^a|c$'}",
                    "{'propertyNames':{'pattern':'[ab]'}}");
        }
        Supplier<String> same = () -> schema(depth - 1, descended);
        Supplier<String> inner = () -> schema(depth - 1, true);
        return beside(
                switch (random.nextInt(9)) {
                    case 0, 1 -> "'" + pick("allOf", "anyOf", "oneOf") + "':[" + same.get() + "," + same.get() + "]";
                    case 2 -> "'if':" + same.get() + ",'then':" + same.get() + ",'else':" + same.get();
                    case 3 -> "'not':" + same.get();
                    case 4 -> "'" + pick("items", "contains", "additionalProperties") + "':" + inner.get();
                    case 5 -> "'prefixItems':[" + inner.get() + "]";
                    case 6 -> "'patternProperties':{'b|c':" + inner.get() + "}";
                    default -> "'properties':{'a':" + inner.get() + ",'b':" + inner.get() + "}";
                });
    }

    private String value(int depth) {
        return switch (depth == 0 ? 0 : random.nextInt(7)) {
            case 0 -> pick("1", "1.5", "'ab'", "'ba'", "null", "[]", "{}");
            case 1 -> "[" + value(depth - 1) + "]";
            case 2 -> "[" + value(depth - 1) + "," + value(depth - 1) + "]";
            case 3, 4 -> "{'" + pick("a", "b", "c") + "':" + value(depth - 1) + "}";
            default -> "{'a':" + value(depth - 1) + ",'b':" + value(depth - 1) + "}";
        };
    }

    private String pick(String... choices) {
        return choices[random.nextInt(choices.length)];
    }
}
