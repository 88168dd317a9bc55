package dev.sluice.internal.http.pubnub;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.DecimalNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Locale;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** What the operators of a {@code filter-expr} do. None of them fails: what makes no sense does not match. */
final class FilterOperators {
    private static final Pattern NUMERIC = Pattern.compile("-?\\d{1,40}(\\.\\d{1,40})?([eE][+-]?\\d{1,4})?");
    private static final MathContext PRECISION = MathContext.DECIMAL128;

    private FilterOperators() {}

    static boolean compare(String operator, JsonNode left, JsonNode right) {
        if (operator.equals("CONTAINS") && left.isArray()) {
            return left.valueStream().anyMatch(item -> compare("==", item, right));
        } else if (!isComparable(left) || !isComparable(right)) {
            return false;
        } else if (operator.equals("CONTAINS")) {
            return contains(left.asText(), right.asText());
        } else if (operator.equals("LIKE")) {
            return isLike(left.asText().toLowerCase(Locale.ROOT), right.asText().toLowerCase(Locale.ROOT));
        }
        Integer order = order(left, right);
        if (order == null) {
            return operator.equals("!=");
        }
        return switch (operator) {
            case "==" -> order == 0;
            case "!=" -> order != 0;
            case "<" -> order < 0;
            case "<=" -> order <= 0;
            case ">" -> order > 0;
            default -> order >= 0;
        };
    }

    /** Missing unless both sides are numbers and there is an answer. */
    static JsonNode calculate(String operator, JsonNode left, JsonNode right) {
        BigDecimal a = number(left);
        BigDecimal b = number(right);
        if (a == null || b == null) {
            return MissingNode.getInstance();
        }
        try {
            return DecimalNode.valueOf(
                    switch (operator) {
                        case "+" -> a.add(b, PRECISION);
                        case "-" -> a.subtract(b, PRECISION);
                        case "*" -> a.multiply(b, PRECISION);
                        case "/" -> a.divide(b, PRECISION);
                        case "%" -> a.remainder(b, PRECISION);
                        case "&" -> BigDecimal.valueOf(a.longValueExact() & b.longValueExact());
                        case "|" -> BigDecimal.valueOf(a.longValueExact() | b.longValueExact());
                        default -> BigDecimal.valueOf(a.longValueExact() ^ b.longValueExact());
                    });
        } catch (ArithmeticException e) {
            return MissingNode.getInstance();
        }
    }

    private static boolean isComparable(JsonNode value) {
        return value.isTextual() || value.isNumber() || value.isBoolean();
    }

    /** Beside a number, a string is read as one. Null if it cannot be. */
    private static @Nullable Integer order(JsonNode left, JsonNode right) {
        if (!left.isNumber() && !right.isNumber()) {
            return left.asText().compareTo(right.asText());
        }
        BigDecimal a = number(left);
        BigDecimal b = number(right);
        return a == null || b == null ? null : a.compareTo(b);
    }

    private static @Nullable BigDecimal number(JsonNode value) {
        if (value.isNumber()) {
            return value.decimalValue();
        }
        return value.isTextual() && NUMERIC.matcher(value.asText()).matches() ? new BigDecimal(value.asText()) : null;
    }

    private static boolean isLike(String text, String pattern) {
        boolean anyStart = pattern.startsWith("*");
        String rest = anyStart ? pattern.substring(1) : pattern;
        boolean anyEnd = rest.endsWith("*");
        String fixed = anyEnd ? rest.substring(0, rest.length() - 1) : rest;
        if (anyStart) {
            return anyEnd ? contains(text, fixed) : text.endsWith(fixed);
        }
        return anyEnd ? text.startsWith(fixed) : text.equals(fixed);
    }

    /** Knuth-Morris-Pratt. Both strings may come from a message, and {@link String#contains} can be quadratic. */
    private static boolean contains(String text, String part) {
        if (part.length() > text.length()) {
            return false;
        }
        int[] fallback = new int[part.length() + 1];
        for (int i = 1; i < part.length(); i++) {
            fallback[i + 1] = extend(fallback[i], part.charAt(i), part, fallback);
        }
        int matched = 0;
        for (int i = 0; i < text.length() && matched < part.length(); i++) {
            matched = extend(matched, text.charAt(i), part, fallback);
        }
        return matched == part.length();
    }

    private static int extend(int matched, char next, String part, int[] fallback) {
        int length = matched;
        while (length > 0 && part.charAt(length) != next) {
            length = fallback[length];
        }
        return part.charAt(length) == next ? length + 1 : 0;
    }
}
