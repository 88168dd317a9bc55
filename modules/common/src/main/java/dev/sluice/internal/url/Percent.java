package dev.sluice.internal.url;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.Stream;

/** Percent-encoding, in UTF-8. */
public final class Percent {
    private Percent() {}

    /** Escapes all that is not printable ASCII, and the characters in {@code unsafe}. */
    public static String encode(String text, String unsafe) {
        StringBuilder encoded = new StringBuilder();
        for (byte b : utf8(text)) {
            if (b < ' ' || b == 0x7F || unsafe.indexOf(b) >= 0) {
                encoded.append('%').append(HexFormat.of().withUpperCase().toHexDigits(b));
            } else {
                encoded.append((char) b);
            }
        }
        return encoded.toString();
    }

    /** A % that two hexadecimal digits do not follow stands for itself. */
    public static String decode(String text) {
        byte[] bytes = utf8(text);
        ByteArrayOutputStream decoded = new ByteArrayOutputStream();
        for (int i = 0; i < bytes.length; i++) {
            if (bytes[i] == '%'
                    && i + 2 < bytes.length
                    && HexFormat.isHexDigit(bytes[i + 1] & 0xFF)
                    && HexFormat.isHexDigit(bytes[i + 2] & 0xFF)) {
                decoded.write((HexFormat.fromHexDigit(bytes[i + 1]) << 4) | HexFormat.fromHexDigit(bytes[i + 2]));
                i += 2;
            } else {
                decoded.write(bytes[i]);
            }
        }
        return decoded.toString(UTF_8);
    }

    /** The names and values of a query string, with or without its question mark. */
    public static List<List<String>> pairs(String query) {
        return Stream.of(query.replaceFirst("^\\?", "").replace('+', ' ').split("&"))
                .filter(pair -> !pair.isEmpty())
                .map(pair -> pair.split("=", 2))
                .map(parts -> List.of(decode(parts[0]), parts.length > 1 ? decode(parts[1]) : ""))
                .toList();
    }

    /** As the web encodes text: half of a surrogate pair becomes U+FFFD, where Java would write a question mark. */
    public static byte[] utf8(String text) {
        return wellFormed(text).getBytes(UTF_8);
    }

    private static String wellFormed(String text) {
        if (text.chars().noneMatch(c -> Character.isSurrogate((char) c))) {
            return text;
        }
        int[] characters = text.codePoints()
                .map(c -> Character.getType(c) == Character.SURROGATE ? 0xFFFD : c)
                .toArray();
        return new String(characters, 0, characters.length);
    }
}
