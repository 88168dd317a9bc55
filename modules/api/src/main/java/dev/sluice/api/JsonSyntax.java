package dev.sluice.api;

import static java.nio.charset.StandardCharsets.UTF_8;

/**
 * Checks text against RFC 8259 without building anything.
 *
 * <p>Jackson is not used here because checked bytes are forwarded as they are: it lets overlong and surrogate UTF-8
 * through, guesses at other encodings, and words its errors for Java programmers.
 */
final class JsonSyntax {
    private static final int END = -1;

    private final byte[] text;
    private int at;

    private JsonSyntax(byte[] text) {
        this.text = text;
    }

    static void check(byte[] text) {
        JsonSyntax syntax = new JsonSyntax(text);
        syntax.value(0);
        if (syntax.peekToken() != END) {
            throw syntax.expected("nothing after the value");
        }
    }

    static boolean isWhitespace(int b) {
        return b == ' ' || b == '\n' || b == '\r' || b == '\t';
    }

    private void value(int depth) {
        switch (peekToken()) {
            case '{' -> container(depth + 1, '}');
            case '[' -> container(depth + 1, ']');
            case '"' -> string();
            case 't' -> literal("true");
            case 'f' -> literal("false");
            case 'n' -> literal("null");
            case '-', '0', '1', '2', '3', '4', '5', '6', '7', '8', '9' -> number();
            default -> throw expected("a value");
        }
    }

    private void container(int depth, char close) {
        if (depth > Json.MAX_DEPTH) {
            throw error("arrays and objects nest deeper than " + Json.MAX_DEPTH + " levels");
        }
        at++;
        while (peekToken() != close) {
            if (close == '}') {
                memberName();
            }
            value(depth);
            int next = peekToken();
            if (next == ',') {
                int comma = at++;
                if (peekToken() == close) {
                    at = comma;
                    throw error("JSON does not allow a trailing comma");
                }
            } else if (next != close) {
                throw expected("',' or '" + close + "'");
            }
        }
        at++;
    }

    private void memberName() {
        if (peek() != '"') {
            throw expected("a name in double quotes");
        }
        string();
        if (peekToken() != ':') {
            throw expected("':'");
        }
        at++;
    }

    private void string() {
        int start = at++;
        while (true) {
            skipPlainCharacters();
            int b = peek();
            if (b == '"') {
                at++;
                return;
            } else if (b == '\\') {
                escape();
            } else if (b >= 0x80) {
                at += characterLength();
            } else if (b == END) {
                at = start;
                throw error("a string is never closed");
            } else {
                throw error((b == '\n' || b == '\r' ? "a line break" : "a control character")
                        + " in a string must be escaped");
            }
        }
    }

    private void skipPlainCharacters() {
        int next = at;
        while (next < text.length && text[next] >= ' ' && text[next] != '"' && text[next] != '\\') {
            next++;
        }
        at = next;
    }

    private void escape() {
        at++;
        if (peek() == 'u') {
            for (int digit = 0; digit < 4; digit++) {
                at++;
                if (Character.digit(peek(), 16) < 0) {
                    throw expected("four hexadecimal digits after \\u");
                }
            }
        } else if ("\"\\/bfnrt".indexOf(peek()) < 0) {
            throw expected("one of \" \\ / b f n r t u after a backslash");
        }
        at++;
    }

    /** The length of the multi-byte character here, by the table of well-formed sequences in RFC 3629. */
    private int characterLength() {
        int lead = peek();
        int length = lead < 0xC2 || lead > 0xF4 ? 0 : lead < 0xE0 ? 2 : lead < 0xF0 ? 3 : 4;
        int low = lead == 0xE0 ? 0xA0 : lead == 0xF0 ? 0x90 : 0x80;
        int high = lead == 0xED ? 0x9F : lead == 0xF4 ? 0x8F : 0xBF;
        boolean valid = length > 0 && at + length <= text.length;
        for (int i = 1; valid && i < length; i++) {
            int b = text[at + i] & 0xFF;
            valid = i == 1 ? b >= low && b <= high : b >= 0x80 && b <= 0xBF;
        }
        if (!valid) {
            throw error("byte 0x%02X is not valid UTF-8".formatted(lead));
        }
        return length;
    }

    private void number() {
        if (peek() == '-') {
            at++;
        }
        int first = at;
        digits();
        if (text[first] == '0' && at > first + 1) {
            at = first;
            throw error("a number may not have a leading zero");
        }
        if (peek() == '.') {
            at++;
            digits();
        }
        if (peek() == 'e' || peek() == 'E') {
            at++;
            if (peek() == '+' || peek() == '-') {
                at++;
            }
            digits();
        }
    }

    private void digits() {
        int first = at;
        while (peek() >= '0' && peek() <= '9') {
            at++;
        }
        if (at == first) {
            throw expected("a digit");
        }
    }

    private void literal(String word) {
        for (int i = 0; i < word.length(); i++) {
            if (at + i == text.length || text[at + i] != word.charAt(i)) {
                throw expected("a value");
            }
        }
        at += word.length();
    }

    private int peek() {
        return at < text.length ? text[at] & 0xFF : END;
    }

    private int peekToken() {
        while (isWhitespace(peek())) {
            at++;
        }
        return peek();
    }

    private JsonSyntaxException expected(String what) {
        int next = at + 1 < text.length ? text[at + 1] : END;
        if (peek() == '#' || (peek() == '/' && (next == '/' || next == '*'))) {
            return error("JSON does not allow comments");
        }
        return error("expected " + what + " but found " + found());
    }

    private String found() {
        int b = peek();
        if (b == END) {
            return "the end of the text";
        } else if (b == '\'') {
            return "a single quote";
        } else if (b >= 0x80) {
            int character = new String(text, at, characterLength(), UTF_8).codePointAt(0);
            return Character.isLetter(character) || (character >= '‘' && character <= '„')
                    ? "'" + Character.toString(character) + "'"
                    : "U+%04X".formatted(character);
        } else if (b < ' ' || b == 0x7F) {
            return "U+%04X".formatted(b);
        }
        int end = at + 1;
        while (Character.isLetter(b) && end < Math.min(text.length, at + 20) && Character.isLetter(text[end])) {
            end++;
        }
        return "'" + new String(text, at, end - at, UTF_8) + "'";
    }

    private JsonSyntaxException error(String problem) {
        int line = 1;
        int column = 1;
        for (int i = 0; i < at; i++) {
            if (text[i] == '\n') {
                line++;
                column = 1;
            } else if ((text[i] & 0xC0) != 0x80) {
                column++;
            }
        }
        return new JsonSyntaxException(problem, line, column);
    }
}
