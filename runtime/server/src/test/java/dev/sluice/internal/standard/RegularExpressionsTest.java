package dev.sluice.internal.standard;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.testing.Scripts;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** The patterns that are rewritten for speed. */
class RegularExpressionsTest {
    /** Makes a pattern long enough to be rewritten, and matches nothing. */
    private static final String BALLAST = "|" + "q".repeat(512) + "\\b";

    private final Random random = new Random(1);

    /** As the engine runs it by itself, each of these searches takes minutes. */
    @Test
    void aLongListOfWordsAfterAnOpenStartFitsTheBudget() {
        assertThat(Scripts.eval("""
                let seed = 1;
                const letter = () => String.fromCharCode(97 + (seed = (seed * 48271) % 2147483647) % 26);
                const word = (length) => Array.from({ length }, letter).join('');
                const words = Array.from({ length: 1500 }, (_, i) => word(5 + (i % 4)));
                const text = Array.from({ length: 800 }, () => word(4)).join(' ');
                const listed = new RegExp('.*\\\\b(' + words.join('|') + ')\\\\b.*', 'gi');
                return [listed.test(text), listed.exec(`${text}\\n${words[7]} ${text}`)[1] === words[7]];""")).isEqualTo("[false,true]");
    }

    @Test
    void randomPatternsGiveNodesAnswers() throws IOException {
        List<List<String>> cases = new ArrayList<>();
        while (cases.size() < 80) {
            String start = pick("", "", ".*", ".*", ".*?", ".+", "(.*)", "(.*)?", "(.+?)", ".*\\b", "(?<=a|ab|b)");
            String list = "(" + pick("", "?:") + alternatives(2) + pick(BALLAST, BALLAST, "") + ")";
            String flags = pick("g", "", "y") + pick("i", "") + pick("", "", "m", "s", "u", "d");
            // Under the u flag the engine misses a boundary before an emoji, in any pattern.
            String symbol = flags.contains("u") ? "€" : "😀";
            cases.add(List.of(
                    start + list + pick("", "", "+", "\\b", ".*", "$", "\\1", "(?!a)", "|b"),
                    flags,
                    several(14, "a", "a", "b", "A", "B", "é", "É", ".", " ", "\n", symbol)));
        }
        Peers.assertSameAnswers(
                IntStream.range(0, cases.size())
                        .mapToObj(i -> """
                                (([source, flags, text]) => {
                                  const r = new RegExp(source, flags);
                                  r.lastIndex = 2;
                                  return [r.source === source, r.flags, r.test(text), r.lastIndex, r.exec(text), r.lastIndex,
                                    text.replace(r, '<$&|$1>'), text.split(r)[0], text.search(r)];
                                })(input[%d]) // %s""".formatted(
                                i,
                                cases.get(i).toString().replace(BALLAST, "|Q").replace("\n", "\\n")))
                        .toList(),
                cases);
    }

    @Test
    void aLongPatternThatIsWrongIsRefused() {
        assertThat(Scripts.error("new RegExp('a|ab" + BALLAST + ")')")).startsWith("SyntaxError");
        assertThat(Scripts.error("new RegExp('.*(?!a)', 'gg')")).startsWith("SyntaxError");
    }

    private String alternatives(int depth) {
        String end = pick("", "", "", "\\b");
        return Stream.generate(() -> pick("", "", "", "\\b")
                        + several(
                                random.nextInt(8) == 0 ? 0 : 1 + random.nextInt(3),
                                "a",
                                "a",
                                "a",
                                "b",
                                "b",
                                "A",
                                "é",
                                "É",
                                "\\.",
                                "a?",
                                "b{2}",
                                "[a|(]",
                                ".")
                        + (depth > 0 && random.nextInt(5) == 0
                                ? pick("(", "(?:", "(?=", "(?<!") + alternatives(depth - 1) + ")"
                                : "")
                        + end)
                .limit(2 + random.nextInt(6))
                .collect(joining("|"));
    }

    private String several(int count, String... choices) {
        return Stream.generate(() -> pick(choices)).limit(count).collect(joining());
    }

    private String pick(String... choices) {
        return choices[random.nextInt(choices.length)];
    }
}
