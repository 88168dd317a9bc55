package dev.sluice.internal.standard.jwt;

import dev.sluice.api.Argument;
import dev.sluice.api.ScriptValue;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A number of seconds, or text such as "90m" and "2 days". As in jsonwebtoken, text with no unit is milliseconds. */
final class Timespans {
    private static final Pattern SPAN = Pattern.compile("(?i)(-?\\d{0,15}\\.?\\d{1,15}) *([a-z]*)");
    private static final Map<String, Double> SECONDS = Map.of(
            "|ms|msecs?|milliseconds?", 0.001,
            "s|secs?|seconds?", 1.0,
            "m|mins?|minutes?", 60.0,
            "h|hrs?|hours?", 3600.0,
            "d|days?", 86_400.0,
            "w|weeks?", 604_800.0,
            "y|yrs?|years?", 31_557_600.0);

    private Timespans() {}

    static long after(double start, Argument span) {
        if (span.value().kind() == ScriptValue.Kind.NUMBER && span.asNumber() % 1 == 0) {
            return (long) Math.floor(start + span.asNumber());
        }
        Matcher parts = SPAN.matcher(span.value().kind() == ScriptValue.Kind.STRING ? span.asString() : "");
        for (Map.Entry<String, Double> unit : SECONDS.entrySet()) {
            if (parts.matches() && parts.group(2).toLowerCase(Locale.ROOT).matches(unit.getKey())) {
                return (long) Math.floor(start + Double.parseDouble(parts.group(1)) * unit.getValue());
            }
        }
        throw span.invalid("a whole number of seconds, or a span such as '90m' or '2 days'");
    }
}
