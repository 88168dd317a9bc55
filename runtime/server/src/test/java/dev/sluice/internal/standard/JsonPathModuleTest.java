package dev.sluice.internal.standard;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.sluice.jsonpath.Dialect;
import dev.sluice.jsonpath.JsonPath;
import dev.sluice.testing.Scripts;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class JsonPathModuleTest {
    private static final ObjectMapper JSON = new ObjectMapper();
    private static final String IMPORTS = "const jp = require('jsonpath'); const {JSONPath, rfc9535} = jp;\n";

    @Test
    void passesTheComplianceSuite() throws IOException {
        assertThat(eval("""
                const same = (a, b) => JSON.stringify(a) === JSON.stringify(b);
                return input.tests.filter((test) => {
                  let path;
                  try { path = rfc9535.compile(test.selector); }
                  catch (e) { return !(test.invalid_selector && e instanceof SyntaxError); }
                  return test.invalid_selector
                    || !(test.results ?? [test.result]).some((r) => same(r, path.query(test.document)))
                    || !(test.results_paths ?? [test.result_paths]).some((r) => same(r, path.paths(test.document)));
                }).map((test) => test.name);""", Conformance.read("jsonpath-cts.json"))).isEqualTo("[]");
    }

    @Test
    void differsFromJsonPathPlusOnlyOnPurpose() throws IOException {
        assertThat(eval("""
                const differences = {};
                for (const {path, options, result, throws} of input.cases) {
                  let ours;
                  try { ours = JSONPath({path, json: input.document, ...options}); } catch { ours = 'throws'; }
                  if (JSON.stringify(ours) !== JSON.stringify(throws ? 'throws' : result)) differences[path] = ours.length;
                }
                return differences;""", Conformance.read("jsonpath-plus.json")))
                .isEqualTo(Scripts.tree("""
                {"$.readings[-1]": 1, "$..deprecated[?(@==true)]": 1, "$..[?(@.type=='seal')]": 2,
                 "$.devices[?(@.missing.deeper == 1)].id": 0, "$.devices[?(@.missing.indexOf('x') > -1)].id": 0}""").toString());
    }

    @Test
    void scriptObjectsAndJacksonNodesAgree() {
        Random random = new Random(1);
        List<String> segments = List.of(
                ".a",
                ".*",
                "..b",
                "..*",
                "[0]",
                "[-1]",
                "[1:]",
                "['a','b']",
                "[?(@.a)]",
                "[?(@.a == @.b)]",
                "[?(@ > 0)]",
                ".length");
        List<Object> cases = new ArrayList<>();
        List<Object> expected = new ArrayList<>();
        for (int i = 0; i < 300; i++) {
            JsonNode document = JSON.valueToTree(randomValue(random, 3));
            String path =
                    "$" + segments.get(random.nextInt(segments.size())) + segments.get(random.nextInt(segments.size()));
            cases.add(List.of(document, path));
            expected.add(List.of(
                    JsonPath.compile(path, Dialect.RFC_9535).paths(document),
                    JsonPath.compile(path, Dialect.PLUS).values(document)));
        }
        assertThat(eval(
                        "return input.map((it) => [rfc9535.paths(...it), jp.query(...it)]);",
                        JSON.valueToTree(cases).toString()))
                .isEqualTo(JSON.valueToTree(expected).toString());
    }

    @ParameterizedTest
    @CsvSource(delimiter = '#', quoteCharacter = '`', textBlock = """
            return JSONPath('$.a[0]', input)[0] === input.a[0] && rfc9535.query(input, '$')[0] === input # true
            return JSONPath({path: '$.a[(@.length-1)]', json: input, resultType: 'parentProperty'}) # [1]
            return new JSONPath({path: ['$', 'a', '*', 'n'], json: input})                   # [1,2]
            const seen = []; JSONPath('$.*~', input, (v, type) => seen.push(v, type)); return seen # ["a","property"]
            return JSONPath({path: '$.a[?(big(@.n))].n', json: input, sandbox: {big: (n) => n > 1}}) # [2]
            return JSONPath('$..n@other()', input, null, (n) => n - 1)                       # [2]
            return JSONPath.toPointer(JSONPath.toPathArray('$.a[0].n'))                      # "/a/0/n"
            return JSONPath({path: '$.a[?(@.n==1)].n^', json: input, wrap: false})           # [{"n":1}]
            return ['$.a[0:1]^', '$.a[0,9]^', '$.a[?(@.n==1)]^'].map((path) => JSONPath({path, json: input, wrap: false}).length) # [1,1,2]
            return JSONPath({path: '$.a[0].n^', json: input, wrap: false})                   # {"n":1}
            return JSONPath({path: '$.a[0].n', json: input, wrap: undefined, eval: () => 1, resultType: null}) # 1
            return JSONPath({path: '$', json: input, parentProperty: 'p', resultType: 'parentProperty'}) # ["p"]
            return jp.nodes(input, '$..n', 1)                                  # [{"path":["$","a",0,"n"],"value":1}]
            jp.apply(input, '$..n', (n) => n * 2); jp.value(input, '$.b[0]', 5); return input # {"a":[{"n":2},{"n":4}],"b":[5]}
            return jp.template(input, '{range .a[*]}{.n},{end}')                             # "1,2,"
            return ['$.constructor', '$.__proto__', '$[?(@.constructor)]'].flatMap((p) => jp.query(input, p)) # []
            jp.value(input, '$.__proto__.x', 1); return [({}).x, jp.value(input, '$.__proto__.x')] # [null,1]
            """)
    void offersEachFunction(String statements, String expected) {
        assertThat(eval(statements, "{\"a\":[{\"n\":1},{\"n\":2}]}")).isEqualTo(expected);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '#', quoteCharacter = '`', textBlock = """
            const a = {}; a.a = a; jp.query(a, '$..x')         # Error: jsonpath.query: the document is cyclic
            rfc9535.compile('a.b')                             # SyntaxError: jsonpath.rfc9535.compile: expected '$'
            JSONPath({path: '$[?(@)]', json: [1], eval: () => false}) # TypeError: jsonpath.JSONPath: eval must be
            JSONPath({path: '$[(0)]', json: [1], eval: 'fast'})  # TypeError: jsonpath.JSONPath: eval must be
            JSONPath({path: '$~', json: [1], parent: {}})      # TypeError: jsonpath.JSONPath: parent and parentProperty
            jp.query({}, 5)                                    # TypeError: jsonpath.query: path must be a string
            jp.query(['a'], '$[?(@.repeat(1e9))]')             # Error: jsonpath.query: a filter builds a string
            jp.query(['a'.repeat(1e6)], '$[?(/a{900}b/.test(@))]') # Error: jsonpath.query: the path takes more than
            """)
    void errorsNameTheirCause(String statements, String start) {
        assertThat(Scripts.error(IMPORTS + statements)).startsWith(start);
    }

    private static String eval(String statements, String input) {
        return Scripts.eval(IMPORTS + statements, input);
    }

    private static Object randomValue(Random random, int depth) {
        if (depth == 0 || random.nextInt(5) == 0) {
            return List.<Object>of(0, 1, 1.5, "", "a", true).get(random.nextInt(6));
        }
        Map<String, Object> members = new LinkedHashMap<>();
        random.ints(3, 'a', 'd').forEach(name -> members.put(Character.toString(name), randomValue(random, depth - 1)));
        return random.nextBoolean() ? members : List.copyOf(members.values());
    }
}
