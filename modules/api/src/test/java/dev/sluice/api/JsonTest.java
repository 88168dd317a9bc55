package dev.sluice.api;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class JsonTest {
    private static final ObjectMapper JACKSON =
            new ObjectMapper().enable(DeserializationFeature.FAIL_ON_TRAILING_TOKENS);

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            {"a":1,}       | JSON does not allow a trailing comma at line 1, column 7
            [1, /* x */ 2] | JSON does not allow comments at line 1, column 5
            {'a':1}        | expected a name in double quotes but found a single quote at line 1, column 2
            {"é":NaN}      | expected a value but found 'NaN' at line 1, column 6
            {"a":“b”}      | expected a value but found '“' at line 1, column 6
            {"a":1         | expected ',' or '}' but found the end of the text at line 1, column 7
            ["abc          | a string is never closed at line 1, column 2
            007            | a number may not have a leading zero at line 1, column 1
            {} {}          | expected nothing after the value but found '{' at line 1, column 4
            ``             | expected a value but found the end of the text at line 1, column 1
            """)
    void errorsNameTheCauseAndThePlace(String text, String message) {
        assertThatThrownBy(() -> Json.parse(text)).hasMessage(message);
    }

    @Test
    void linesAreCounted() {
        assertThatThrownBy(() -> Json.parse("{\r\n  \"a\": 1\r\n  \"b\": 2\r\n}"))
                .hasMessageEndingWith("line 3, column 3");
    }

    @Test
    void nestingIsLimited() {
        assertThat(Json.parse("[".repeat(256) + "]".repeat(256)).bytes()).hasSize(512);
        assertThatThrownBy(() -> Json.parse("[".repeat(100_000))).hasMessageContaining("deeper than 256");
    }

    @Test
    void oneLineFormKeepsStringsAndNumbers() {
        Json pretty = Json.parse("{\n  \"a b\\\\\": \"\\\" x\",\r\n  \"n\": 1.50\n}\n");
        assertThat(pretty.onOneLine()).hasToString("{\"a b\\\\\":\"\\\" x\",\"n\":1.50}");
        assertThat(Json.parse("{ \"a\": 1 }").onOneLine()).hasToString("{ \"a\": 1 }");
    }

    @Property(seed = "1", tries = 20_000)
    void acceptsWhatJacksonAccepts(@ForAll("nearlyJson") String text) {
        boolean jacksonAccepts;
        try {
            jacksonAccepts = !JACKSON.readTree(text).isMissingNode();
        } catch (IOException refused) {
            jacksonAccepts = false;
        }
        assertThat(accepts(text.getBytes(UTF_8))).isEqualTo(jacksonAccepts);
    }

    @Property(seed = "2", tries = 20_000)
    void acceptsTheUtf8ThatTheJdkAccepts(@ForAll("highBytes") byte[] content) {
        byte[] quoted = ByteBuffer.allocate(content.length + 2)
                .put((byte) '"')
                .put(content)
                .put((byte) '"')
                .array();
        boolean jdkAccepts;
        try {
            jdkAccepts = UTF_8.newDecoder().decode(ByteBuffer.wrap(quoted)).hasRemaining();
        } catch (CharacterCodingException refused) {
            jdkAccepts = false;
        }
        assertThat(accepts(quoted)).isEqualTo(jdkAccepts);
    }

    @Provide
    Arbitrary<String> nearlyJson() {
        return Arbitraries.of(
                        "{", "}", "[", "]", ",", ":", "\"", "\"a\"", "\"a\":", "\\", "\\u00e9", "é", "0", "1", "-", ".",
                        "e", "+", "true", "null", " ", "\n")
                .list()
                .ofMaxSize(7)
                .map(parts -> String.join("", parts));
    }

    @Provide
    Arbitrary<byte[]> highBytes() {
        return Arbitraries.of(
                        0x41, 0x80, 0x8F, 0x90, 0x9F, 0xA0, 0xBF, 0xC0, 0xC2, 0xDF, 0xE0, 0xED, 0xEF, 0xF0, 0xF4, 0xF5)
                .map(Integer::byteValue)
                .array(byte[].class)
                .ofMaxSize(4);
    }

    private static boolean accepts(byte[] text) {
        try {
            return Json.parse(text).bytes().length > 0;
        } catch (JsonSyntaxException refused) {
            return false;
        }
    }
}
