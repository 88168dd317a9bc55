package dev.sluice.internal.cases;

import com.fasterxml.jackson.databind.JsonNode;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.Comparator;
import java.util.Optional;
import java.util.Random;
import java.util.stream.Stream;

/** Makes numbers within a schema's bounds: on them, near zero, and in between. */
final class NumberSamples {
    private static final BigDecimal MAX_SAFE_INTEGER = BigDecimal.valueOf((1L << 53) - 1);
    private static final BigDecimal FINE_STEP = new BigDecimal("0.001");

    private NumberSamples() {}

    /** Counts in steps, so that bounds and multiples come out exact. */
    static JsonNode of(JsonNode schema, boolean isWhole, Random random, Bias bias) {
        BigDecimal step = decimal(schema, "multipleOf").orElse(isWhole ? BigDecimal.ONE : FINE_STEP);
        boolean isContinuous = !schema.has("multipleOf") && !isWhole;
        Optional<BigDecimal> lower = Stream.of(
                        decimal(schema, "minimum")
                                .map(bound -> isContinuous ? bound : steps(bound, step, RoundingMode.CEILING)),
                        decimal(schema, "exclusiveMinimum")
                                .map(bound ->
                                        steps(bound, step, RoundingMode.FLOOR).add(step)))
                .flatMap(Optional::stream)
                .max(Comparator.naturalOrder());
        Optional<BigDecimal> upper = Stream.of(
                        decimal(schema, "maximum")
                                .map(bound -> isContinuous ? bound : steps(bound, step, RoundingMode.FLOOR)),
                        decimal(schema, "exclusiveMaximum")
                                .map(bound ->
                                        steps(bound, step, RoundingMode.CEILING).subtract(step)))
                .flatMap(Optional::stream)
                .min(Comparator.naturalOrder());
        BigDecimal far = steps(MAX_SAFE_INTEGER, step, RoundingMode.FLOOR);
        BigDecimal least = lower.orElse(far.negate());
        BigDecimal most = upper.orElse(far);
        BigDecimal chosen = switch (bias.pick(7, random)) {
            case 0 -> least;
            case 1 -> most;
            case 2 -> BigDecimal.ZERO;
            case 3 -> step.multiply(BigDecimal.valueOf(random.nextInt(-3, 4)));
            case 4 -> steps(BigDecimal.valueOf(random.nextInt(-100, 1000)), step, RoundingMode.FLOOR);
            default ->
                steps(
                        least.add(most.subtract(least).multiply(BigDecimal.valueOf(random.nextDouble()))),
                        step,
                        RoundingMode.FLOOR);
        };
        return Shrinker.numberNode(chosen.min(most).max(least));
    }

    private static Optional<BigDecimal> decimal(JsonNode schema, String keyword) {
        return Optional.of(schema.path(keyword))
                .filter(value -> value.isNumber() && Double.isFinite(value.doubleValue()))
                .map(JsonNode::decimalValue)
                .filter(value -> value.signum() > 0 || !keyword.equals("multipleOf"));
    }

    private static BigDecimal steps(BigDecimal value, BigDecimal step, RoundingMode rounding) {
        return value.divide(step, 0, rounding).multiply(step);
    }
}
