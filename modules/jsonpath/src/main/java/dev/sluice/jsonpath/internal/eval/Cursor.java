package dev.sluice.jsonpath.internal.eval;

import dev.sluice.jsonpath.JsonPathSyntaxException;
import java.util.function.IntPredicate;

/** A position in the text being parsed, with the limits that keep any text from exhausting the stack. */
public final class Cursor {
    public static final int END = -1;

    private static final int MAX_LENGTH = 65_536;
    private static final int MAX_NESTING = 64;

    /** Evaluation takes a few stack frames for each segment, and for each operator in a row. */
    private static final int MAX_PARTS = 1024;

    public final String text;
    public int at;

    private int nesting;
    private int parts;

    public Cursor(String text) {
        this.text = text;
        if (text.length() > MAX_LENGTH) {
            throw errorAt(MAX_LENGTH, "the text is longer than " + MAX_LENGTH + " characters");
        }
    }

    public static boolean isDigit(int c) {
        return c >= '0' && c <= '9';
    }

    public static boolean isBlank(int c) {
        return c == ' ' || c == '\t' || c == '\n' || c == '\r';
    }

    public int peek() {
        return peek(0);
    }

    public int peek(int ahead) {
        return at + ahead < text.length() ? text.charAt(at + ahead) : END;
    }

    public boolean atEnd() {
        return at >= text.length();
    }

    public char next() {
        return text.charAt(at++);
    }

    public boolean sees(String word) {
        return text.startsWith(word, at);
    }

    public boolean seesOneOf(String characters) {
        return !atEnd() && characters.indexOf(peek()) >= 0;
    }

    public boolean take(String word) {
        boolean found = sees(word);
        if (found) {
            at += word.length();
        }
        return found;
    }

    /** Skips blanks, then takes the word if it is next. */
    public boolean takeToken(String word) {
        skipBlanks();
        return take(word);
    }

    public String takeWhile(IntPredicate wanted) {
        int start = at;
        while (!atEnd() && wanted.test(peek())) {
            at++;
        }
        return text.substring(start, at);
    }

    public void expectToken(String word) {
        if (!takeToken(word)) {
            throw expected("'" + word + "'");
        }
    }

    public void skipBlanks() {
        while (isBlank(peek())) {
            at++;
        }
    }

    /** Reads one or more digits. */
    public void digits() {
        if (!isDigit(peek())) {
            throw expected("a digit");
        }
        while (isDigit(peek())) {
            at++;
        }
    }

    /** Reads the exponent of a number, if there is one. */
    public void exponent() {
        if (take("e") || take("E")) {
            if (seesOneOf("+-")) {
                at++;
            }
            digits();
        }
    }

    /** Reads exactly that many hexadecimal digits. */
    public int hex(int digits) {
        int value = 0;
        for (int i = 0; i < digits; i++, at++) {
            int digit = peek() < 0x80 ? Character.digit(peek(), 16) : -1;
            if (digit < 0) {
                throw expected("a hexadecimal digit");
            }
            value = value * 16 + digit;
        }
        return value;
    }

    /** Reads a string in either kind of quotes with JavaScript's escapes, which cover Go's usual ones. */
    public String scriptString() {
        int start = at;
        char quote = next();
        StringBuilder string = new StringBuilder();
        while (!atEnd()) {
            char c = next();
            if (c == quote) {
                return string.toString();
            } else if (c != '\\' || atEnd()) {
                string.append(c);
            } else if (take("u")) {
                string.append((char) hex(4));
            } else if (take("x")) {
                string.append((char) hex(2));
            } else {
                char escaped = next();
                int control = "bfnrtv".indexOf(escaped);
                string.append(control < 0 ? escaped : "\b\f\n\r\t\013".charAt(control));
            }
        }
        throw errorAt(start, "a string is never closed");
    }

    public void enter() {
        if (++nesting > MAX_NESTING) {
            throw error("the text nests deeper than " + MAX_NESTING + " levels");
        }
    }

    public void leave() {
        nesting--;
    }

    public void countPart() {
        if (++parts > MAX_PARTS) {
            throw error("the text has more than " + MAX_PARTS + " segments and operators");
        }
    }

    public JsonPathSyntaxException expected(String what) {
        String found;
        if (atEnd()) {
            found = "the end";
        } else if (peek() == ' ') {
            found = "a space";
        } else if (Character.isISOControl(peek())) {
            found = "U+%04X".formatted(peek());
        } else {
            found = peek() == '\'' ? "a quote" : "'" + Character.toString(text.codePointAt(at)) + "'";
        }
        return error("expected " + what + " but found " + found);
    }

    public JsonPathSyntaxException error(String problem) {
        return errorAt(at, problem);
    }

    public JsonPathSyntaxException errorAt(int offset, String problem) {
        return new JsonPathSyntaxException(problem, text, Math.min(offset, text.length()));
    }
}
