package dev.sluice.internal.relay;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.sluice.api.Json;
import dev.sluice.internal.manifest.PayloadFormat;
import java.util.HexFormat;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PayloadCodecTest {
    private static final HexFormat HEX = HexFormat.of();

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            JSON   | 7b2261223a20312e307d | {"a": 1.0}
            TEXT   | c3a9220a             | "é\\"\\n"
            TEXT   | ''                   | ""
            BASE64 | ff0001               | "/wAB"
            CBOR   | a1616182f5f6         | {"a":[true,null]}
            CBOR   | fb3ff199999999999a   | 1.1
            CBOR   | 6161                 | "a"
            """)
    void decodesAndEncodes(PayloadFormat format, String hex, String message) throws Exception {
        assertThat(PayloadCodec.decode(format, HEX.parseHex(hex))).hasToString(message);
        assertThat(HEX.formatHex(PayloadCodec.encode(format, Json.parse(message))))
                .isEqualTo(hex);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            a10143010203       | {"1":"AQID"}
            82f97e00f97c00     | [null,null]
            1bffffffffffffffff | 18446744073709551615
            """)
    void cborThatJsonLacksIsSpeltOut(String hex, String message) throws Exception {
        assertThat(PayloadCodec.decode(PayloadFormat.CBOR, HEX.parseHex(hex))).hasToString(message);
    }

    @ParameterizedTest
    @CsvSource({
        "JSON,'',not JSON",
        "TEXT,ff,not UTF-8",
        "CBOR,'',ends too soon",
        "CBOR,0101,more follows",
        "CBOR,8201,not CBOR"
    })
    void saysWhatIsWrong(PayloadFormat format, String hex, String problem) {
        assertThatThrownBy(() -> PayloadCodec.decode(format, HEX.parseHex(hex))).hasMessageContaining(problem);
    }

    @Test
    void anyBytesGiveJsonOrAReason() {
        Random random = new Random(1);
        int decoded = 0;
        for (int i = 0; i < 20_000; i++) {
            byte[] payload = new byte[random.nextInt(10)];
            random.nextBytes(payload);
            try {
                var _ = Json.parse(
                        PayloadCodec.decode(PayloadFormat.CBOR, payload).bytes());
                decoded++;
            } catch (PayloadCodec.Unfit e) {
                assertThat(e.problem()).startsWith("the record");
            }
        }
        assertThat(decoded).isGreaterThan(500);
    }
}
