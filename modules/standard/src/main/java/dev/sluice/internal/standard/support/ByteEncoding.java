package dev.sluice.internal.standard.support;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.api.Argument;
import dev.sluice.internal.url.Percent;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Base64;
import java.util.HexFormat;
import java.util.Locale;
import java.util.stream.IntStream;

/** The ways in which Node turns text into bytes and back, with its leniency. */
public enum ByteEncoding {
    UTF8,
    HEX,
    BASE64,
    BASE64URL,
    LATIN1,
    ASCII,
    UTF16LE;

    private static final String BASE64_DIGITS = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789";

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
            case UTF8 -> new String(bytes, UTF_8);
            case HEX -> HexFormat.of().formatHex(bytes);
            case BASE64 -> Base64.getEncoder().encodeToString(bytes);
            case BASE64URL -> Base64.getUrlEncoder().withoutPadding().encodeToString(bytes);
            case LATIN1 -> new String(bytes, ISO_8859_1);
            case ASCII ->
                IntStream.range(0, bytes.length)
                        .map(i -> bytes[i] & 0x7F)
                        .collect(StringBuilder::new, StringBuilder::appendCodePoint, StringBuilder::append)
                        .toString();
            case UTF16LE ->
                ByteBuffer.wrap(bytes)
                        .order(ByteOrder.LITTLE_ENDIAN)
                        .asCharBuffer()
                        .toString();
        };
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
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        int pending = 0;
        int bits = 0;
        for (int i = 0; i < text.length() && text.charAt(i) != '='; i++) {
            char c = text.charAt(i);
            int digit = (c == '+' || c == '-') ? 62 : (c == '/' || c == '_') ? 63 : BASE64_DIGITS.indexOf(c);
            if (digit >= 0) {
                pending = (pending << 6) | digit;
                bits += 6;
                if (bits >= 8) {
                    bits -= 8;
                    bytes.write(pending >> bits);
                }
            }
        }
        return bytes.toByteArray();
    }

    private static byte[] codeUnits(String text, int width) {
        byte[] bytes = new byte[text.length() * width];
        for (int i = 0; i < bytes.length; i++) {
            bytes[i] = (byte) (text.charAt(i / width) >> (8 * (i % width)));
        }
        return bytes;
    }
}
