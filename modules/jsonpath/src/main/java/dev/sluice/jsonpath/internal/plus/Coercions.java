package dev.sluice.jsonpath.internal.plus;

import com.fasterxml.jackson.databind.JsonNode;
import dev.sluice.jsonpath.JsonPathException;
import dev.sluice.jsonpath.Tree.Kind;
import dev.sluice.jsonpath.internal.eval.Evaluation;
import dev.sluice.jsonpath.internal.eval.JsNumbers;
import dev.sluice.jsonpath.internal.eval.Values;
import java.math.BigDecimal;
import java.util.AbstractList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** JavaScript's conversions and comparisons, over the forms that {@link Values} lists. */
final class Coercions {
    /** The longest string that a filter may build. */
    private static final int MAX_TEXT = 4 << 20;

    private Coercions() {}

    static boolean truthy(Object value) {
        if (value instanceof Boolean truth) {
            return truth;
        } else if (value instanceof Number number) {
            return Math.abs(number.doubleValue()) > 0;
        }
        return value instanceof String text ? !text.isEmpty() : !(value instanceof Values.Absent);
    }

    static String typeOf(Object value) {
        if (value instanceof String) {
            return "string";
        } else if (value instanceof Number) {
            return "number";
        } else if (value instanceof Boolean) {
            return "boolean";
        } else if (value instanceof Values.Ref ref && ref.kind() == Kind.FUNCTION) {
            return "function";
        }
        return value == Values.Absent.NOTHING ? "undefined" : "object";
    }

    /** {@code ===} */
    @SuppressWarnings("ReferenceEquality") // Arrays and objects are equal only to themselves.
    static boolean same(Evaluation run, Object a, Object b) {
        if (isPrimitive(a)) {
            return Values.equal(run, a, b);
        } else if (a instanceof Values.Ref x && b instanceof Values.Ref y) {
            // Jackson's nodes are equal by content, where other trees' are by identity.
            return x.value() instanceof JsonNode
                    ? x.value() == y.value()
                    : x.value().equals(y.value());
        }
        return a == b;
    }

    /** {@code ==} */
    static boolean looselyEqual(Evaluation run, Object a, Object b) {
        if (a instanceof String && b instanceof String) {
            return Values.equal(run, a, b);
        } else if (a instanceof Values.Absent || b instanceof Values.Absent) {
            return a instanceof Values.Absent && b instanceof Values.Absent;
        }
        return (isPrimitive(a) || isPrimitive(b)) ? order(run, a, b) == 0 : same(run, a, b);
    }

    /** Below, at or above zero; NaN when the two have no order, which makes every comparison false. */
    static double order(Evaluation run, Object left, Object right) {
        Object a = primitive(run, left);
        Object b = primitive(run, right);
        if (a instanceof String x && b instanceof String y) {
            run.chargeText(Math.min(x.length(), y.length()));
            return x.compareTo(y);
        }
        Number x = a instanceof Number number ? number : Double.valueOf(number(run, a));
        Number y = b instanceof Number number ? number : Double.valueOf(number(run, b));
        return Values.isOrdered(x, y) ? Values.compare(x, y) : Double.NaN;
    }

    private static boolean isPrimitive(Object value) {
        return value instanceof String
                || value instanceof Number
                || value instanceof Boolean
                || value instanceof Values.Absent;
    }

    static Object primitive(Evaluation run, Object value) {
        return isPrimitive(value) ? value : text(run, value);
    }

    static double number(Evaluation run, Object value) {
        if (value instanceof Number number) {
            return number.doubleValue();
        } else if (value instanceof Boolean truth) {
            return truth ? 1 : 0;
        } else if (value instanceof Values.Absent) {
            return value == Values.Absent.NULL ? 0 : Double.NaN;
        }
        String text = text(run, value);
        run.chargeText(text.length());
        return JsNumbers.parse(trim(text));
    }

    static int int32(double number) {
        return (int) (long) (number % 0x1p32);
    }

    static String text(Evaluation run, Object value) {
        if (value instanceof String text) {
            return text;
        } else if (value instanceof Number number) {
            return JsNumbers.text(number instanceof BigDecimal ? Double.valueOf(number.doubleValue()) : number);
        } else if (value instanceof Values.Absent) {
            return value == Values.Absent.NULL ? "null" : "undefined";
        }
        List<?> items = items(run, value);
        if (items == null) {
            return value instanceof Values.Ref ? "[object Object]" : value.toString();
        }
        run.enter(value);
        String joined = join(run, items, ",", false);
        run.leave();
        return joined;
    }

    static String join(Evaluation run, List<?> items, String separator, boolean spellsAbsent) {
        StringBuilder joined = new StringBuilder();
        for (int i = 0; i < items.size(); i++) {
            Object item = items.get(i);
            String text = item instanceof Values.Absent && !spellsAbsent ? "" : text(run, item);
            reserve(run, joined.length(), (long) separator.length() + text.length());
            joined.append(i > 0 ? separator : "").append(text);
        }
        return joined.toString();
    }

    /** The items of an array, each read when it is asked for; null for any other value. */
    static @Nullable List<?> items(Evaluation run, Object value) {
        if (!(value instanceof Values.Ref ref)) {
            return value instanceof List<?> list ? list : null;
        } else if (ref.kind() != Kind.ARRAY) {
            return null;
        }
        int length = run.tree.length(ref.value());
        return new AbstractList<Object>() {
            @Override
            public Object get(int index) {
                return run.read(run.tree.item(ref.value(), index));
            }

            @Override
            public int size() {
                return length;
            }
        };
    }

    /** Pays for adding characters to a string, and refuses one that would be too long. */
    static void reserve(Evaluation run, int length, long added) {
        if (length + added > MAX_TEXT) {
            throw new JsonPathException(
                    "a filter builds a string of more than " + MAX_TEXT + " characters, which is the limit");
        }
        run.chargeText(added);
    }

    static String built(Evaluation run, String text) {
        reserve(run, 0, text.length());
        return text;
    }

    static String trim(String text) {
        return trimStart(trimEnd(text));
    }

    static String trimStart(String text) {
        int start = 0;
        while (start < text.length() && isSpace(text.charAt(start))) {
            start++;
        }
        return text.substring(start);
    }

    static String trimEnd(String text) {
        int end = text.length();
        while (end > 0 && isSpace(text.charAt(end - 1))) {
            end--;
        }
        return text.substring(0, end);
    }

    private static boolean isSpace(char c) {
        return (c >= '\t' && c <= '\r') || c == 0xFEFF || Character.isSpaceChar(c);
    }
}
