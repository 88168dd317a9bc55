package dev.sluice.internal.schema;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Schemas and values are written with single quotes. */
class SchemaBudgetTest {
    private static final String TWO_SHAPES = """
            {'oneOf':[{'type':'object','properties':{'kind':{'const':'a'},'child':{'$ref':'#'}},'required':['kind']},
                      {'type':'object','properties':{'kind':{'const':'b'},'child':{'$ref':'#'}},'required':['kind']}]}""";

    @ParameterizedTest
    @ValueSource(
            strings = {
                TWO_SHAPES,
                "{'anyOf':[{'properties':{'child':{'$ref':'#'}},'required':['x']},{'properties':{'child':{'$ref':'#'}}}]}",
                "{'allOf':[{'properties':{'child':{'$ref':'#'}}},{'additionalProperties':{'$ref':'#'}}]}",
                "{'if':{'properties':{'child':{'$ref':'#'}}},'then':{'properties':{'child':{'$ref':'#'}}}}",
                "{'not':{'not':{'properties':{'child':{'$ref':'#'}}}},'properties':{'child':{'$ref':'#'}}}",
                "{'anyOf':[{'properties':{'kind':{},'child':{'$ref':'#'}}},{'properties':{'child':{'$ref':'#'}}}],'unevaluatedProperties':false}",
                "{'properties':{'kind':{},'child':{'$ref':'#','unevaluatedProperties':false}},'allOf':[{'properties':{'child':{'$ref':'#','unevaluatedProperties':false}}}]}",
                "{'$dynamicAnchor':'n','properties':{'child':{'$dynamicRef':'#n'}},'allOf':[{'properties':{'child':{'$dynamicRef':'#n'}}}]}",
                "{'$schema':'http://json-schema.org/draft-07/schema#','properties':{'child':{'$ref':'#'}},'allOf':[{'properties':{'child':{'$ref':'#'}}}]}"
            })
    void aRecursiveSchemaAcceptsTheDeepestMessage(String schema) {
        SchemaVerdict verdict = validate(schema, nested(255, "{'kind':'b'}"));
        assertThat(verdict.faults()).isEmpty();
        assertThat(verdict.steps()).isLessThan(JsonSchema.MAX_STEPS / 4);
    }

    @Test
    void soDoesOneForArrays() {
        String schema = "{'items':{'$ref':'#'},'contains':{'$ref':'#'}}";
        assertThat(validate(schema, "[".repeat(255) + "1" + "]".repeat(255)).faults())
                .isEmpty();
    }

    @ParameterizedTest
    @ValueSource(ints = {22, 200})
    void aFaultDeepInARecursiveSchemaIsReported(int depth) {
        SchemaVerdict verdict = validate(TWO_SHAPES, nested(depth, "{'kind':'c'}"));
        assertThat(verdict.faults()).extracting(Fault::pointer).contains("/child".repeat(depth) + "/kind");
        assertThat(verdict.steps()).isLessThan(JsonSchema.MAX_STEPS / 4);
    }

    @Test
    void anOrdinaryMebibyteFits() {
        String orders = array(
                10_000,
                i -> "{'id':%d,'sku':'AB-%d','price':%d.25,'at':'2026-01-01T00:00:00Z','tags':['x','y'],'state':'new'}"
                        .formatted(i, i, i));
        assertThat(orders.length()).isBetween(1_000_000, 1 << 20);
        assertThat(validate("""
                {'uniqueItems':true,'items':{'$ref':'#/$defs/order'},'$defs':{'order':{'type':'object',
                 'required':['id','sku'],'additionalProperties':false,'properties':{'id':{'type':'integer','minimum':0},
                 'sku':{'pattern':'^[A-Z]{2}-.{1,255}$'},'price':{'type':'number','multipleOf':0.01},
                 'at':{'format':'date-time'},'tags':{'items':{'maxLength':9}},'state':{'enum':['new','old']}}}}}""", orders).faults()).isEmpty();
        assertThat(validate("{'items':{'type':'integer','minimum':0,'maximum':9}}", array(524_000, _ -> "1"))
                        .faults())
                .isEmpty();
        assertThat(validate("{'pattern':'^[A-Za-z0-9+/]*={0,2}$'}", "'" + "QUJD".repeat(262_000) + "'")
                        .faults())
                .isEmpty();
    }

    @Test
    void itemsWhoseHashesCollideAreComparedInLinearTime() {
        String items = array(
                1 << 14,
                i -> "'"
                        + Integer.toBinaryString(i | 1 << 14).replace("0", "Aa").replace("1", "BB") + "'");
        assertThat(validate("{'uniqueItems':true}", items).faults()).isEmpty();
        assertThat(validate("{'uniqueItems':true}", "[{'a':1,'b':[2]},'x',{'b':[2],'a':1}]")
                        .faults())
                .hasSize(1);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "{'pattern':'^(a+)+\\\\1b'}",
                "{'pattern':'a.{900}b'}",
                "{'format':'idn-hostname'}",
                "{'format':'regex'}"
            })
    void workOnAStringCounts(String schema) {
        SchemaVerdict verdict = validate(schema, "'" + "a".repeat(100_000) + "'");
        assertThat(verdict.outOfSteps()).isTrue();
        assertThat(verdict.faults())
                .containsExactly(new Fault("", "checking it takes more than the budget of 3,000,000 steps"));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "{'items':{'pattern':'a'}}",
                "{'uniqueItems':true}",
                "{'not':{'enum':[1]}}",
                "{'items':{'not':{'type':'null'}}}"
            })
    void smallCostsAddUp(String part) {
        String value = array(5000, i -> "'a" + i + "'");
        assertThat(validate(part, value).faults()).isEmpty();
        assertThat(validate("{'allOf':" + array(1000, _ -> part) + "}", value).outOfSteps())
                .isTrue();
    }

    @Test
    void faultsAreBoundedInNumberAndLength() {
        assertThat(validate("{'items':{'type':'string'}}", array(100_000, _ -> "1"))
                        .faults())
                .hasSize(JsonSchema.MAX_FAULTS)
                .startsWith(new Fault("/0", "integer found, string expected"));
        String members = IntStream.range(0, 100)
                .mapToObj(i -> "'" + i + "x".repeat(5000) + "':1")
                .collect(joining(","));
        SchemaVerdict verdict =
                validate("{'properties':{'a':{'additionalProperties':false}}}", "{'a':{" + members + "}}");
        assertThat(verdict.faults()).isNotEmpty().allSatisfy(fault -> {
            assertThat(fault.pointer()).isEqualTo("/a");
            assertThat(fault.message()).hasSize(FaultReport.MAX_MESSAGE_LENGTH).endsWith("…");
        });
        assertThat(verdict.faults().stream()
                        .mapToInt(fault -> fault.message().length())
                        .sum())
                .isLessThanOrEqualTo(FaultReport.MAX_TOTAL_LENGTH);
    }

    /** On a stack as large as a worker's. */
    private static SchemaVerdict validate(String schema, String value) {
        JsonSchema compiled = JsonSchema.compile("s.json", schema.replace('\'', '"'), _ -> Optional.empty());
        byte[] json = value.replace('\'', '"').getBytes(UTF_8);
        return CompletableFuture.supplyAsync(
                        () -> compiled.validate(json, JsonSchema.MAX_STEPS),
                        Thread.ofPlatform().stackSize(16 << 20)::start)
                .join();
    }

    private static String nested(int depth, String leaf) {
        return "{'kind':'a','child':".repeat(depth) + leaf + "}".repeat(depth);
    }

    private static String array(int size, IntFunction<String> item) {
        return IntStream.range(0, size).mapToObj(item).collect(joining(",", "[", "]"));
    }
}
