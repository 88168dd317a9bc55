package dev.sluice.internal.source;

import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.internal.source.SourceMap.Place;
import dev.sluice.internal.source.SourceMap.Segment;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.Chars;
import net.jqwik.api.constraints.StringLength;
import org.junit.jupiter.api.Test;

class SourceMapTest {
    private static String map(String more, String mappings) {
        return "{\"version\": 3, %s \"mappings\": \"%s\"}".formatted(more, mappings);
    }

    @Test
    void findsThePlaceOfEachStretch() {
        SourceMap map = SourceMap.parse(
                map("\"sources\": [\"../src/a.ts\", \"webpack://app/./b.ts\"],", "AAAA,IAAgB,E;;ECEd"), "dist/");
        assertThat(map.find(1, 4)).contains(new Place("src/a.ts", 1, 1));
        assertThat(map.find(1, 5)).contains(new Place("src/a.ts", 1, 17));
        assertThat(map.find(1, 7)).isEmpty();
        assertThat(map.find(2, 1)).isEmpty();
        assertThat(map.find(3, 1)).contains(new Place("b.ts", 3, 3));
        assertThat(map.indented(10).find(1, 15)).contains(new Place("src/a.ts", 1, 17));
    }

    @Test
    void readsSectionsAndRoots() {
        String section = "{\"offset\": {\"line\": %d, \"column\": 4}, \"map\": "
                + map("\"sourceRoot\": \"src\", \"sources\": [\"%s\"],", "AACA") + "}";
        SourceMap map = SourceMap.parse(
                "{\"sections\": [" + section.formatted(0, "a") + "," + section.formatted(5, "b") + "]}", "");
        assertThat(map.find(6, 5)).contains(new Place("src/b", 2, 1));
    }

    @Property(seed = "1", tries = 200)
    void readsWhatItWrites(@ForAll long seed) {
        Random random = new Random(seed);
        List<Segment> segments = new ArrayList<>();
        for (int line = 0; line < 30; line += 1 + random.nextInt(4)) {
            for (int column = random.nextInt(9); column < 5000; column += 1 + random.nextInt(3000)) {
                segments.add(new Segment(line, column, random.nextInt(2), random.nextInt(1 << 20), random.nextInt(99)));
            }
        }
        String json = SourceMap.of(List.of("a", "b"), segments).toJson(name -> name, null);
        assertThat(SourceMap.parse(json, "").segments()).isEqualTo(segments);
    }

    @Property(seed = "1", tries = 2000)
    void damagedMappingsAreRefusedOrHarmless(
            @ForAll @StringLength(max = 20) @Chars({'A', 'C', 'D', 'g', '/', ',', ';', '!'}) String mappings) {
        try {
            SourceMap.parse(map("\"sources\": [\"a\"],", mappings), "")
                    .find(1, 2)
                    .ifPresent(place -> assertThat(place.file()).isEqualTo("a"));
        } catch (SourceException e) {
            assertThat(e).hasMessageContaining("damaged at character");
        }
    }
}
