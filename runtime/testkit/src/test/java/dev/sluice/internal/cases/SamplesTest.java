package dev.sluice.internal.cases;

import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.api.Json;
import dev.sluice.internal.json.JsonTrees;
import dev.sluice.internal.manifest.YamlValue;
import dev.sluice.internal.schema.JsonSchema;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SamplesTest {
    private static List<String> valid(String yaml, long seed) {
        JsonSchema schema = JsonSchema.compile(
                "s.json", YamlValue.parse("s", yaml).orElseThrow().json().toString(), _ -> Optional.empty());
        Random random = new Random(seed);
        return Stream.generate(() -> JsonTrees.write(Samples.of(schema.source(), random, Bias.ANY)))
                .limit(100)
                .filter(json -> schema.validate(json.bytes()).isEmpty())
                .map(Json::toString)
                .toList();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "true",
                "{type: [string, 'null'], minLength: 3, maxLength: 5}",
                "{type: string, pattern: '^[A-Z]{2}-\\d{3,5}(x|yz)?$'}",
                "{type: string, pattern: '^[\\w-]+$', maxLength: 8}",
                "{type: string, format: date-time}",
                "{type: number, exclusiveMinimum: 0, maximum: 1, multipleOf: 0.25}",
                "{type: array, minItems: 2, uniqueItems: true, items: {enum: [a, b, c]}}",
                "{type: array, prefixItems: [{type: integer}, {const: x}], items: false}",
                "{type: array, contains: {const: 1}, items: {type: integer}}",
                "{type: object, patternProperties: {'^x-[a-z]+$': {type: boolean}}, additionalProperties: false, minProperties: 1}",
                "{allOf: [{type: object, required: [a], properties: {a: {type: integer, minimum: 5}}}, {properties: {a: {maximum: 6}}}]}",
                "{oneOf: [{type: integer}, {type: string, format: email}]}",
                "{$ref: '#/$defs/n', $defs: {n: {type: object, properties: {kids: {type: array, items: {$ref: '#/$defs/n'}}}}}}"
            })
    void mostSamplesAreValidAndASeedRepeatsThem(String schema) {
        assertThat(valid(schema, 1)).hasSizeGreaterThan(80).isEqualTo(valid(schema, 1));
    }

    @Test
    void boundsAreAmongThem() {
        assertThat(valid("{type: integer, exclusiveMinimum: -5000, maximum: 70000}", 1))
                .contains("-4999", "0", "70000");
        assertThat(valid("{type: array, maxItems: 7, items: {const: 0}}", 1)).contains("[]", "[0,0,0,0,0,0,0]");
    }
}
