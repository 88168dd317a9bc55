package dev.sluice.internal.text;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.List;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class JsonDocumentsTest {
    private static final List<String> SAMPLES = List.of(
            "{\"a\":[1,{\"b\":\"}\\\"\\\\\"}]}",
            "[]",
            "\"é 😀\"",
            "-1.5e3",
            "true",
            "null",
            "{\"s\":\"x\",\"n\":[2,3]}");

    /** Each document on one line, and each fault as "!" and its line. */
    private static List<String> read(byte[] bytes, Charset declared, boolean split) throws IOException {
        JsonDocuments documents =
                new JsonDocuments(Encodings.toUtf8(new ByteArrayInputStream(bytes), declared), 100, split);
        List<String> items = new ArrayList<>();
        for (JsonDocuments.Item item = documents.next(); item != null; item = documents.next()) {
            items.add(
                    switch (item) {
                        case JsonDocuments.Document document ->
                            document.json().onOneLine().toString();
                        case JsonDocuments.Fault fault -> "!" + fault.line();
                    });
            assertThat(items.size()).isLessThanOrEqualTo(bytes.length + 1);
        }
        return items;
    }

    private static String read(String text, boolean split) throws IOException {
        return String.join(" ", read(text.replace('¶', '\n').getBytes(UTF_8), null, split));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            {"a":1}{"b":2} 3 "x"[4]¶¶ true       | {"a":1} {"b":2} 3 "x" [4] true
            {¶  "a": [¶    1¶  ]¶}¶{¶"b": 2¶}    | {"a":[1]} {"b":2}
            [¶{"a":1},¶{"a":2}¶]                 | [{"a":1},{"a":2}]
            1¶not json at all¶2                  | 1 !2 2
            12 apples¶2                          | !1 2
            {"a":1¶{"b":2}¶3                     | !1 {"b":2} 3
            {"a":¶{"b":2}¶{"c":3}                | !1 {"b":2} {"c":3}
            {"a":1,¶{"b":2}                      | !1 {"b":2}
            {"a":"x¶{"b":2}                      | !1 {"b":2}
            {"a":1}}¶2                           | !1 2
            {"a":1¶¶{"b":2}                      | !1 {"b":2}
            {¶  "a": [¶    1,¶  ],¶  "b": 2¶}¶3  | !3 3
            {¶"a": 1,¶"b": 2,¶}¶3                | !3 3
            {¶"a": 1¶"b": 2¶}¶3                  | !3 3
            [¶{"a":1}¶{"a":2}¶]¶3                | !3 3
            {¶  "a": "x¶  "b": {"c":1}¶}¶3       | !2 3
            // note¶1                            | !1 1
            1¶  oops¶  2¶  3                     | 1 !2 2 3
            1¶}¶]¶2                              | 1 !2 !3 2
            """)
    void aFaultCostsOnlyItsOwnDocument(String text, String expected) throws IOException {
        assertThat(read(text, false)).isEqualTo(expected);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            [1, {"a":[2]}, [3],"x"]¶[4]¶{"b":5}¶[] | 1 {"a":[2]} [3] "x" 4 {"b":5}
            [¶  {¶    "a": 1¶  },¶  2¶]            | {"a":1} 2
            [1,¶oops,¶3]                           | 1 !2 3
            [1,¶2,]                                | 1 2 !2
            [1, 2                                  | 1 2 !1
            [1 2, 3]¶4                             | 1 !1 4
            """)
    void splitsArrays(String text, String expected) throws IOException {
        assertThat(read(text, true)).isEqualTo(expected);
    }

    @Test
    void anOversizeDocumentIsSkipped() throws IOException {
        assertThat(read("1¶\"" + "x".repeat(200_000) + "\"¶2", false)).isEqualTo("1 !2 2");
        assertThat(read("[" + "1,".repeat(100_000) + "2]", true))
                .endsWith("1 1 2")
                .hasSize(200_001);
    }

    @ParameterizedTest
    @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE"})
    void unicodeNeedsNoMention(Charset charset) throws IOException {
        String text = (String.join("\r\n", SAMPLES) + "\r\n").repeat(500);
        for (String mark : List.of("", "\uFEFF")) {
            byte[] bytes = (mark + text).getBytes(charset);
            assertThat(read(bytes, null, false)).isEqualTo(text.lines().toList());
            assertThat(Encodings.decode(bytes, null)).isEqualTo(text);
        }
    }

    @Test
    void aCodePageIsNeverGuessed() throws IOException {
        Charset windows = Charset.forName("windows-1252");
        byte[] bytes = "1\n\"café\"\n2".getBytes(windows);
        assertThat(read(bytes, null, false)).containsExactly("1", "!2", "2");
        assertThat(read(bytes, windows, false)).containsExactly("1", "\"café\"", "2");
    }

    @Property(seed = "1", tries = 2000)
    void aTruncatedLineLosesNoOther(@ForAll("samples") List<String> lines, @ForAll("cuts") String cut)
            throws IOException {
        String text = String.join("\n", lines) + "\n" + cut + "\n" + String.join("\n", lines);
        List<String> expected = new ArrayList<>(lines);
        expected.add("!" + (lines.size() + 1));
        expected.addAll(lines);
        assertThat(read(text.getBytes(UTF_8), null, false)).isEqualTo(expected);
    }

    @Property(seed = "2", tries = 5000)
    void anyTextEndsWithoutThrowing(@ForAll("noise") String text, @ForAll boolean split) throws IOException {
        List<String> items = read(text.getBytes(UTF_8), null, split);
        assertThat(items.isEmpty() && !split).isEqualTo(text.isBlank() && !split);
    }

    @Provide
    Arbitrary<List<String>> samples() {
        return Arbitraries.of(SAMPLES).list().ofMinSize(1).ofMaxSize(4);
    }

    @Provide
    Arbitrary<String> cuts() {
        return Arbitraries.of(SAMPLES.getFirst(), SAMPLES.getLast())
                .flatMap(line ->
                        Arbitraries.integers().between(1, line.length() - 1).map(end -> line.substring(0, end)));
    }

    @Provide
    Arbitrary<String> noise() {
        return Arbitraries.strings().withChars("{}[]\",:\\ \n1aé").ofMaxLength(30);
    }
}
