package dev.sluice.internal.http.pubnub;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.sluice.api.Json;
import dev.sluice.internal.http.ApiError;
import dev.sluice.internal.session.MessageTest;
import dev.sluice.internal.store.StoredMessage;
import java.util.List;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.constraints.CharRange;
import net.jqwik.api.constraints.StringLength;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FilterExpressionTest {
    private static final StoredMessage MESSAGE = message(
            "{\"total\":120.5,\"id\":12345678901234567891,\"items\":[{\"sku\":\"a-1\"}],\"huge\":1e999999999}", """
            {"region":"Europe","n":6,"text":"10","tags":["x",2],"on":true,"nil":null,"a b":{"c":"it's"},"data":1}""");

    private static StoredMessage message(String data, String meta) {
        return new StoredMessage(
                StoredMessage.Kind.MESSAGE, "c", Json.parse(data), meta == null ? null : Json.parse(meta), null, true);
    }

    @ParameterizedTest
    @CsvSource(delimiter = ';', quoteCharacter = '`', textBlock = """
            region == 'Europe'                      ; true
            meta.region == "Europe"                 ; true
            region == 'europe'                      ; false
            data.total > 100 && data.total <= 120.5 ; true
            data.id == 12345678901234567891         ; true
            data.id == 12345678901234567890         ; false
            data.items[0].sku == 'a-1'              ; true
            meta['a b'].c == 'it\\'s'               ; true
            data == 1                               ; true
            text > 9                                ; true
            text > '9'                              ; false
            n == '6.0'                              ; true
            region != 6                             ; true
            region > 6                              ; false
            on == true && on == 'true' && on        ; true
            region                                  ; false
            absent == 1                             ; false
            absent != 1                             ; false
            nil != 1                                ; false
            !(absent == 1)                          ; true
            n == 1 && n == 2 || n == 6              ; true
            n == 6 || n == 2 && n == 1              ; true
            (n == 6 || n == 2) && n == 1            ; false
            n + 2 * 3 == 12 && n - 2 - 1 == 3       ; true
            n % 4 == 2 && n / 4 == 1.5 && -n < 0    ; true
            0.1 + 0.2 == 0.3                        ; true
            n / 0 != 1                              ; false
            n & 4 == 4 && n | 1 == 7 && n ^ 2 == 4  ; true
            ~n == -7                                ; true
            data.huge + 1 > 5                       ; true
            data.huge % 7 >= 0 || data.huge & 1 < 2 ; false
            region LIKE 'eu*'                       ; true
            region like '*OPE'                      ; true
            region LIKE '*ro*' && region LIKE '*'   ; true
            region LIKE 'eu'                        ; false
            region LIKE 'e*e'                       ; false
            absent LIKE '*'                         ; false
            region CONTAINS 'uro'                   ; true
            region CONTAINS 'URO'                   ; false
            tags CONTAINS 'x' && tags CONTAINS 2    ; true
            tags CONTAINS 'y'                       ; false
            """)
    void matches(String expression, boolean expected) {
        assertThat(passes(expression, MESSAGE)).isEqualTo(expected);
    }

    @Test
    void aMessageWithoutMetaOrFieldsDoesNotMatch() {
        assertThat(passes("a != 1 || data.a != 1", message("\"text\"", null))).isFalse();
    }

    @ParameterizedTest
    @CsvSource(delimiter = ';', quoteCharacter = '`', textBlock = """
            a = 1       ; at character 3: expected an operator
            a == 'x     ; at character 6: this quote is never closed
            a ==        ; at its end: expected a field
            (a == 1     ; at its end: expected )
            a.1 == 1    ; at character 3: expected a name
            a == 1 == 1 ; at character 8
            """)
    void saysWhereItIsWrong(String expression, String expected) {
        assertThatThrownBy(() -> FilterExpression.compile(expression)).hasMessageContaining(expected);
    }

    @Test
    void itsSizeIsBounded() {
        assertThatThrownBy(() -> FilterExpression.compile("(".repeat(4000))).hasMessageContaining("nests more than");
        assertThatThrownBy(() -> FilterExpression.compile("!".repeat(4000))).hasMessageContaining("nests more than");
        assertThatThrownBy(() -> FilterExpression.compile("1+".repeat(4000))).hasMessageContaining("more than 256");
        assertThatThrownBy(() -> FilterExpression.compile("a".repeat(9000))).hasMessageContaining("longer than");
    }

    @Provide
    Arbitrary<List<String>> tokens() {
        return Arbitraries.of(
                        "n tags data.huge data.total nil 0 1e9999 'x' ' ( ) [ ] . ! ~ - * / % & && || == < LIKE CONTAINS"
                                .split(" "))
                .list()
                .ofMaxSize(7);
    }

    @Property(seed = "5", tries = 5000)
    void anyTextIsRefusedClearlyOrRunsWithoutFailing(@ForAll("tokens") List<String> tokens) {
        try {
            var _ = passes(String.join(" ", tokens), MESSAGE);
        } catch (ApiError e) {
            assertThat(e).hasMessageStartingWith("filter-expr is not valid at ");
        }
    }

    @Property(seed = "5")
    void containsAgreesWithTheStandardLibrary(
            @ForAll @CharRange(from = 'a', to = 'b') @StringLength(max = 20) String text,
            @ForAll @CharRange(from = 'a', to = 'b') @StringLength(max = 6) String part) {
        assertThat(passes("'%s' CONTAINS '%s'".formatted(text, part), MESSAGE)).isEqualTo(text.contains(part));
    }

    private static boolean passes(String expression, StoredMessage message) {
        return FilterExpression.compile(expression).test(message, MessageTest.MAX_STEPS) == MessageTest.Result.PASSES;
    }
}
