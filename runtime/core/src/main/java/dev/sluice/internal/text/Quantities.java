package dev.sluice.internal.text;

import java.math.BigDecimal;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Durations and sizes as people write them: {@code 500ms}, {@code 1.5s}, {@code 7d}, {@code 256MB}, {@code 1MiB}. */
public final class Quantities {
    private record Unit(String name, long size) {}

    private static final Pattern AMOUNT = Pattern.compile("(\\d{1,9}(?:\\.\\d{1,3})?) ?([A-Za-z]+)");
    private static final List<Unit> MILLISECONDS = List.of(
            new Unit("d", 86_400_000),
            new Unit("h", 3_600_000),
            new Unit("m", 60_000),
            new Unit("s", 1000),
            new Unit("ms", 1));
    private static final List<Unit> BYTES = List.of(
            new Unit("GB", 1_000_000_000),
            new Unit("GiB", 1 << 30),
            new Unit("MB", 1_000_000),
            new Unit("MiB", 1 << 20),
            new Unit("KiB", 1 << 10),
            new Unit("kB", 1000),
            new Unit("B", 1));
    /** A century. Longer durations would overflow when counted in nanoseconds. */
    private static final long MAX_MILLISECONDS = 36_525L * 86_400_000;

    private Quantities() {}

    /** A positive duration of up to a century, if {@code text} is one. */
    public static Optional<Duration> parseDuration(String text) {
        return parse(text, MILLISECONDS)
                .filter(millis -> millis <= MAX_MILLISECONDS)
                .map(Duration::ofMillis);
    }

    /** A positive size, if {@code text} is one. */
    public static Optional<Long> parseBytes(String text) {
        return parse(text, BYTES);
    }

    public static String formatDuration(Duration duration) {
        return format(duration.toMillis(), MILLISECONDS);
    }

    public static String formatBytes(long bytes) {
        return format(bytes, BYTES);
    }

    private static Optional<Long> parse(String text, List<Unit> units) {
        Matcher match = AMOUNT.matcher(text);
        if (!match.matches()) {
            return Optional.empty();
        }
        return units.stream()
                .filter(unit -> unit.name().equalsIgnoreCase(match.group(2)))
                .map(unit -> new BigDecimal(match.group(1))
                        .multiply(BigDecimal.valueOf(unit.size()))
                        .longValue())
                .filter(amount -> amount > 0)
                .findFirst();
    }

    private static String format(long amount, List<Unit> units) {
        Unit unit = units.stream()
                .filter(each -> amount % each.size() == 0)
                .findFirst()
                .orElseThrow();
        return amount / unit.size() + " " + unit.name();
    }
}
