package dev.sluice.jsonpath;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class FilterTest {
    @ParameterizedTest
    @CsvSource(delimiter = ';', quoteCharacter = '`', textBlock = """
            @.total > 100                     ; {"x":[{"total":1}],"total":100.5}   ; true
            @.total > 100                     ; {"total":"900"}                     ; false
            @.total > 100                     ; {"total":900,"total":1}             ; false
            !@.total                          ; [1]                                 ; true
            @ == 'hi'                         ; "hi"                                ; true
            @[0] == 1                         ; [1]                                 ; true
            @.items[?@.price > $.limit]       ; {"items":[{"price":5}],"limit":4}   ; true
            @..sku                            ; {"a":{"sku":null}}                  ; true
            length(@) == 2                    ; {"a":1,"b":2}                       ; true
            match(@.id, 'a[0-9]+')            ; {"id":"a12"}                        ; true
            @.id == 1234567890123456789       ; {"id":1234567890123456789}          ; true
            @.id == 1234567890123456789       ; {"id":1234567890123456788}          ; false
            @.n > 0.1                         ; {"n":0.10000000000000000001}        ; true
            @.n == 100                        ; {"n":1.0e2}                         ; true
            @.n < 1e400                       ; {"n":1e399}                         ; true
            """)
    void testsBytesAndTreesAlike(String expression, String message, boolean passes) {
        Filter filter = Filter.compile(expression);
        assertThat(filter.test(message.getBytes(UTF_8))).isEqualTo(passes);
        assertThat(filter.test(Documents.json(message))).isEqualTo(passes);
    }

    @Test
    void readsNumbersOfAnySize() {
        Filter filter = Filter.compile("@.n > 1");
        assertThat(filter.test(("{\"n\":" + "9".repeat(5000) + "}").getBytes(UTF_8)))
                .isTrue();
        assertThat(filter.test("{\"n\":1e99999999999}".getBytes(UTF_8))).isTrue();
    }

    @Test
    void theCaretPointsIntoTheTextAsWritten() {
        assertThatThrownBy(() -> Filter.compile("@.total = 100")).hasMessage("""
                write == to compare, or use match() for a pattern at character 9
                  @.total = 100
                          ^""");
        assertThatThrownBy(() -> Filter.compile("@.a][?@.b")).hasMessageContaining("at character 4");
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "{\"a\":", "{\"a\":[1", "{\"b\":[1,]}"})
    void malformedBytesAreAnError(String message) {
        assertThatThrownBy(() -> Filter.compile("@.a").test(message.getBytes(UTF_8)))
                .isInstanceOf(JsonPathException.class)
                .hasMessageStartingWith("the value is not JSON");
    }

    @Property(seed = "1", tries = 3000)
    void skippingMembersChangesNoAnswer(@ForAll("documents") JsonNode message, @ForAll("filters") String text) {
        Filter filter = Filter.compile(text);
        assertThat(filter.test(message.toString().getBytes(UTF_8))).isEqualTo(filter.test(message));
    }

    @Provide
    Arbitrary<JsonNode> documents() {
        return Documents.any();
    }

    @Provide
    Arbitrary<String> filters() {
        return Arbitraries.of(
                        "@.a",
                        "!$.b",
                        "@.a == @.b",
                        "@.c.a",
                        "@[0]",
                        "@..c",
                        "@.a[?@.b]",
                        "@.a[?@ == $.c]",
                        "@[?@.a]",
                        "count(@.*) > 2",
                        "length(@) == 1",
                        "@['a','b']",
                        "length(@.b) > 0",
                        "@['']")
                .list()
                .ofMinSize(1)
                .ofMaxSize(2)
                .map(parts -> String.join(" && ", parts));
    }
}
