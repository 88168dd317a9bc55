package dev.sluice.internal.names;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class PatternsTest {
    /** Every path of up to eight letters a and b: long enough to hold a witness for any two patterns below. */
    private static final List<String> PATHS = new ArrayList<>(List.of(""));

    static {
        for (int i = 0; PATHS.get(i).length() < 8; i++) {
            PATHS.addAll(List.of(PATHS.get(i) + "a", PATHS.get(i) + "b"));
        }
    }

    @ParameterizedTest
    @CsvSource({
        "a.*, a.b, true",
        "a.*, a.b.c, true",
        "a.*, a, false",
        "a.*, ab.c, false",
        "*, a.b, true",
        "a, a.b, false"
    })
    void channelPatterns(String pattern, String channel, boolean matches) {
        assertThat(new ChannelPattern(pattern).matches(channel)).isEqualTo(matches);
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "a*", "*.a", "a.*.b", "a.**", "a,b", "a\nb", "\ud800"})
    void badChannelPatterns(String pattern) {
        assertThatThrownBy(() -> new ChannelPattern(pattern)).isInstanceOf(InvalidNameException.class);
    }

    @Property(seed = "1", tries = 300)
    void theIndexFindsExactlyThePatternsThatMatch(@ForAll("channels") List<String> names) {
        List<ChannelPattern> patterns = new ArrayList<>(List.of(new ChannelPattern("*")));
        names.forEach(name -> patterns.addAll(List.of(new ChannelPattern(name), new ChannelPattern(name + ".*"))));
        PatternIndex<ChannelPattern> index = new PatternIndex<>();
        patterns.forEach(pattern -> index.add(pattern, pattern));
        for (String name : names) {
            List<ChannelPattern> found = new ArrayList<>();
            index.forEachMatch(name, found::add);
            assertThat(found)
                    .containsExactlyInAnyOrderElementsOf(
                            patterns.stream().filter(each -> each.matches(name)).toList());
        }
    }

    @Property(seed = "2", tries = 300)
    void pathsOverlapWhenSomePathMatchesBoth(
            @ForAll("pathPatterns") String first, @ForAll("pathPatterns") String second) {
        PathPattern a = new PathPattern(first);
        PathPattern b = new PathPattern(second);
        assertThat(PATHS.stream().filter(a::matches))
                .isEqualTo(PATHS.stream()
                        .filter(Pattern.compile(first.replace("*", ".*")).asMatchPredicate())
                        .toList());
        assertThat(a.overlaps(b)).isEqualTo(PATHS.stream().anyMatch(path -> a.matches(path) && b.matches(path)));
    }

    @Provide
    Arbitrary<List<String>> channels() {
        return Arbitraries.strings()
                .withChars("ab.")
                .ofMinLength(1)
                .ofMaxLength(4)
                .list()
                .uniqueElements()
                .ofMaxSize(12);
    }

    @Provide
    Arbitrary<String> pathPatterns() {
        return Arbitraries.strings().withChars("ab*").ofMaxLength(4);
    }
}
