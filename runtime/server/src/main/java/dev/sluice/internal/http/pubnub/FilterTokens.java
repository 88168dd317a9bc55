package dev.sluice.internal.http.pubnub;

import dev.sluice.internal.http.ApiError;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The text of a {@code filter-expr}, read a token at a time. */
final class FilterTokens {
    private static final Pattern NUMBER = Pattern.compile("\\d{1,40}(\\.\\d{1,40})?([eE][+-]?\\d{1,4})?(?![\\w.])");
    private static final Pattern NAME = Pattern.compile("[\\p{L}_$][\\p{L}\\p{N}_$]*");
    private static final Pattern SYMBOL = Pattern.compile("&&|\\|\\||[=!<>]=|[-+*/%&|^~!<>()\\[\\].]");

    private final String text;
    private int at;

    FilterTokens(String text) {
        this.text = text;
    }

    /** Takes the next token if it is one of these symbols or words, and says which. Words may be in any case. */
    @Nullable
    String take(String... choices) {
        String next = peek(SYMBOL);
        next = next == null ? peek(NAME) : next;
        for (String choice : choices) {
            if (choice.equalsIgnoreCase(next)) {
                at += choice.length();
                return choice;
            }
        }
        return null;
    }

    void expect(String symbol) {
        if (take(symbol) == null) {
            throw error("expected " + symbol);
        }
    }

    @Nullable
    String number() {
        return consume(NUMBER);
    }

    @Nullable
    String name() {
        return consume(NAME);
    }

    /** Text in single or double quotes, where a backslash stands for the character after it. */
    @Nullable
    String string() {
        if (isAtEnd() || (text.charAt(at) != '\'' && text.charAt(at) != '"')) {
            return null;
        }
        StringBuilder value = new StringBuilder();
        for (int i = at + 1; i < text.length(); i++) {
            char c = text.charAt(i);
            if (c == text.charAt(at)) {
                at = i + 1;
                return value.toString();
            }
            value.append(c == '\\' && i + 1 < text.length() ? text.charAt(++i) : c);
        }
        throw error("this quote is never closed");
    }

    boolean isAtEnd() {
        while (at < text.length() && Character.isWhitespace(text.charAt(at))) {
            at++;
        }
        return at == text.length();
    }

    ApiError error(String problem) {
        String place = isAtEnd() ? "at its end" : "at character " + (at + 1);
        return ApiError.badRequest("filter-expr is not valid " + place + ": " + problem);
    }

    private @Nullable String consume(Pattern token) {
        String found = peek(token);
        at += found == null ? 0 : found.length();
        return found;
    }

    private @Nullable String peek(Pattern token) {
        if (isAtEnd()) {
            return null;
        }
        Matcher matcher = token.matcher(text).region(at, text.length());
        return matcher.lookingAt() ? matcher.group() : null;
    }
}
