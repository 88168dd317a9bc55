package dev.sluice.jsonpath;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class KubectlTest {
    private static final JsonNode PODS = Documents.json("""
            {"kind": "List", "id": 12345678901234567890123, "ratio": 0.10000000000000000001, "items": [
              {"meta": {"name": "web", "labels": {"app.io/tier": "front"}}, "cpu": 2, "ready": true,
               "boxes": [{"image": "nginx"}, {"image": "envoy"}]},
              {"meta": {"name": "db"}, "cpu": 8, "boxes": [{"image": "redis"}]}]}""");

    @ParameterizedTest
    @CsvSource(delimiter = ';', quoteCharacter = '`', textBlock = """
            kind is {.kind}{.missing.deeper}!                              ; kind is List!
            {$['kind']} { @.kind }                                         ; List List
            {.items[*].meta.name}                                          ; web db
            {..image}                                                      ; nginx envoy redis
            {.items[-1].cpu} {.items[].cpu} {.items[0:1].cpu}              ; 8 2 2
            {.items[*]['meta.name', 'cpu']}                                ; web db 2 8
            {.items[0].meta.labels.app\\.io/tier}                          ; front
            {.items[0].meta.labels['app\\.io/tier']}                       ; front
            {.items[0].meta.labels['app.io/tier']}                         ; front
            {.items[?(@.cpu>2)].meta.name}                                 ; db
            {.items[?(@.meta.name == "web")].cpu}                          ; 2
            {.items[?(@.ready)].cpu} {.items[?(@.ready != false)].cpu}     ; 2 2
            {.items[1].boxes} {.items[1].meta}                             ; [{"image":"redis"}] {"name":"db"}
            {.id} {.ratio}                                                 ; 12345678901234567890123 0.10000000000000000001
            {range .items[*]}{.cpu}:{range .boxes[*]}{.image},{end}|{end}. ; 2:nginx,envoy,|8:redis,|.
            {.items[1:1]}{.items[5:]}{.items[:-9]}{.items[-2:1].cpu}       ; 2
            {range .items[*].cpu}{}{end} {-1} {+1.5} {true}                ; 28 -1 1.5 true
            {"\\101\\x42\\U0001F600"} {...cpu}                             ; AB😀 2 8
            {range .none[*]}x{end}{"}"}                                    ; }
            """)
    void renders(String template, String expected) {
        assertThat(Template.compile(template).render(PODS)).isEqualTo(expected);
    }

    @Test
    void literalsHaveEscapes() {
        assertThat(Template.compile("{range .items[*]}{.meta.name}{\"\\t\"}{.cpu}{'\\n'}{end}")
                        .render(PODS))
                .isEqualTo("web\t2\ndb\t8\n");
    }

    @ParameterizedTest
    @ValueSource(strings = {".items[1].cpu", "{.items[1].cpu}", "items[1].cpu", "{items[1].cpu}", "$.items[1].cpu"})
    void aSinglePathNeedsNoBracesOrFirstDot(String path) {
        assertThat(JsonPath.compile(path, Dialect.KUBECTL).paths(PODS)).containsExactly("$['items'][1]['cpu']");
    }

    @ParameterizedTest
    @CsvSource(delimiter = ';', quoteCharacter = '`', textBlock = """
            {.kind            ; expected '}' but found the end at character 7
            {kind}            ; expected a path that starts with '.'
            {.kind}{end}      ; this {end} has no {range} at character 8
            {.items[2:1]}     ; starting index 2 is greater than ending index 1
            {.items[-1:0]}    ; starting index 1 is greater than ending index 0
            {....cpu}         ; one '..' cannot follow another at character 4
            {.items.. ..cpu}  ; one '..' cannot follow another
            {"\\q"}           ; this is not an escape
            {.items[?(@.boxes[*].image == "x")]} ; can only compare one element at a time
            {.items[2]}       ; array index out of bounds: index 2, length 2
            """)
    void refuses(String template, String message) {
        assertThatThrownBy(() -> Template.compile(template).render(PODS)).hasMessageStartingWith(message);
    }
}
