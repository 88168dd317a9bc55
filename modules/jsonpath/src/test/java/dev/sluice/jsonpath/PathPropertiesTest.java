package dev.sluice.jsonpath;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.sluice.jsonpath.internal.plus.ArrayMethods;
import dev.sluice.jsonpath.internal.plus.StringMethods;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Combinators;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;

class PathPropertiesTest {
    private static final JsonNode SAMPLE = Documents.json("{\"a\": [1, \"ab\", {\"a\": null}, [2.5]], \"b\": \"a\"}");

    @Property(seed = "1", tries = 500)
    void aReportedPathFindsItsNode(@ForAll("documents") JsonNode document) {
        for (Node<JsonNode> node : JsonPath.compile("$..*", Dialect.RFC_9535).nodes(document)) {
            assertThat(JsonPath.compile(node.path(), Dialect.RFC_9535).values(document))
                    .singleElement()
                    .isSameAs(node.value());
            assertThat(JsonPath.compile(node.path(), Dialect.PLUS).values(document))
                    .containsExactly(node.value());
            assertThat(document.at(node.pointer())).isSameAs(node.value());
        }
    }

    @Property(seed = "2", tries = 2000)
    void valuesAndNodesAgree(
            @ForAll("documents") JsonNode document, @ForAll("paths") String text, @ForAll Dialect dialect) {
        JsonPath path = JsonPath.compile(text, dialect);
        assertThat(path.nodes(document).stream().map(Node::value).toList()).isEqualTo(path.values(document));
    }

    @Property(seed = "3", tries = 20_000)
    void anyTextGivesAResultOrOurOwnError(@ForAll("nearlyPaths") String text) {
        for (Dialect dialect : Dialect.values()) {
            failsOnlyAsDocumented(text, () -> JsonPath.compile(text, dialect).nodes(SAMPLE));
        }
        failsOnlyAsDocumented(text, () -> Template.compile(text).render(SAMPLE));
        failsOnlyAsDocumented(text, () -> Filter.compile(text).test(SAMPLE));
    }

    @Property(seed = "4", tries = 10_000)
    void anyPatternGivesAResultOrOurOwnError(@ForAll("nearlyPatterns") String pattern) {
        String text = "$..[?(@.replaceAll(/" + pattern + "/i, '$1').split(/" + pattern + "/))]";
        failsOnlyAsDocumented(text, () -> JsonPath.compile(text, Dialect.PLUS).values(SAMPLE));
        assertThat(Filter.compile("search(@[0], @[1]) || !match(@[0], @[1])")
                        .test(Documents.array(List.of("ab", pattern))))
                .isTrue();
    }

    @Property(seed = "5", tries = 10_000)
    void anyMethodCallGivesAResultOrOurOwnError(@ForAll("calls") String call) {
        String text = "$..[?(" + call + ")]";
        failsOnlyAsDocumented(text, () -> JsonPath.compile(text, Dialect.PLUS).values(SAMPLE));
    }

    private static void failsOnlyAsDocumented(String text, Runnable use) {
        try {
            use.run();
        } catch (JsonPathSyntaxException refused) {
            assertThat(refused.offset()).isBetween(0, text.length());
        } catch (JsonPathException failed) {
            assertThat(failed.getMessage()).doesNotContain("java.");
        }
    }

    @Provide
    Arbitrary<JsonNode> documents() {
        return Documents.any();
    }

    @Provide
    Arbitrary<String> paths() {
        return joined(3, ".a", ".*", "..b", "[*]", "[1:]", "['a','b']", "[?(@.a)]", "[?(@.b == 1)]")
                .map(segments -> "$" + segments);
    }

    @Provide
    Arbitrary<String> nearlyPaths() {
        Arbitrary<String> middle = joined(
                6,
                "$",
                "@",
                ".",
                "..",
                "a",
                "[",
                "]",
                "(",
                ")",
                "?",
                "*",
                "'",
                "\"",
                "\\",
                "\\u",
                ",",
                ":",
                "-",
                "0",
                "1",
                "e",
                "99999999999999999999",
                " ",
                "==",
                "<",
                "&&",
                "!",
                "/",
                "^",
                "~",
                "{",
                "}",
                "range ",
                "{end}",
                "@.a",
                "length(",
                "match(",
                "@parent",
                "@path",
                "@string()",
                " in ",
                "?.",
                "`",
                "\ud83d",
                "é",
                "\n");
        return Combinators.combine(
                        Arbitraries.of("%s", "$%s", "$[%s]", "$.a[?(%s)]", "$[(%s)]", "{%s}", "{.a[%s]}"), middle)
                .as((frame, text) -> frame.replace("%s", text));
    }

    @Provide
    Arbitrary<String> nearlyPatterns() {
        return joined(
                6, "a", "b", ".", "*", "+", "?", "|", "(", ")", "(?=", "(?<!", "(?<n>", "[", "[^", "]", "-", "{", "{2}",
                "{1,", "}", "^", "$", "\\", "\\1", "\\k<n>", "\\S", "\\b", "\\p{L}", "\\p{Cn}", "\\u", "\\u{", "😀");
    }

    @Provide
    Arbitrary<String> calls() {
        Set<String> names = new TreeSet<>(List.of("toFixed", "toString", "test", "exec", "hasOwnProperty"));
        names.addAll(StringMethods.ALL.keySet());
        names.addAll(ArrayMethods.ALL.keySet());
        Arbitrary<String> values = Arbitraries.of(
                "@",
                "$.a",
                "''",
                "'a'",
                "0",
                "1",
                "-1",
                "1e99",
                "-1e99",
                "1e999",
                "0/0",
                "null",
                "undefined",
                "[]",
                "/a*/g");
        return Combinators.combine(values, Arbitraries.of(names), values.list().ofMaxSize(2))
                .as((owner, name, arguments) -> "(" + owner + ")." + name + "(" + String.join(",", arguments) + ")");
    }

    private static Arbitrary<String> joined(int most, String... pieces) {
        return Arbitraries.of(pieces).list().ofMaxSize(most).map(parts -> String.join("", parts));
    }
}
