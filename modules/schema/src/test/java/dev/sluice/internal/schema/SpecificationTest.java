package dev.sluice.internal.schema;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Optional;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Where the validator by itself departs from the specification. JSON is written with single quotes. */
class SpecificationTest {
    @ParameterizedTest
    @CsvSource(delimiter = ';', quoteCharacter = '`', textBlock = """
            {'uniqueItems':true}        ; [1,1.0]                          ; false
            {'uniqueItems':true}        ; [0,-0.0]                         ; false
            {'uniqueItems':true}        ; [{'a':[100]},{'a':[1e2]}]        ; false
            {'uniqueItems':true}        ; [10000000000000000000000,1e22]   ; false
            {'uniqueItems':true}        ; [1,true,'1',1.5,[1]]             ; true
            {'uniqueItems':true}        ; [9007199254740992,9007199254740993] ; true
            {'const':[1]}               ; [1.0]                            ; true
            {'const':{'a':1.0,'b':[2]}} ; {'b':[2.0],'a':1}                ; true
            {'const':[1]}               ; [1.5]                            ; false
            {'const':[1]}               ; [true]                           ; false
            {'const':0}                 ; -0.0                             ; true
            {'enum':[2,{'a':[[1]]}]}    ; {'a':[[1.0]]}                    ; true
            {'enum':[2,{'a':[[1]]}]}    ; 2.0                              ; true
            {'enum':[2,{'a':[[1]]}]}    ; {'a':[[2]]}                      ; false
            {'enum':[0,100]}            ; 1e2                              ; true
            {'format':'email'}          ; 'a@b.internal'                   ; true
            {'format':'email'}          ; 'a+b~c@localhost'                ; true
            {'format':'email'}          ; '\\'a@ b\\'@x.example'           ; true
            {'format':'email'}          ; 'a@[127.0.0.1]'                  ; true
            {'format':'email'}          ; 'a@[IPv6:::1]'                   ; true
            {'format':'email'}          ; 5                                ; true
            {'format':'email'}          ; 'a@[127.0.0.300]'                ; false
            {'format':'email'}          ; 'a..b@example.com'               ; false
            {'format':'email'}          ; 'a@b=c.com'                      ; false
            {'format':'email'}          ; 'a@-b.com'                       ; false
            {'format':'email'}          ; 'a@b.com.'                       ; false
            {'format':'email'}          ; 'a@b.com, c@d.com'               ; false
            {'format':'email'}          ; 'é@example.com'                  ; false
            {'format':'idn-email'}      ; 'é@실례.internal'                 ; true
            {'format':'idn-email'}      ; 'é'                              ; false
            {'format':'hostname'}       ; 'b.internal'                     ; true
            {'format':'idn-hostname'}   ; 'é.internal'                     ; true
            {'$schema':'http://json-schema.org/draft-04/schema#','format':'email'} ; 'a@b.internal' ; true
            {'items':{'$ref':'#'},'$defs':{'unused':{'$ref':'#/$defs/unused'}}} ; [[]] ; true
            {'allOf':[{'$ref':'#/$defs/a'},{'$ref':'#/$defs/a'}],'$defs':{'a':{}}} ; 1 ; true
            {'then':{'$ref':'#'},'propertyNames':{'$ref':'#'}} ; {'a':1} ; true
            """)
    void judges(String schema, String value, boolean passes) {
        assertThat(compile(schema)
                        .validate(value.replace('\'', '"').getBytes(UTF_8))
                        .isEmpty())
                .isEqualTo(passes);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "{'$ref':'#'}",
                "{'$ref':'s.json'}",
                "{'$ref':'other.json'}",
                "{'$id':'https://example.com/s.json','allOf':[{'$ref':'s.json'}]}",
                "{'anyOf':[{'type':'string'},{'not':{'$ref':'#'}}]}",
                "{'if':{'type':'string'},'else':{'$ref':'#'}}",
                "{'dependentSchemas':{'a':{'$ref':'#'}}}",
                "{'properties':{'a':{'$ref':'#/properties/a'}}}",
                "{'items':{'$ref':'#/$defs/a'},'$defs':{'a':{'$ref':'#b'},'b':{'$anchor':'b','$ref':'#/$defs/a'}}}",
                "{'$dynamicAnchor':'n','$dynamicRef':'#n'}",
                "{'$schema':'https://json-schema.org/draft/2019-09/schema','$recursiveRef':'#'}",
                "{'$schema':'http://json-schema.org/draft-07/schema#','$ref':'#/definitions/a','definitions':{'a':{'$ref':'#'}}}"
            })
    void aLoopOfReferencesIsRefusedWithItsPlace(String schema) {
        assertThatThrownBy(() -> compile(schema))
                .isInstanceOf(InvalidSchemaException.class)
                .hasMessageMatching("\\S+\\.json#\\S*/\\$\\w+ leads back to itself.*");
    }

    private static JsonSchema compile(String schema) {
        String json = schema.replace('\'', '"');
        return JsonSchema.compile(
                "s.json", json, path -> Optional.of(path.equals("s.json") ? json : "{\"$ref\":\"s.json\"}"));
    }
}
