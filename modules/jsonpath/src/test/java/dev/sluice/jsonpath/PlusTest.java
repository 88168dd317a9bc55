package dev.sluice.jsonpath;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PlusTest {
    private static final JsonNode SHOP = Documents.json("""
            {"max": 10, "off": null, "flags": {"a": true, "b": false}, "it's": 1, "x,y": 2,
             "items": [{"id": "a1", "n": 5, "tags": ["x", "y"], "by": {"name": "Ann Lee"}},
                       {"id": "B2", "n": "12", "tags": [], "by": null},
                       {"id": "c3", "n": 1234567890123456789}]}""");

    @ParameterizedTest
    @CsvSource(delimiter = ';', quoteCharacter = '`', textBlock = """
            max                                  ; [10]
            $.items[-1].id                       ; ["c3"]
            $.items[-1:0].id                     ; ["c3"]
            $.items[(@.length - 2)].id           ; ["B2"]
            $.items[0, 2].id                     ; ["a1","c3"]
            $.items[0]['id','n']                 ; ["a1",5]
            $.items.[name]                       ; ["Ann Lee"]
            $['it's']                            ; [1]
            $['it\\'s']                          ; [1]
            $['x,y']                             ; [2]
            $[x,y]                               ; []
            $.items[*].tags.length               ; [2,0]
            $.flags[?(@==true)]~                 ; ["a"]
            $..name^^.id                         ; ["a1"]
            $^                                   ; []
            $.items[*].n@string()                ; ["12"]
            $.flags[?(@parent.max && @parentProperty == 'flags' && @property > 'a')] ; [false]
            """)
    void selects(String path, String expected) {
        assertThat(query(path).toString()).isEqualTo(expected);
    }

    @ParameterizedTest
    @CsvSource(delimiter = ';', quoteCharacter = '`', textBlock = """
            @.n == 12                                       ; B2
            @.n === 12                                      ;
            @.n > @root.max                                 ; B2 c3
            @.n === 1234567890123456789                     ; c3
            @.n === 1234567890123456788                     ;
            @.n + 1 == '121' || 2 ** 3 ** 0 + 3 === @.n     ; a1 B2
            @.by.name                                       ; a1
            !@.by.name                                      ;
            !@.by?.name                                     ; B2 c3
            (@.by ?? 0) === 0                               ; B2 c3
            @.n.startsWith('1')                             ; B2
            @.id in ['a1', 'c3']                            ; a1 c3
            'x' nin @.tags                                  ; B2 c3
            'tags' in @                                     ; a1 B2
            @.tags[?(@ == 'y')]                             ; a1
            @.tags.join('') === 'xy'                        ; a1
            @.id.match(/^[ab]\\d$/i)                        ; a1 B2
            /(?<=c)3/.test(@.id)                            ; c3
            @.by.name.replace(/(\\w+) (\\w+)/, '$2') == 'Lee' ; a1
            @.by.name.split(' ')[1].toUpperCase() == 'LEE'  ; a1
            typeof @.n == 'string'                          ; B2
            @path == "$['items'][1]"                        ; B2
            @.constructor || @.__proto__ || @.id.constructor || @.tags['constr' + 'uctor'] ;
            """)
    void filters(String filter, String ids) {
        assertThat(query("$.items[?(" + filter + ")].id").valueStream().map(JsonNode::asText))
                .containsExactly(ids == null ? new String[0] : ids.split(" "));
    }

    @ParameterizedTest
    @CsvSource(delimiter = ';', quoteCharacter = '`', textBlock = """
            @.n = 1                          ; a filter cannot assign
            @.tags.some(t => t)              ; a filter cannot define a function
            @.tags.push(1)                   ; filters have no method push()
            @.id.constructor('x')()          ; only methods and the functions in the sandbox can be called
            limit > 1                        ; limit is not defined
            @.id.match(/a(/)                 ; in a regular expression, expected ')'
            """)
    void refuses(String filter, String message) {
        assertThatThrownBy(() -> query("$.items[?(" + filter + ")]"))
                .isInstanceOf(JsonPathException.class)
                .hasMessageStartingWith(message);
    }

    @ParameterizedTest
    @CsvSource(delimiter = ';', textBlock = """
            $[1:3]     ; []
            $.1:3      ; []
            $..[1:3]   ; []
            $.a[1:3]   ; [3]
            $.*[1:3]   ; [3]
            $.a.a[1:3] ; []
            $.a[x,y]   ; [5]
            """)
    void aSliceOrAUnionIsANameWhereJsonPathPlusTakesItForOne(String path, String expected) {
        JsonNode document = Documents.json("{\"1:3\":2,\"a\":{\"1:3\":3,\"x,y\":5,\"a\":{\"1:3\":4}}}");

        assertThat(JsonPath.compile(path, Dialect.PLUS).values(document)).hasToString(expected);
    }

    @Test
    void variablesAndIgnoredErrorsComeFromTheContext() {
        JsonPath path = JsonPath.compile("$.items[?(@.n < max)].id", Dialect.PLUS);
        assertThat(path.values(SHOP, Context.jackson().withVariables(SHOP::get)))
                .hasToString("[\"a1\"]");
        assertThat(path.values(SHOP, Context.jackson().ignoringFilterErrors())).isEmpty();
    }

    @Test
    void convertsBetweenPathsAndSegments() {
        List<String> segments = PlusPaths.split("$.a['b/c'][0]..d[?(@.e)]^");
        assertThat(segments).containsExactly("$", "a", "b/c", "0", "..", "d", "?(@.e)", "^");
        assertThat(PlusPaths.split(PlusPaths.toQuery(segments))).isEqualTo(segments);
        assertThat(PlusPaths.toPathString(segments.subList(0, 4))).isEqualTo("$['a']['b/c'][0]");
        assertThat(PlusPaths.toPointer(segments.subList(0, 4))).isEqualTo("/a/b~1c/0");
    }

    private static JsonNode query(String path) {
        return Documents.JSON
                .createArrayNode()
                .addAll(JsonPath.compile(path, Dialect.PLUS).values(SHOP));
    }
}
