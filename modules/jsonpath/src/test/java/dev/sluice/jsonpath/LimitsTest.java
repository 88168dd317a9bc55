package dev.sluice.jsonpath;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class LimitsTest {
    private static final Context<JsonNode> TIGHT = Context.jackson().withLimits(new Limits(100_000, 50));
    private static final JsonNode LETTERS = Documents.array(List.of("a".repeat(60) + "!"));

    @ParameterizedTest
    @CsvSource(delimiter = ';', quoteCharacter = '`', textBlock = """
            RFC_9535 ; $.a[?(@.b === 1)] ; JSONPath Plus
            RFC_9535 ; {.a}              ; kubectl
            RFC_9535 ; .a.b              ; kubectl
            PLUS     ; $.a[?@.b == 1]    ; RFC 9535
            KUBECTL  ; $.a[?@.b == 1]    ; RFC 9535
            """)
    void aSyntaxErrorNamesTheDialectThatFits(Dialect dialect, String text, String fitting) {
        assertThatThrownBy(() -> JsonPath.compile(text, dialect))
                .hasMessageEndingWith("^\nThis is valid in the " + fitting + " dialect.");
    }

    @Test
    void aSyntaxErrorInEveryDialectHasNoHint() {
        assertThatThrownBy(() -> JsonPath.compile("$.a[?(@.b > )]", Dialect.PLUS))
                .hasMessage("""
                expected a value but found ')' at character 13
                  $.a[?(@.b > )]
                              ^""");
    }

    @Test
    void stepsAndResultsAreLimited() {
        JsonNode nested = Documents.json("[".repeat(60) + "]".repeat(60));
        assertThatThrownBy(() -> rfc("$..*..*..*..*..x").values(nested, TIGHT)).hasMessageContaining("100000 steps");
        assertThatThrownBy(() -> rfc("$..*").values(nested, TIGHT)).hasMessageContaining("more than 50 values");
    }

    @Test
    void aCycleIsAnError() {
        ArrayNode loop = Documents.JSON.createArrayNode();
        loop.add(loop);
        assertThatThrownBy(() -> rfc("$..x").values(loop)).hasMessageContaining("cyclic");
        assertThatThrownBy(() -> rfc("$[?@ == $]").values(loop)).hasMessageContaining("cyclic");
        assertThatThrownBy(() -> plus("$[?(@ == 'x')]").values(loop)).hasMessageContaining("cyclic");
        assertThatThrownBy(() -> Template.compile("{@}").render(loop)).hasMessageContaining("cyclic");
    }

    @Test
    void regularExpressionsRunInLinearTime() {
        assertThat(rfc("$[?match(@, '(a*)*(a|aa)+')]").values(LETTERS, TIGHT)).isEmpty();
        assertThat(plus("$[?(@.match(/^(a+)+$/))]").values(LETTERS, TIGHT)).isEmpty();
        assertThat(rfc("$[?match(@, '((a{1000}){1000}){1000}')]").values(LETTERS, TIGHT))
                .isEmpty();
    }

    @ParameterizedTest
    @ValueSource(strings = {"A\\S", "[\\S]", "\\u1c80|A", "[A-\\uffff]", "[\\p{L}]"})
    void caseIsFoldedBeyondAscii(String regex) {
        assertThat(plus("$[?(@.match(/" + regex + "/i))]").values(LETTERS)).hasSize(1);
    }

    @Test
    void backtrackingIsCharged() {
        for (String regex : List.of("^(a*)*\\1\\1b", "(|)".repeat(50) + "(?!)", "((){99999}){99999}b")) {
            assertThatThrownBy(() -> plus("$[?(@.match(/" + regex + "/))]").values(LETTERS, TIGHT))
                    .hasMessageContaining("100000 steps");
        }
    }

    @Test
    void aFilterCannotBuildHugeStrings() {
        assertThatThrownBy(() -> plus("$[?(@.repeat(1e9))]").values(LETTERS)).hasMessageContaining("builds a string");
    }

    @ParameterizedTest
    @ValueSource(strings = {"(", "!", "[", "@[?", "@[?(", "-", "1+", "2**", "@.a&&", "length(", "{range @}", "[0]"})
    void longRepetitionsAreSyntaxErrors(String piece) {
        for (Dialect dialect : Dialect.values()) {
            assertThatThrownBy(() -> JsonPath.compile("$[?(" + piece.repeat(5000), dialect))
                    .isInstanceOf(JsonPathSyntaxException.class);
        }
    }

    @Test
    void theCacheIsBounded() {
        assertThat(JsonPath.cached("$.a", Dialect.PLUS))
                .isSameAs(JsonPath.cached("$.a", Dialect.PLUS))
                .isNotSameAs(JsonPath.cached("$.a", Dialect.RFC_9535));
        IntStream.range(0, 20_000).forEach(id -> JsonPath.cached("$[?(@.id == " + id + ")]", Dialect.PLUS));
        assertThat(CompiledCache.size()).isBetween(1000L, 10_000L);
    }

    private static JsonPath rfc(String text) {
        return JsonPath.compile(text, Dialect.RFC_9535);
    }

    private static JsonPath plus(String text) {
        return JsonPath.compile(text, Dialect.PLUS);
    }
}
