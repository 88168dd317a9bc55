package dev.sluice.internal.standard;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Dates are read and written as on Node. */
class DatesTest {
    private static final List<String> USUAL = """
            2026-04-20 18:30:00 +0000 UTC
            2026-04-20 18:30:00.123456789 -0700 PDT
            2026-04-20 18:30:00+02
            2026-04-20T18:30:00.5+05:30
            2026-04-20T24:00:00.000Z
            +012026-04-20T18:30Z
            2026-02-31
            2026-4-2
            2026/04/20 6:30 pm
            4/20/26, 12:30:00 AM
            20.04.2026
            Mon, 20 Apr 2026 18:30:00 GMT
            Mon Apr 20 2026 18:30:00 GMT+0200 (Central European Summer Time)
            Monday, 20-Apr-26 18:30:00 EST
            Mon Apr 20 18:30:00 +0000 2026
            April 20th, 2026
            20 September 99 1:2:3.4 UTC-8
            20/Apr/2026:18:30:00 +0000
            Apr 20
            Room 1
            1776709800
            """.lines().toList();
    private static final List<String> PIECES = List.of(
            "0",
            "1",
            "07",
            "12",
            "24",
            "31",
            "60",
            "99",
            "123",
            "0530",
            "2026",
            "000000",
            "1234567890",
            " ",
            " ",
            ":",
            "::",
            "-",
            "+",
            ".",
            ",",
            "/",
            "(",
            ")",
            "T",
            "Z",
            "am",
            "PM",
            "utc",
            "EST",
            "may",
            "Decem",
            "x",
            "_",
            "\u202F",
            "\n");

    @Test
    void usualAndMangledTexts() throws IOException {
        Random random = new Random(1);
        List<String> texts = new ArrayList<>(USUAL);
        while (texts.size() < 4000) {
            StringBuilder text =
                    new StringBuilder(random.nextInt(4) == 0 ? "" : USUAL.get(random.nextInt(USUAL.size())));
            for (int edits = 1 + random.nextInt(text.isEmpty() ? 7 : 2); edits > 0; edits--) {
                int at = random.nextInt(text.length() + 1);
                text.replace(at, at + random.nextInt(3), PIECES.get(random.nextInt(PIECES.size())));
            }
            texts.add(text.toString().replaceAll("^[\\s\\h]+|[\\s\\h]+$", ""));
        }
        Peers.assertSameAnswers(
                IntStream.range(0, texts.size() / 20)
                        .mapToObj(i -> "input.slice(%d, %d).map((text) => `${text} = ${Date.parse(text)}`)"
                                .formatted(20 * i, 20 * i + 20))
                        .toList(),
                texts);
    }

    @Test
    void writing() throws IOException {
        Peers.assertSameAnswers("""
                +new Date('2026-04-20 18:30:00 +0000 UTC')
                [0, -1, -1e14, -62198755200000, 8.64e15, -8.64e15, NaN].map((time) => `${new Date(time)}`)
                [new Date(0).toTimeString(), new Date(0).toDateString(), new Date(0).toUTCString(), Date().slice(24)]
                [new Date(0).toLocaleTimeString('en-US'), new Date(0).toLocaleString(), new Date(0).toLocaleDateString()]
                Intl.DateTimeFormat().resolvedOptions()
                ['short', 'long'].map((timeZoneName) => new Date(0).toLocaleString('en-US', { timeZoneName }))
                ['full', 'long', 'medium', 'short'].map((style) => new Date(0).toLocaleString('en-US', { dateStyle: style, timeStyle: style }))
                new Date(0).toLocaleString('en-US', { timeZone: 'America/New_York', timeZoneName: 'short' })
                ['de-DE', 'en-GB', 'fr-FR', 'ja-JP', 'es-ES', 'en-CA', 'en-IN', 'sv-SE'].map((locale) => new Date(0).toLocaleString(locale))
                Intl.DateTimeFormat('en-US', { timeStyle: 'short' }).formatToParts(0)
                Intl.DateTimeFormat('en-US', { timeStyle: 'short' }).formatRange(0, 5e7)
                (1234.5).toLocaleString('fr-FR')
                ['UTC','GMT','Etc/UTC','Etc/GMT'].map((timeZone) => new Date(0).toLocaleString('en', {timeZone, timeZoneName:'long'}))
                new Date(0).toLocaleTimeString('en-GB', {hour12:true})
                new Date(0).toLocaleString('en-US', {weekday:'long',year:'numeric',month:'long',day:'numeric',hour:'2-digit',minute:'2-digit'})
                """.lines().toList(), "");
    }
}
