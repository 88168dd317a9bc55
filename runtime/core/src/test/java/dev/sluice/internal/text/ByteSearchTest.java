package dev.sluice.internal.text;

import static org.assertj.core.api.Assertions.assertThat;

import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;

class ByteSearchTest {
    @Property(seed = "1", tries = 500)
    void itAgreesWithLookingAtEachByte(@ForAll("texts") String text) {
        byte[] bytes = text.getBytes(java.nio.charset.StandardCharsets.ISO_8859_1);

        assertThat(ByteSearch.count(bytes, ':'))
                .isEqualTo(text.chars().filter(c -> c == ':').count());
        assertThat(ByteSearch.find(bytes, 0, bytes.length, ':')).isEqualTo((text + ":").indexOf(':'));
    }

    @Provide
    Arbitrary<String> texts() {
        return Arbitraries.strings()
                .withChars(":;9\0\u00BA\u00BB\u00FFabcdefgh")
                .ofMaxLength(40);
    }
}
