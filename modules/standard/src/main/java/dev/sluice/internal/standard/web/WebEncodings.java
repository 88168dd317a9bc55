package dev.sluice.internal.standard.web;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.api.Exports;
import dev.sluice.internal.standard.support.ByteEncoding;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;
import java.nio.charset.CoderResult;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The JDK's charsets, as the Encoding standard names them and reads malformed input with them. */
final class WebEncodings {
    /** From a label, or the JDK's name for it, to the encoding that the web takes it for. */
    private static final Map<String, String> RENAMED = Map.ofEntries(
            Map.entry("unicode-1-1-utf-8", "utf-8"),
            Map.entry("us-ascii", "windows-1252"),
            Map.entry("iso-8859-1", "windows-1252"),
            Map.entry("iso-8859-9", "windows-1254"),
            Map.entry("iso-8859-8-i", "iso-8859-8"),
            Map.entry("tis-620", "windows-874"),
            Map.entry("x-iso-8859-11", "windows-874"),
            Map.entry("x-windows-874", "windows-874"),
            Map.entry("macintosh", "macintosh"),
            Map.entry("x-macroman", "macintosh"),
            Map.entry("x-mac-cyrillic", "x-mac-cyrillic"),
            Map.entry("gb2312", "gbk"),
            Map.entry("big5-hkscs", "big5"),
            Map.entry("windows-31j", "shift_jis"),
            Map.entry("x-windows-949", "euc-kr"),
            Map.entry("ucs-2", "utf-16le"),
            Map.entry("utf-16", "utf-16le"));

    /** The JDK's charset for each encoding where that has another name, or where the web means a larger one. */
    private static final Map<String, String> CHARSETS = Map.of(
            "macintosh", "x-MacRoman",
            "x-mac-cyrillic", "x-MacCyrillic",
            "gbk", "GB18030",
            "big5", "Big5-HKSCS",
            "shift_jis", "windows-31j",
            "euc-kr", "x-windows-949");

    private static final char REPLACEMENT = '\uFFFD';

    private WebEncodings() {}

    static void define(Exports exports) {
        exports.function(
                "encodingOf", call -> encodingOf(call.argument(0, "label").asString()));
        exports.function(
                "decode",
                call -> decode(
                        call.argument(0, "input").asBytes(),
                        call.argument(1, "encoding").asString(),
                        call.argument(2, "fatal").asBoolean(),
                        call.argument(3, "isLast").asBoolean()));
        exports.function(
                "toLatin1", call -> new String(call.argument(0, "bytes").asBytes(), ISO_8859_1));
        exports.function(
                "fromLatin1", call -> call.argument(0, "text").asString().getBytes(ISO_8859_1));
        exports.function(
                "fromBase64",
                call -> ByteEncoding.BASE64.toBytes(call.argument(0, "text").asString()));
    }

    /** The name that the web gives the encoding with this label, or null if there is none. */
    private static @Nullable String encodingOf(String label) {
        String name = label.strip().toLowerCase(Locale.ROOT);
        if (!RENAMED.containsKey(name)) {
            Charset charset = Charset.forName(name, null);
            if (charset == null) {
                return null;
            }
            name = charset.name().toLowerCase(Locale.ROOT);
        }
        return RENAMED.getOrDefault(name, name);
    }

    /** The text, and how many bytes at the end must wait for more. Null if it is malformed and that is fatal. */
    private static @Nullable List<Object> decode(byte[] bytes, String encoding, boolean fatal, boolean isLast) {
        if (encoding.equals("utf-8")) {
            String text = new String(bytes, UTF_8);
            if (text.indexOf(REPLACEMENT) < 0) {
                return List.of(text, 0);
            }
        } else if (!isLast && encoding.contains("2022")) {
            // What these bytes mean depends on escapes before them, which a new decoder would not have seen.
            return List.of("", bytes.length);
        }
        CharsetDecoder decoder =
                Charset.forName(CHARSETS.getOrDefault(encoding, encoding)).newDecoder();
        ByteBuffer in = ByteBuffer.wrap(bytes);
        CharBuffer out = CharBuffer.allocate((int) Math.ceil(bytes.length * Math.max(1.0, decoder.maxCharsPerByte())));
        CoderResult result = decoder.decode(in, out, isLast);
        while (result.isError()) {
            int first = bytes[in.position()] & 0xFF;
            // The gaps in Windows' code pages stand for the control characters of the same numbers.
            boolean isControl = encoding.startsWith("windows-") && first >= 0x80 && first < 0xA0;
            if (fatal && !isControl) {
                return null;
            }
            out.put(isControl ? (char) first : REPLACEMENT);
            in.position(in.position() + malformedLength(encoding, in, result.length()));
            result = decoder.decode(in, out, isLast);
        }
        return List.of(out.flip().toString(), in.remaining());
    }

    /** Where the JDK takes more bytes for one error than the web does. */
    private static int malformedLength(String encoding, ByteBuffer in, int reported) {
        if (encoding.startsWith("utf-16")) {
            return reported == 4 ? 2 : reported;
        }
        boolean isSurrogate = encoding.equals("utf-8")
                && reported > 1
                && (in.get(in.position()) & 0xFF) == 0xED
                && (in.get(in.position() + 1) & 0xFF) >= 0xA0;
        return isSurrogate ? 1 : reported;
    }
}
