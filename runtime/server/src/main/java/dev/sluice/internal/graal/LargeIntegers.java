package dev.sluice.internal.graal;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import dev.sluice.api.Json;
import dev.sluice.internal.json.Jackson;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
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
        try (JsonParser tokens = Jackson.TOKENS.createParser(text)) {
            for (JsonToken token = tokens.nextToken(); token != null; token = tokens.nextToken()) {
                if (token == JsonToken.VALUE_NUMBER_INT && isLarge(tokens.getText())) {
                    int start = (int) tokens.currentTokenLocation().getByteOffset();
                    marked.write(text, copied, start - copied);
                    marked.writeBytes(('"' + MARK + tokens.getText() + '"').getBytes(UTF_8));
                    copied = start + tokens.getTextLength();
                }
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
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

    private static boolean isLarge(String integer) {
        String digits = integer.startsWith("-") ? integer.substring(1) : integer;
        return digits.length() > MIN_DIGITS || Long.parseLong(digits) >= 1L << 53;
    }

    private static boolean isDigit(byte b) {
        return b >= '0' && b <= '9';
    }
}
