package dev.sluice.jsonpath.internal.eval;

import dev.sluice.jsonpath.Tree.Kind;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.Map;

/**
 * What expressions work on, and how RFC 9535 compares it. A value is a String, a Number, a Boolean, an {@link Absent}
 * or a {@link Ref}; in JSONPath Plus also a List of values or a {@link Regex}.
 */
public final class Values {
    public enum Absent {
        NULL,
        /** No value at all: RFC 9535's Nothing and JavaScript's undefined. */
        NOTHING
    }

    /** A value that stays in the document. */
    public record Ref(Object value, Kind kind) {}

    private Values() {}

    public static boolean equal(Evaluation run, Object left, Object right) {
        if (left instanceof Number a) {
            return right instanceof Number b && isOrdered(a, b) && compare(a, b) == 0;
        } else if (left instanceof Ref a) {
            return right instanceof Ref b && a.kind == b.kind && equalContents(run, a.value, b.value, a.kind);
        } else if (left instanceof String a && right instanceof String b && a.length() == b.length()) {
            run.chargeText(a.length());
        }
        return left.equals(right);
    }

    static boolean less(Evaluation run, Object left, Object right) {
        if (left instanceof Number a) {
            return right instanceof Number b && isOrdered(a, b) && compare(a, b) < 0;
        } else if (left instanceof String a && right instanceof String b) {
            run.chargeText(Math.min(a.length(), b.length()));
            return compareCodePoints(a, b) < 0;
        }
        return false;
    }

    /** False if either is NaN. */
    public static boolean isOrdered(Number a, Number b) {
        return !(a instanceof Double x && x.isNaN()) && !(b instanceof Double y && y.isNaN());
    }

    /** Exact, unless one side is a double: that has been rounded already, so the other is rounded to meet it. */
    public static int compare(Number a, Number b) {
        if (a instanceof Double || b instanceof Double) {
            double x = a.doubleValue();
            double y = b.doubleValue();
            return x == y ? 0 : Double.compare(x, y);
        } else if (fitsLong(a) && fitsLong(b)) {
            return Long.compare(a.longValue(), b.longValue());
        }
        return decimal(a).compareTo(decimal(b));
    }

    /** The exact value of a number written in decimal; the nearest double if it is absurdly long or large. */
    public static Number parseNumber(String text) {
        boolean small = text.length() <= 18;
        for (int i = text.startsWith("-") ? 1 : 0; small && i < text.length(); i++) {
            small = Cursor.isDigit(text.charAt(i));
        }
        if (small) {
            return Long.valueOf(text);
        }
        try {
            // Exact conversion takes quadratic time.
            return text.length() <= 1000 ? new BigDecimal(text) : Double.valueOf(text);
        } catch (NumberFormatException exponentTooLarge) {
            return Double.valueOf(text);
        }
    }

    private static boolean fitsLong(Number number) {
        return number instanceof Integer || number instanceof Long || number instanceof Short;
    }

    private static BigDecimal decimal(Number number) {
        if (number instanceof BigDecimal decimal) {
            return decimal;
        }
        return number instanceof BigInteger big ? new BigDecimal(big) : BigDecimal.valueOf(number.longValue());
    }

    private static int compareCodePoints(String a, String b) {
        for (int i = 0; i < a.length() && i < b.length(); i++) {
            if (a.charAt(i) != b.charAt(i)) {
                return Integer.compare(a.codePointAt(i), b.codePointAt(i));
            }
        }
        return Integer.compare(a.length(), b.length());
    }

    private static boolean equalContents(Evaluation run, Object a, Object b, Kind kind) {
        if (kind != Kind.ARRAY && kind != Kind.OBJECT) {
            return a.equals(b);
        }
        run.enter(a);
        boolean equal = kind == Kind.ARRAY ? equalItems(run, a, b) : equalMembers(run, a, b);
        run.leave();
        return equal;
    }

    private static boolean equalItems(Evaluation run, Object a, Object b) {
        int length = run.tree.length(a);
        boolean equal = length == run.tree.length(b);
        for (int i = 0; equal && i < length; i++) {
            run.charge(1);
            equal = equal(run, run.read(run.tree.item(a, i)), run.read(run.tree.item(b, i)));
        }
        return equal;
    }

    private static boolean equalMembers(Evaluation run, Object a, Object b) {
        int count = 0;
        for (var members = run.tree.members(a); members.hasNext(); count++) {
            run.charge(1);
            Map.Entry<String, Object> member = members.next();
            Object other = run.tree.member(b, member.getKey());
            if (other == null || !equal(run, run.read(member.getValue()), run.read(other))) {
                return false;
            }
        }
        return count == memberCount(run, b);
    }

    public static int memberCount(Evaluation run, Object object) {
        int count = 0;
        for (var members = run.tree.members(object); members.hasNext(); members.next()) {
            count++;
        }
        run.charge(count);
        return count;
    }
}
