package dev.sluice.jsonpath.internal.rfc9535;

import dev.sluice.jsonpath.internal.eval.Chain;
import dev.sluice.jsonpath.internal.eval.Cursor;
import dev.sluice.jsonpath.internal.eval.Selector;
import dev.sluice.jsonpath.internal.eval.Values;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Parses the paths of RFC 9535, and nothing else. {@link RfcFilterParser} takes over inside a filter. */
public final class RfcParser {
    private static final long MAX_INTEGER = (1L << 53) - 1;

    private final Cursor in;
    private final RfcFilterParser filters;

    RfcParser(Cursor in, RfcFilterParser filters) {
        this.in = in;
        this.filters = filters;
    }

    public static Chain parse(String text) {
        Cursor in = new Cursor(text);
        if (!in.take("$")) {
            throw in.expected("'$'");
        }
        List<Selector> selectors = new RfcFilterParser(in).paths.segments();
        if (!in.atEnd()) {
            throw in.expected("'.' or '['");
        }
        return Chain.of(selectors);
    }

    List<Selector> segments() {
        List<Selector> selectors = new ArrayList<>();
        while (true) {
            int end = in.at;
            if (in.takeToken("..")) {
                selectors.add(new Selector.Descent());
                selectors.add(in.take("[") ? bracketed() : shorthand());
            } else if (in.take(".")) {
                selectors.add(shorthand());
            } else if (in.take("[")) {
                selectors.add(bracketed());
            } else {
                in.at = end;
                return selectors;
            }
            in.countPart();
        }
    }

    private Selector shorthand() {
        if (in.take("*")) {
            return Selector.Children.ALL;
        }
        int start = in.at;
        while (startsName(in.peek()) || (in.at > start && Cursor.isDigit(in.peek()))) {
            character();
        }
        if (in.at == start) {
            throw in.expected("a name or '*'");
        }
        return new Selector.Name(in.text.substring(start, in.at));
    }

    private static boolean startsName(int c) {
        return c == '_' || c >= 0x80 || (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z');
    }

    private Selector bracketed() {
        List<Selector> selectors = new ArrayList<>();
        do {
            in.skipBlanks();
            selectors.add(selector());
        } while (in.takeToken(","));
        if (!in.take("]")) {
            throw in.expected("',' or ']'");
        }
        return Selector.Union.of(selectors);
    }

    private Selector selector() {
        if (in.seesOneOf("'\"")) {
            return new Selector.Name(string());
        } else if (in.take("*")) {
            return Selector.Children.ALL;
        } else if (in.take("?")) {
            return new Selector.Children(filters.nestedFilter());
        }
        Long start = optionalInteger();
        if (!in.takeToken(":")) {
            if (start == null) {
                throw in.expected("a quoted name, an index, a slice, '*' or '?'");
            }
            return new Selector.Index(start);
        }
        Long end = optionalInteger();
        Long step = in.takeToken(":") ? optionalInteger() : null;
        return new Selector.Slice(start, end, step == null ? 1 : step);
    }

    private @Nullable Long optionalInteger() {
        in.skipBlanks();
        if (!seesNumber()) {
            return null;
        }
        int start = in.at;
        integerPart();
        String digits = in.text.substring(start, in.at);
        if (digits.equals("-0")) {
            throw in.errorAt(start, "-0 is not an index");
        } else if (digits.length() > 17 || Math.abs(Long.parseLong(digits)) > MAX_INTEGER) {
            throw in.errorAt(start, "an index may be at most " + MAX_INTEGER + " either side of zero");
        }
        return Long.valueOf(digits);
    }

    boolean seesNumber() {
        return in.peek() == '-' || Cursor.isDigit(in.peek());
    }

    Number number() {
        int start = in.at;
        integerPart();
        if (in.take(".")) {
            in.digits();
        }
        in.exponent();
        return Values.parseNumber(in.text.substring(start, in.at));
    }

    private void integerPart() {
        in.take("-");
        if (in.peek() == '0' && Cursor.isDigit(in.peek(1))) {
            throw in.error("a number may not have a leading zero");
        }
        in.digits();
    }

    String string() {
        int start = in.at;
        char quote = in.next();
        StringBuilder string = new StringBuilder();
        while (in.peek() != quote) {
            if (in.atEnd()) {
                throw in.errorAt(start, "a string is never closed");
            } else if (in.peek() < ' ') {
                throw in.error("a control character in a string must be escaped");
            }
            string.appendCodePoint(in.take("\\") ? escape(quote) : character());
        }
        in.at++;
        return string.toString();
    }

    private int character() {
        int c = in.text.codePointAt(in.at);
        if (Character.getType(c) == Character.SURROGATE) {
            throw in.error("half of a surrogate pair is not a character");
        }
        in.at += Character.charCount(c);
        return c;
    }

    private int escape(char quote) {
        int start = in.at - 1;
        if (in.take("u")) {
            char first = (char) in.hex(4);
            if (!Character.isSurrogate(first)) {
                return first;
            }
            char second = in.take("\\u") ? (char) in.hex(4) : first;
            if (!Character.isSurrogatePair(first, second)) {
                throw in.errorAt(start, "half of a surrogate pair is not a character");
            }
            return Character.toCodePoint(first, second);
        }
        int escape = ("bfnrt/\\" + quote).indexOf(in.peek());
        if (escape < 0) {
            throw in.expected("one of b f n r t u / \\ " + quote + " after a backslash");
        }
        in.at++;
        return ("\b\f\n\r\t/\\" + quote).charAt(escape);
    }
}
