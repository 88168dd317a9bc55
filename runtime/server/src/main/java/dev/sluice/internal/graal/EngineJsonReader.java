package dev.sluice.internal.graal;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.oracle.truffle.api.strings.TruffleString;
import com.oracle.truffle.api.strings.TruffleString.Encoding;
import com.oracle.truffle.js.runtime.JSRealm;
import com.oracle.truffle.js.runtime.builtins.JSArray;
import com.oracle.truffle.js.runtime.builtins.JSOrdinary;
import com.oracle.truffle.js.runtime.objects.JSObject;
import com.oracle.truffle.js.runtime.objects.Null;
import dev.sluice.api.Json;
import java.util.Arrays;
import java.util.HexFormat;
import org.jspecify.annotations.Nullable;

/**
 * Makes a script's values straight from UTF-8, as {@code JSON.parse} would. It words no errors: for text that is not
 * JSON, and for a few rare forms that are, the answer is null, and the caller asks the engine's own parser.
 */
final class EngineJsonReader {
    /** A whole number of this many digits is exact in a double, so one division rounds a decimal correctly. */
    private static final int MAX_EXACT_DIGITS = 15;

    private static final double[] POWERS_OF_TEN = {
        1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15
    };
    private static final int END = -1;

    private final JSRealm realm;
    private final EngineKeys keys;
    private final byte[] text;
    private final int end;
    private int at;

    // About the string that was skipped last.
    private boolean hasEscapes;
    private boolean isAscii;

    private EngineJsonReader(EngineKeys keys, byte[] text, int start, int end) {
        this.realm = JSRealm.get(null);
        this.keys = keys;
        this.text = text;
        this.at = start;
        this.end = end;
    }

    /** The bytes must be well-formed UTF-8. Call it only while an entry is running. */
    static @Nullable Object read(EngineKeys keys, byte[] text, int start, int end) {
        EngineJsonReader reader = new EngineJsonReader(keys, text, start, end);
        Object value = reader.value(0);
        return reader.peekToken() == END ? value : null;
    }

    private @Nullable Object value(int depth) {
        return switch (peekToken()) {
            case '"' -> string();
            case '{' -> depth < Json.MAX_DEPTH ? object(depth + 1) : null;
            case '[' -> depth < Json.MAX_DEPTH ? array(depth + 1) : null;
            case 't' -> literal("true", true);
            case 'f' -> literal("false", false);
            case 'n' -> literal("null", Null.instance);
            default -> number();
        };
    }

    private @Nullable Object object(int depth) {
        at++;
        JSObject object = JSOrdinary.create(realm.getContext(), realm);
        if (skipToken('}')) {
            return object;
        }
        EngineKeys.Key key = keys.start();
        do {
            key = peekToken() == '"' ? keyAfter(key) : null;
            Object value = key != null && skipToken(':') ? value(depth) : null;
            if (key == null || value == null) {
                return null;
            }
            key.define(object, value);
        } while (skipToken(','));
        return skipToken('}') ? object : null;
    }

    private EngineKeys.@Nullable Key keyAfter(EngineKeys.Key previous) {
        EngineKeys.Key known = previous.successorAt(text, at, end);
        if (known != null) {
            at += known.length();
            return known;
        }
        int start = at;
        TruffleString name = string();
        return name == null ? null : keys.learn(previous, Arrays.copyOfRange(text, start, at), name);
    }

    private @Nullable Object array(int depth) {
        at++;
        if (skipToken(']')) {
            return JSArray.createEmptyZeroLength(realm.getContext(), realm);
        }
        Object[] items = new Object[4];
        int count = 0;
        do {
            Object item = value(depth);
            if (item == null) {
                return null;
            }
            items = count < items.length ? items : Arrays.copyOf(items, 2 * count);
            items[count++] = item;
        } while (skipToken(','));
        return skipToken(']')
                ? JSArray.createZeroBasedObjectArray(realm.getContext(), realm, Arrays.copyOf(items, count))
                : null;
    }

    private @Nullable TruffleString string() {
        int start = at + 1;
        if (!skipString()) {
            return null;
        }
        int length = at - 1 - start;
        if (isAscii && !hasEscapes) {
            return TruffleString.fromByteArrayUncached(text, start, length, Encoding.US_ASCII, true)
                    .switchEncodingUncached(Encoding.UTF_16);
        }
        String written = new String(text, start, length, UTF_8);
        String meant = hasEscapes ? unescape(written) : written;
        return meant == null ? null : TruffleString.fromJavaStringUncached(meant, Encoding.UTF_16);
    }

    private boolean skipString() {
        hasEscapes = false;
        isAscii = true;
        for (int i = at + 1; i < end; i++) {
            byte b = text[i];
            if (b == '"') {
                at = i + 1;
                return true;
            } else if (b == '\\') {
                hasEscapes = true;
                i++;
            } else if (b < ' ') {
                if (b >= 0) {
                    return false;
                }
                isAscii = false;
            }
        }
        return false;
    }

    private static @Nullable String unescape(String written) {
        StringBuilder meant = new StringBuilder(written.length());
        int copied = 0;
        for (int slash = written.indexOf('\\'); slash >= 0; slash = written.indexOf('\\', copied)) {
            meant.append(written, copied, slash);
            copied = slash + 2;
            int simple = "\"\\/bfnrt".indexOf(written.charAt(slash + 1));
            if (simple >= 0) {
                meant.append("\"\\/\b\f\n\r\t".charAt(simple));
            } else if (written.charAt(slash + 1) == 'u' && hasFourHexDigits(written, copied)) {
                meant.append((char) HexFormat.fromHexDigits(written, copied, copied + 4));
                copied += 4;
            } else {
                return null;
            }
        }
        return meant.append(written, copied, written.length()).toString();
    }

    private static boolean hasFourHexDigits(String written, int start) {
        int digits = 0;
        while (digits < 4
                && start + digits < written.length()
                && HexFormat.isHexDigit(written.charAt(start + digits))) {
            digits++;
        }
        return digits == 4;
    }

    private @Nullable Object number() {
        int start = at;
        boolean negative = skip('-');
        int first = at;
        long digits = digitsAfter(0);
        int whole = at - first;
        if (whole == 0 || (whole > 1 && text[first] == '0')) {
            return null;
        }
        int decimals = 0;
        if (skip('.')) {
            digits = digitsAfter(digits);
            decimals = at - first - whole - 1;
            if (decimals == 0) {
                return null;
            }
        }
        boolean hasExponent = skip('e') || skip('E');
        if (hasExponent && !skipExponent()) {
            return null;
        } else if (hasExponent || whole + decimals > MAX_EXACT_DIGITS) {
            return Double.parseDouble(new String(text, start, at - start, ISO_8859_1));
        } else if (decimals == 0 && digits <= Integer.MAX_VALUE && !(negative && digits == 0)) {
            return (int) (negative ? -digits : digits);
        }
        double magnitude = (double) digits / POWERS_OF_TEN[decimals];
        return negative ? -magnitude : magnitude;
    }

    private boolean skipExponent() {
        var _ = skip('+') || skip('-');
        int first = at;
        digitsAfter(0);
        return at > first;
    }

    /** Appends the digits here to a number, which means nothing once there are too many. */
    private long digitsAfter(long number) {
        long longer = number;
        while (at < end && text[at] >= '0' && text[at] <= '9') {
            longer = longer * 10 + (text[at++] - '0');
        }
        return longer;
    }

    private @Nullable Object literal(String word, Object value) {
        for (int i = 0; i < word.length(); i++) {
            if (!skip(word.charAt(i))) {
                return null;
            }
        }
        return value;
    }

    private boolean skipToken(char wanted) {
        return peekToken() == wanted && skip(wanted);
    }

    private boolean skip(char wanted) {
        boolean found = at < end && text[at] == wanted;
        at += found ? 1 : 0;
        return found;
    }

    private int peekToken() {
        for (; at < end; at++) {
            int b = text[at] & 0xFF;
            if (b > ' ' || (b != ' ' && b != '\n' && b != '\r' && b != '\t')) {
                return b;
            }
        }
        return END;
    }
}
