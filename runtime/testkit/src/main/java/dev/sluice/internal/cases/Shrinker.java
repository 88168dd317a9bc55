package dev.sluice.internal.cases;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.math.RoundingMode;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Offers simpler forms of a JSON value, boldest first. Each is strictly simpler, so following them ends. */
final class Shrinker {
    private static final JsonNodeFactory NODES = JsonNodeFactory.instance;

    private Shrinker() {}

    /** The value itself is never changed. */
    static Stream<JsonNode> simpler(JsonNode value) {
        return switch (value) {
            case ObjectNode object -> simplerObjects(object);
            case ArrayNode array -> simplerArrays(array);
            default -> {
                if (value.isTextual()) {
                    yield simplerTexts(value.textValue()).map(NODES::textNode);
                } else if (value.isNumber()) {
                    yield simplerNumbers(value.decimalValue()).map(Shrinker::numberNode);
                }
                yield value.booleanValue() ? Stream.of(NODES.booleanNode(false)) : Stream.empty();
            }
        };
    }

    /** Written as a person would: no exponent on a whole number, and no zeros after a fraction. */
    static JsonNode numberNode(BigDecimal number) {
        BigDecimal plain = number.stripTrailingZeros();
        return plain.scale() <= 0 ? NODES.numberNode(plain.toBigInteger()) : NODES.numberNode(plain);
    }

    private static Stream<JsonNode> simplerObjects(ObjectNode object) {
        List<String> names = object.properties().stream().map(Map.Entry::getKey).toList();
        return Stream.concat(
                names.stream().map(name -> object.deepCopy().<JsonNode>without(name)),
                names.stream()
                        .flatMap(name -> simpler(object.path(name))
                                .map(member -> object.deepCopy().<JsonNode>set(name, member))));
    }

    private static Stream<JsonNode> simplerArrays(ArrayNode array) {
        Stream<JsonNode> shorter = cuts(array.size()).map(cut -> {
            ArrayNode kept = NODES.arrayNode();
            cut.kept(array.size()).forEach(i -> kept.add(array.path(i)));
            return kept;
        });
        return Stream.concat(
                shorter,
                IntStream.range(0, array.size())
                        .boxed()
                        .flatMap(i -> simpler(array.path(i)).map(item -> {
                            ArrayNode changed = NODES.arrayNode().addAll(array);
                            changed.set(i, item);
                            return changed;
                        })));
    }

    private static Stream<String> simplerTexts(String text) {
        int[] points = text.codePoints().toArray();
        return Stream.concat(
                cuts(points.length)
                        .map(cut -> cut.kept(points.length)
                                .mapToObj(i -> Character.toString(points[i]))
                                .collect(Collectors.joining())),
                Stream.of("a".repeat(points.length)).filter(plain -> !plain.equals(text)));
    }

    /** Zero, and then ever nearer to the number itself, which finds a threshold in few steps. */
    private static Stream<BigDecimal> simplerNumbers(BigDecimal number) {
        BigInteger whole = number.setScale(0, RoundingMode.DOWN).toBigInteger();
        Stream<BigDecimal> nearer = Stream.iterate(whole, gap -> gap.signum() != 0, gap -> gap.divide(BigInteger.TWO))
                .map(gap -> new BigDecimal(whole.subtract(gap)));
        Stream<BigDecimal> small = Stream.of(0, 1, 10, 100, 1_000, 10_000, 1_000_000)
                .map(size -> BigDecimal.valueOf((long) size * number.signum()));
        return Stream.of(small, Stream.of(new BigDecimal(whole)), nearer)
                .flatMap(Function.identity())
                .filter(candidate -> candidate.abs().compareTo(number.abs()) < 0);
    }

    private record Cut(int from, int length) {
        IntStream kept(int size) {
            return IntStream.range(0, size).filter(i -> i < from || i >= from + length);
        }
    }

    /** The whole, then halves, then quarters, down to single items. */
    private static Stream<Cut> cuts(int size) {
        return Stream.iterate(size, length -> length > 0, length -> length / 2)
                .flatMap(length -> Stream.iterate(0, from -> from < size, from -> from + length)
                        .map(from -> new Cut(from, length)));
    }
}
