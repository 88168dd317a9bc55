package dev.sluice.internal.manifest;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Map;
import java.util.Optional;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.Chars;
import net.jqwik.api.constraints.StringLength;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class DevVarsTest {
    private static Map<String, String> read(String text) {
        return DevVars.read(_ -> Optional.of(text), null);
    }

    @ParameterizedTest
    @ValueSource(strings = {"\n", "\r\n", "\r"})
    void readsEveryWayOfWritingAValue(String lineEnd) {
        assertThat(read("""
                        # a comment
                        PLAIN=a=b#c $d\\n

                          export SPACED = two words   # why
                        DOUBLE="a\\nb \\"c\\" # \\d"  # why
                        SINGLE='a\\nb'
                        PEM="one
                        two"
                        EMPTY=
                        ONLY_COMMENT= # why
                        LAST=é""".replace("\n", lineEnd)))
                .isEqualTo(Map.of(
                        "PLAIN", "a=b#c $d\\n",
                        "SPACED", "two words",
                        "DOUBLE", "a\nb \"c\" # \\d",
                        "SINGLE", "a\\nb",
                        "PEM", "one\ntwo",
                        "LAST", "é"));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            B: hunter2    | write each secret as NAME=value
            B="hunter2    | the quote that opens this value is never closed
            B='hunter2' x | there is more after the value's closing quote
            B=“hunter2”   | the value begins with a curly quote
            """)
    void namesTheLineAndNeverQuotesIt(String line, String problem) {
        assertThatThrownBy(() -> read("A=1\n" + line))
                .hasMessageStartingWith(".dev.vars:2: " + problem)
                .hasMessageNotContaining("hunter2");
    }

    @Property(seed = "1", tries = 3000)
    void anyTextGivesSecretsOrAProblemWithItsLine(
            @ForAll @StringLength(max = 14) @Chars({'A', '=', '"', '\'', '\\', '#', ' ', '\n'}) String text) {
        try {
            assertThat(read(text).keySet()).allMatch(name -> name.matches("A+"));
        } catch (ProjectException e) {
            assertThat(e.getMessage()).matches("\\.dev\\.vars:\\d+: .*");
        }
    }
}
