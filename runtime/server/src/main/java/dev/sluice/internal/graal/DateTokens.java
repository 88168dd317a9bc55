package dev.sluice.internal.graal;

/** The text of a date, as numbers, words and signs. */
final class DateTokens {
    /** Later digits of a number are ignored. */
    private static final int SIGNIFICANT_DIGITS = 9;

    private final String text;
    private int at;

    DateTokens(String text) {
        int end = text.indexOf('\0');
        this.text = end < 0 ? text : text.substring(0, end);
    }

    boolean atEnd() {
        return at == text.length();
    }

    private char peek() {
        return atEnd() ? '\0' : text.charAt(at);
    }

    boolean sees(char sign) {
        return peek() == sign;
    }

    boolean take(char sign) {
        boolean found = sees(sign);
        at += found ? 1 : 0;
        return found;
    }

    boolean seesSign() {
        return sees('+') || sees('-');
    }

    /** 1 for a plus and -1 for a minus. */
    int sign() {
        return text.charAt(at++) == '-' ? -1 : 1;
    }

    /** How many digits come next. */
    int digits() {
        int end = at;
        while (end < text.length() && text.charAt(end) >= '0' && text.charAt(end) <= '9') {
            end++;
        }
        return end - at;
    }

    int number() {
        int value = 0;
        int significant = 0;
        for (int end = at + digits(); at < end; at++) {
            if ((value > 0 || peek() != '0') && significant++ < SIGNIFICANT_DIGITS) {
                value = value * 10 + peek() - '0';
            }
        }
        return value;
    }

    /** Takes a number of two digits if it is within the bounds. Otherwise -1. */
    int twoDigits(int least, int most) {
        int start = at;
        int value = digits() == 2 ? number() : -1;
        if (value < least || value > most) {
            at = start;
            return -1;
        }
        return value;
    }

    /** Reads the digits after a point. */
    int milliseconds() {
        int length = Math.min(digits(), SIGNIFICANT_DIGITS);
        return (int) (number() * 1000L / Math.powExact(10L, length));
    }

    boolean seesWord() {
        return isLetter(peek());
    }

    /** Whether the next word is this letter alone, in either case. */
    boolean seesLetter(char lowerCase) {
        return (peek() | ' ') == lowerCase && (at + 1 == text.length() || !isLetter(text.charAt(at + 1)));
    }

    /** With its ASCII letters in lower case. */
    String word() {
        StringBuilder word = new StringBuilder();
        for (; seesWord(); at++) {
            word.append(peek() <= 'Z' ? (char) (peek() | ' ') : peek());
        }
        return word.toString();
    }

    boolean seesBlank() {
        return isBlank(peek()) || "\n\r\u2028\u2029".indexOf(peek()) >= 0;
    }

    /** Passes one character, or all of a remark in parentheses. */
    void skip() {
        int open = 0;
        do {
            open += sees('(') ? 1 : sees(')') ? -1 : 0;
            at++;
        } while (open > 0 && !atEnd());
    }

    private static boolean isLetter(char c) {
        return c >= 'A' && !isBlank(c);
    }

    private static boolean isBlank(char c) {
        return "\t\013\f\uFEFF".indexOf(c) >= 0 || Character.getType(c) == Character.SPACE_SEPARATOR;
    }
}
