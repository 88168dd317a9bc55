package dev.sluice.internal.standard.support;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.api.Argument;
import dev.sluice.internal.url.Percent;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.Base64;
import java.util.HexFormat;
import java.util.Locale;

/** The ways in which Node turns text into bytes and back, with its leniency. */
public enum ByteEncoding {
    UTF8,
    HEX,
    BASE64,
    BASE64URL,
    LATIN1,
    ASCII,
    UTF16LE;

    /** The encoding that an argument names, or {@code otherwise} if it is missing. */
    public static ByteEncoding of(Argument name, ByteEncoding otherwise) {
        if (name.isMissing()) {
            return otherwise;
        }
        return switch (name.asString().toLowerCase(Locale.ROOT).replace("-", "")) {
            case "utf8" -> UTF8;
            case "hex" -> HEX;
            case "base64" -> BASE64;
            case "base64url" -> BASE64URL;
            case "latin1", "binary" -> LATIN1;
            case "ascii" -> ASCII;
            case "utf16le", "ucs2" -> UTF16LE;
            default -> throw name.invalid("utf8, hex, base64, base64url, latin1, ascii or utf16le");
        };
    }

    public byte[] toBytes(String text) {
        return switch (this) {
            case UTF8 -> Percent.utf8(text);
            case HEX -> fromHex(text);
            case BASE64, BASE64URL -> fromBase64(text);
            case LATIN1, ASCII -> codeUnits(text, 1);
            case UTF16LE -> codeUnits(text, 2);
        };
    }

    public String toText(byte[] bytes) {
        return switch (this) {
            case UTF8 -> fromUtf8(bytes);
            case HEX -> HexFormat.of().formatHex(bytes);
            case BASE64 -> Base64.getEncoder().encodeToString(bytes);
            case BASE64URL -> Base64.getUrlEncoder().withoutPadding().encodeToString(bytes);
            case LATIN1 -> new String(bytes, ISO_8859_1);
            case ASCII -> fromAscii(bytes);
            case UTF16LE ->
                ByteBuffer.wrap(bytes)
                        .order(ByteOrder.LITTLE_ENDIAN)
                        .asCharBuffer()
                        .toString();
        };
    }

    /** The JDK replaces an encoded surrogate as a whole. Node and the web replace each of its bytes. */
    private static String fromUtf8(byte[] bytes) {
        String text = new String(bytes, UTF_8);
        if (text.indexOf(0xFFFD) < 0) {
            return text;
        }
        byte[] split = bytes.clone();
        for (int i = 0; i + 1 < split.length; i++) {
            if (split[i] == (byte) 0xED && (split[i + 1] & 0xE0) == 0xA0) {
                split[i] = (byte) 0xFF;
            }
        }
        return new String(split, UTF_8);
    }

    private static String fromAscii(byte[] bytes) {
        byte[] low = new byte[bytes.length];
        for (int i = 0; i < low.length; i++) {
            low[i] = (byte) (bytes[i] & 0x7F);
        }
        return new String(low, ISO_8859_1);
    }

    /** Stops at the first pair that is not hexadecimal. */
    private static byte[] fromHex(String text) {
        int digits = 0;
        while (digits < text.length() && HexFormat.isHexDigit(text.charAt(digits))) {
            digits++;
        }
        return HexFormat.of().parseHex(text, 0, digits & ~1);
    }

    /** Takes either alphabet, skips what is in neither, and stops at padding. */
    private static byte[] fromBase64(String text) {
        byte[] bytes = new byte[(int) (text.length() * 3L / 4)];
        int length = 0;
        int pending = 0;
        int bits = 0;
        for (int i = 0; i < text.length() && text.charAt(i) != '='; i++) {
            int digit = base64Digit(text.charAt(i));
            if (digit >= 0) {
                pending = (pending << 6) | digit;
                bits += 6;
                if (bits >= 8) {
                    bits -= 8;
                    bytes[length++] = (byte) (pending >> bits);
                }
            }
        }
        return length == bytes.length ? bytes : Arrays.copyOf(bytes, length);
    }

    private static int base64Digit(char c) {
        if (c >= 'A' && c <= 'Z') {
            return c - 'A';
        } else if (c >= 'a' && c <= 'z') {
            return c - 'a' + 26;
        } else if (c >= '0' && c <= '9') {
            return c - '0' + 52;
        }
        return (c == '+' || c == '-') ? 62 : (c == '/' || c == '_') ? 63 : -1;
    }

    private static byte[] codeUnits(String text, int width) {
        byte[] bytes = new byte[text.length() * width];
        for (int i = 0; i < bytes.length; i++) {
            bytes[i] = (byte) (width == 1 ? text.charAt(i) : text.charAt(i >> 1) >> (8 * (i & 1)));
        }
        return bytes;
    }
}
