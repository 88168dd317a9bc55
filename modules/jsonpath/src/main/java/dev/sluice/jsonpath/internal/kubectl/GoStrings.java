package dev.sluice.jsonpath.internal.kubectl;

import dev.sluice.jsonpath.internal.eval.Cursor;

/** Quoted strings with Go's escapes. */
final class GoStrings {
    private GoStrings() {}

    static String read(Cursor in) {
        int start = in.at;
        char quote = in.next();
        StringBuilder string = new StringBuilder();
        while (!in.atEnd()) {
            char c = in.next();
            if (c == quote) {
                return string.toString();
            }
            string.appendCodePoint(c == '\\' && !in.atEnd() ? escaped(in) : c);
        }
        throw in.errorAt(start, "a string is never closed");
    }

    private static int escaped(Cursor in) {
        int start = in.at - 1;
        char letter = in.next();
        int simple = "abfnrtv\\'\"".indexOf(letter);
        int character = switch (letter) {
            case 'x' -> in.hex(2);
            case 'u' -> in.hex(4);
            case 'U' -> in.hex(8);
            case '0', '1', '2', '3' -> octal(in, letter - '0');
            default -> simple < 0 ? -1 : "\007\b\f\n\r\t\013\\'\"".charAt(simple);
        };
        if (!Character.isValidCodePoint(character)) {
            throw in.errorAt(start, "this is not an escape; write \\\\ for a backslash");
        }
        return character;
    }

    private static int octal(Cursor in, int first) {
        int value = first;
        for (int i = 0; i < 2; i++) {
            if (!in.seesOneOf("01234567")) {
                throw in.expected("an octal digit");
            }
            value = value * 8 + in.next() - '0';
        }
        return value;
    }
}
