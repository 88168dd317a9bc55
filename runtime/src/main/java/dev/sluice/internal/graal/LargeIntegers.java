package dev.sluice.internal.graal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.api.Json;
import java.io.ByteArrayOutputStream;
import java.util.concurrent.ThreadLocalRandom;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Carries integers beyond 2^53 past {@code JSON.parse} and {@code JSON.stringify}, as strings that begin with a mark.
 * In between, values.js shows the script a number and remembers the digits.
 */
final class LargeIntegers {
    /** Random, so that no message can pass a string off as a number. */
    static final String MARK =
            "int" + Long.toHexString(ThreadLocalRandom.current().nextLong()) + ":";

    /** 2^53 has this many digits. */
    private static final int MIN_DIGITS = 16;

    private static final Pattern MARKED = Pattern.compile('"' + MARK + "(-?\\d+)\"");

    private LargeIntegers() {}

    /** The text with its large integers marked, or null if it has none. */
    static @Nullable String mark(Json json) {
        byte[] text = json.bytes();
        if (!hasLongRunOfDigits(text)) {
            return null;
        }
        ByteArrayOutputStream marked = new ByteArrayOutputStream();
        int copied = 0;
        int at = 0;
        while (at < text.length) {
            int start = at;
            at = endOfToken(text, at);
            if (isLargeInteger(text, start, at)) {
                marked.write(text, copied, start - copied);
                marked.writeBytes(('"' + MARK + new String(text, start, at - start, UTF_8) + '"').getBytes(UTF_8));
                copied = at;
            }
        }
        marked.write(text, copied, text.length - copied);
        return copied == 0 ? null : marked.toString(UTF_8);
    }

    static String unmark(String text) {
        return MARKED.matcher(text).replaceAll("$1");
    }

    /** Looks at every sixteenth byte, and further only around those that are digits. */
    private static boolean hasLongRunOfDigits(byte[] text) {
        for (int probe = MIN_DIGITS - 1; probe < text.length; probe += MIN_DIGITS) {
            int start = probe;
            int end = probe;
            while (end < text.length && isDigit(text[end])) {
                end++;
            }
            while (end > probe && start > 0 && isDigit(text[start - 1])) {
                start--;
            }
            if (end - start >= MIN_DIGITS) {
                return true;
            }
        }
        return false;
    }

    private static int endOfToken(byte[] text, int start) {
        int at = start + 1;
        if (text[start] == '"') {
            while (text[at] != '"') {
                at += text[at] == '\\' ? 2 : 1;
            }
            return at + 1;
        }
        boolean isNumber = isDigit(text[start]) || text[start] == '-';
        while (isNumber && at < text.length && (isDigit(text[at]) || "+-.eE".indexOf(text[at]) >= 0)) {
            at++;
        }
        return at;
    }

    private static boolean isLargeInteger(byte[] text, int start, int end) {
        int first = text[start] == '-' ? start + 1 : start;
        for (int i = first; i < end; i++) {
            if (!isDigit(text[i])) {
                return false;
            }
        }
        return end - first > MIN_DIGITS
                || (end - first == MIN_DIGITS
                        && Long.parseLong(new String(text, first, MIN_DIGITS, UTF_8)) >= 1L << 53);
    }

    private static boolean isDigit(byte b) {
        return b >= '0' && b <= '9';
    }
}
