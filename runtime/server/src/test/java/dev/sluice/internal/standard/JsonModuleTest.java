package dev.sluice.internal.standard;

import static dev.sluice.testing.Scripts.error;
import static dev.sluice.testing.Scripts.eval;
import static dev.sluice.testing.Scripts.text;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class JsonModuleTest {
    private static final String JSON = "const json = require('json');";

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            json.validate({ type: 'integer' }, 1)                              | {"valid":true,"errors":[]}
            json.validate({ items: { maximum: 1 } }, [1, 2]).errors[0].pointer | "/1"
            json.coerce({ type: 'integer' }, ' 12 ')                           | 12
            json.coerce({ type: 'integer' }, '1234567890123456789')            | 1234567890123456789
            json.coerce({ items: { type: ['null', 'number', 'boolean'] } }, ['', '1.5e1', 'TRUE', 2]) | [null,15,true,2]
            json.coerce({ properties: { a: { $ref: '#/$defs/s' } }, additionalProperties: { type: 'boolean' }, $defs: { s: { type: 'string' } } }, { a: 1.5, b: 0 }) | {"a":"1.5","b":false}
            json.coerce({ anyOf: [{ type: 'number' }, { type: 'string' }] }, '1') | "1"
            ((v) => [json.coerce({ properties: { a: { type: 'number' } } }, v), v])({ a: '1' }) | [{"a":1},{"a":"1"}]
            json.parse('\\ufeff{"id": 1234567890123456789}')                    | {"id":1234567890123456789}
            (() => { try { json.parse('[1,\\n ]'); } catch (e) { return [e.name, e.line, e.column]; } })() | ["SyntaxError",1,3]
            [json.equal({ a: [1], b: 2 }, { b: 2.0, a: [1] }), json.equal([1], ['1']), json.equal(null, undefined)] | [true,false,false]
            ((v) => (v.self = v, [json.seal(v) === v, Object.isFrozen(v.a[0])]))({ a: [{}] }) | [true,true]
            json.reader({ a: [{ n: 1 }, { n: 2 }] }).get('a').items().map((item) => item.get('n').integer()) | [1,2]
            [json.reader({}).get('a', 0, 'b').string('none'), json.reader({}).get('constructor').exists()] | ["none",false]
            """)
    void gives(String expression, String expected) {
        assertThat(eval(JSON + "return " + expression)).isEqualTo(expected);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            json.validate({ type: 'strnig' }, 1)          | TypeError: json.validate: schema is not valid: /type
            json.validate({ $ref: 'other.json' }, 1)      | nothing is fetched
            json.coerce({ properties: { n: { type: 'integer' } } }, { n: '1.5' }) | TypeError: json.coerce: /n: "1.5" cannot be converted to integer
            json.coerce({ type: 'number' }, '1,234')      | cannot be converted to number
            json.coerce({ type: 'number' }, '')           | cannot be converted to number
            json.parse('{"a": 1,}')                       | SyntaxError: json.parse: JSON does not allow a trailing comma at line 1, column 8
            json.hash(undefined)                          | TypeError: json.hash: value must be a JSON value
            json.reader({ a: [{ 'b c': '1' }] }).get('a', 0, 'b c').number() | at $.a[0]["b c"], expected a number but found the string "1"
            json.reader({ a: 5 }).get('a', 'b')           | at $.a, expected an object but found the number 5
            json.reader({}).get('a').string()             | at $.a, expected a string but found nothing
            """)
    void explains(String expression, String expected) {
        assertThat(error(JSON + expression)).contains(expected);
    }

    @Test
    void theHashIsOverTheCanonicalForm() throws NoSuchAlgorithmException {
        String canonical =
                "{\"\\r\":[1e+30,4.5,0.002,0],\"1\":\"€\\u000f\\n\\\"/\",\"ö\":null,\"😀\":true,\"\uFB33\":{}}";
        assertThat(
                        text(
                                JSON
                                        + "return json.hash({ '\\ufb33': {}, '😀': true, 'ö': null, 1: '€\\x0f\\n\"/', '\\r': [1E30, 4.50, 2e-3, -0] })"))
                .isEqualTo(HexFormat.of()
                        .formatHex(MessageDigest.getInstance("SHA-256").digest(canonical.getBytes(UTF_8))));
    }

    @Test
    void largeIdentifiersThatRoundTogetherHashApart() {
        assertThat(eval(
                        JSON + "return json.hash(input[0]) === json.hash(input[1])",
                        "[{\"id\":1234567890123456789},{\"id\":1234567890123456788}]"))
                .isEqualTo("false");
    }
}
