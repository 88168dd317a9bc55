package dev.sluice.internal.text;

import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_32BE;
import static java.nio.charset.StandardCharsets.UTF_32LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.io.PushbackInputStream;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The one place where the encoding of input is decided. A byte-order mark wins, then a declared charset, then the zero
 * bytes that give UTF-16 and UTF-32 away; all else is UTF-8. A legacy code page is never guessed.
 */
public final class Encodings {
    private static final int HEAD_BYTES = 4;

    private Encodings() {}

    private record Detected(Charset charset, int markLength) {}

    /** The text of a whole file or body. */
    public static String decode(byte[] bytes, @Nullable Charset declared) throws EncodingException {
        Detected detected = detect(bytes, declared);
        CharsetDecoder decoder = detected.charset().newDecoder();
        ByteBuffer in = ByteBuffer.wrap(bytes).position(detected.markLength());
        CharBuffer out = CharBuffer.allocate((int) Math.ceil(bytes.length * (double) decoder.maxCharsPerByte()));
        boolean failed =
                decoder.decode(in, out, true).isError() || decoder.flush(out).isError();
        String text = out.flip().toString();
        if (failed) {
            throw new EncodingException("byte 0x%02X is not valid %s at line %d, column %d"
                    .formatted(
                            bytes[in.position()] & 0xFF,
                            detected.charset(),
                            text.chars().filter(c -> c == '\n').count() + 1,
                            text.length() - text.lastIndexOf('\n')));
        }
        return text;
    }

    /** The same text in UTF-8 with no mark. Input that is taken for UTF-8 already is left for the reader to check. */
    public static byte[] toUtf8(byte[] bytes, @Nullable Charset declared) throws EncodingException {
        Detected detected = detect(bytes, declared);
        if (!detected.charset().equals(UTF_8)) {
            return decode(bytes, declared).getBytes(UTF_8);
        }
        return detected.markLength() == 0 ? bytes : Arrays.copyOfRange(bytes, detected.markLength(), bytes.length);
    }

    /** As {@link #toUtf8(byte[], Charset)}, in constant memory. */
    public static InputStream toUtf8(InputStream in, @Nullable Charset declared) throws IOException {
        PushbackInputStream stream = new PushbackInputStream(in, HEAD_BYTES);
        byte[] head = stream.readNBytes(2);
        // Two plain bytes settle it, and waiting for more would hold up a short first line on a pipe.
        if (head.length == 2 && (head[0] <= 0 || head[1] <= 0)) {
            stream.unread(head);
            head = stream.readNBytes(HEAD_BYTES);
        }
        Detected detected = detect(head, declared);
        stream.unread(head, detected.markLength(), head.length - detected.markLength());
        return detected.charset().equals(UTF_8) ? stream : new TranscodingStream(stream, detected.charset());
    }

    private static Detected detect(byte[] bytes, @Nullable Charset declared) {
        if (startsWith(bytes, 0xEF, 0xBB, 0xBF)) {
            return new Detected(UTF_8, 3);
        } else if (startsWith(bytes, 0xFF, 0xFE, 0, 0)) {
            return new Detected(UTF_32LE, 4);
        } else if (startsWith(bytes, 0, 0, 0xFE, 0xFF)) {
            return new Detected(UTF_32BE, 4);
        } else if (startsWith(bytes, 0xFF, 0xFE)) {
            return new Detected(UTF_16LE, 2);
        } else if (startsWith(bytes, 0xFE, 0xFF)) {
            return new Detected(UTF_16BE, 2);
        }
        // "UTF-16" and "UTF-32" leave the byte order open, so the bytes must still tell it.
        boolean settled = declared != null
                && !declared.name().equals("UTF-16")
                && !declared.name().equals("UTF-32");
        return new Detected(declared != null && settled ? declared : byZeroBytes(bytes), 0);
    }

    private static Charset byZeroBytes(byte[] bytes) {
        if (bytes.length < 2 || (bytes[0] != 0 && bytes[1] != 0)) {
            return UTF_8;
        } else if (bytes[0] == 0) {
            return bytes[1] == 0 ? UTF_32BE : UTF_16BE;
        }
        return bytes.length >= 4 && bytes[2] == 0 && bytes[3] == 0 ? UTF_32LE : UTF_16LE;
    }

    private static boolean startsWith(byte[] bytes, int... mark) {
        for (int i = 0; i < mark.length; i++) {
            if (i == bytes.length || (bytes[i] & 0xFF) != mark[i]) {
                return false;
            }
        }
        return true;
    }
}
