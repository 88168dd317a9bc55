package dev.sluice.internal.secrets;

import static org.assertj.core.api.Assertions.assertThat;

import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.Chars;
import net.jqwik.api.constraints.StringLength;
import org.junit.jupiter.api.Test;

class MaskTest {
    private static Mask of(String... secrets) {
        Mask mask = new Mask();
        for (String secret : secrets) {
            mask.add(secret);
        }
        return mask;
    }

    @Test
    void hidesASecretInItsCommonSpellings() {
        assertThat(of("a \"b\"!\nc")
                        .hide("a \"b\"!\nc, a \\\"b\\\"!\\nc, a+%22b%22%21%0Ac, a%20%22b%22!%0Ac, YSAiYiIhCmM="))
                .isEqualTo("***, ***, ***, ***, ***=");
    }

    @Test
    void leavesNothingOfSecretsThatOverlap() {
        assertThat(of("abcd", "cdefgh").hide("<abcdefgh>")).isEqualTo("<***>");
    }

    @Test
    void leavesVeryShortValuesAlone() {
        assertThat(of("1", "    ").hide("1    2")).isEqualTo("1    2");
    }

    @Property(seed = "4", tries = 500)
    void noSecretSurvives(
            @ForAll @Chars({'a', 'b'}) @StringLength(min = 4, max = 6) String secret,
            @ForAll @Chars({'a', 'b', ' '}) @StringLength(max = 40) String text) {
        String shown = of(secret).hide(text);
        assertThat(shown).doesNotContain(secret);
        assertThat(shown.equals(text)).isEqualTo(!text.contains(secret));
    }
}
