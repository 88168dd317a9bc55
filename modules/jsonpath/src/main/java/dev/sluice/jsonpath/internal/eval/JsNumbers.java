package dev.sluice.jsonpath.internal.eval;

import com.fasterxml.jackson.core.io.NumberOutput;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.math.RoundingMode;
import java.util.regex.Pattern;

/** Numbers to and from text, as JavaScript has them. */
public final class JsNumbers {
    private static final Pattern DECIMAL =
            Pattern.compile("[-+]?(Infinity|(\\d++\\.?+\\d*+|\\.\\d++)([eE][-+]?\\d++)?)");
    private static final Pattern PREFIXED = Pattern.compile("(?i)0(x[0-9a-f]{1,256}|o[0-7]{1,256}|b[01]{1,256})");

    private JsNumbers() {}

    /** NaN if the text, which has been trimmed, is not a number. */
    public static double parse(String text) {
        if (text.isEmpty()) {
            return 0;
        } else if (DECIMAL.matcher(text).matches()) {
            return Double.parseDouble(text);
        } else if (!PREFIXED.matcher(text).matches()) {
            return Double.NaN;
        }
        char prefix = Character.toLowerCase(text.charAt(1));
        return new BigInteger(text.substring(2), prefix == 'x' ? 16 : prefix == 'o' ? 8 : 2).doubleValue();
    }

    /** Every digit of an exact number, and the shortest form of a double. */
    public static String text(Number number) {
        if (number instanceof BigDecimal exact) {
            return exact.scale() >= -20 && exact.scale() <= 100 ? exact.toPlainString() : exact.toString();
        } else if (!(number instanceof Double value) || !Double.isFinite(value)) {
            return number.toString();
        }
        // Before Java 19, the JDK's own digits are not always the fewest that will do.
        BigDecimal decimal = new BigDecimal(NumberOutput.toString(number.doubleValue(), true)).stripTrailingZeros();
        int exponent = decimal.precision() - decimal.scale() - 1;
        return exponent > -7 && exponent < 21
                ? decimal.toPlainString()
                : decimal.movePointLeft(exponent).stripTrailingZeros().toPlainString()
                        + (exponent < 0 ? "e" : "e+")
                        + exponent;
    }

    public static String fixed(double value, int digits) {
        if (Double.isNaN(value) || Math.abs(value) >= 1e21) {
            return text(value);
        }
        BigDecimal rounded = new BigDecimal(Math.abs(value)).setScale(clamp(digits, 0, 100), RoundingMode.HALF_UP);
        return (value < 0 ? "-" : "") + rounded.toPlainString();
    }

    public static int clamp(long value, int least, int most) {
        return (int) Math.min(most, Math.max(value, least));
    }
}
