package dev.sluice.internal.standard.support;

import dev.sluice.api.Argument;
import dev.sluice.api.ScriptValue;
import java.util.regex.Pattern;

/** Numbers as functions pass them: often straight from a query string or a form. */
public final class Numbers {
    private static final Pattern DECIMAL = Pattern.compile("\\s*+[-+]?(\\d++\\.?\\d*+|\\.\\d++)([eE][-+]?\\d++)?\\s*+");

    private Numbers() {}

    /** The number that a value is or, as a string, spells. Otherwise NaN. */
    public static double of(ScriptValue value) {
        return switch (value.kind()) {
            case NUMBER -> value.asNumber();
            case STRING ->
                DECIMAL.matcher(value.asString()).matches() ? Double.parseDouble(value.asString()) : Double.NaN;
            default -> Double.NaN;
        };
    }

    public static double finite(Argument argument) {
        double number = of(argument.value());
        if (!Double.isFinite(number)) {
            throw argument.invalid("a finite number");
        }
        return number;
    }
}
