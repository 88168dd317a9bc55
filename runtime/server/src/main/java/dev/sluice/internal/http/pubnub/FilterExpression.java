package dev.sluice.internal.http.pubnub;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.BooleanNode;
import com.fasterxml.jackson.databind.node.DecimalNode;
import com.fasterxml.jackson.databind.node.IntNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.sluice.api.Json;
import dev.sluice.internal.http.ApiError;
import dev.sluice.internal.json.JsonTrees;
import dev.sluice.internal.session.MessageTest;
import dev.sluice.internal.store.StoredMessage;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Compiles a subscriber's {@code filter-expr}, by recursive descent. {@link FilterOperators} gives it its meaning. */
final class FilterExpression {
    /** These keep the work for one message, and the stack, small. */
    private static final int MAX_LENGTH = 8192;

    private static final int MAX_TERMS = 256;
    private static final int MAX_DEPTH = 32;

    /** From the loosest to the tightest. Comparisons bind looser than bits do, so {@code flags & 4 == 4} works. */
    private static final List<String[]> ARITHMETIC =
            List.of(new String[] {"|"}, new String[] {"^"}, new String[] {"&"}, new String[] {"+", "-"}, new String[] {
                "*", "/", "%"
            });

    @FunctionalInterface
    private interface Term {
        JsonNode of(Subject subject);
    }

    /** A message under test. Each half is parsed when a term first asks for it. */
    private static final class Subject {
        private final StoredMessage message;
        private @Nullable JsonNode meta;
        private @Nullable JsonNode data;

        Subject(StoredMessage message) {
            this.message = message;
        }

        JsonNode meta() {
            meta = meta == null ? tree(message.meta()) : meta;
            return meta;
        }

        JsonNode data() {
            data = data == null ? tree(message.body()) : data;
            return data;
        }

        private static JsonNode tree(@Nullable Json json) {
            return json == null
                    ? MissingNode.getInstance()
                    : JsonTrees.read(json).orElse(MissingNode.getInstance());
        }
    }

    private final FilterTokens tokens;
    private int terms;
    private int depth;

    private FilterExpression(String text) {
        tokens = new FilterTokens(text);
    }

    /**
     * A blank expression lets everything through.
     *
     * @throws ApiError saying what is wrong with it, and where
     */
    static MessageTest compile(String text) {
        if (text.isBlank()) {
            return MessageTest.EVERYTHING;
        } else if (text.length() > MAX_LENGTH) {
            throw ApiError.badRequest("filter-expr is longer than " + MAX_LENGTH + " characters");
        }
        FilterExpression parser = new FilterExpression(text);
        Term whole = parser.or();
        if (!parser.tokens.isAtEnd()) {
            throw parser.tokens.error("expected an operator, such as == or &&");
        }
        return new Compiled(whole, parser.terms, text);
    }

    /** Presence events are not the client's to filter. */
    private record Compiled(Term whole, int terms, String text) implements MessageTest {
        /** Each term may have to read the whole message, at about this many bytes in a step's time. */
        private static final int BYTES_PER_STEP = 16;

        private static final int WEIGHT_PER_CHARACTER = 32;

        @Override
        public Result test(StoredMessage message, long steps) {
            if (message.kind() == StoredMessage.Kind.PRESENCE) {
                return Result.PASSES;
            }
            // The work is linear and so cannot run away. The estimate only decides where it is done.
            long estimate = (terms + 4L) * message.sizeInBytes() / BYTES_PER_STEP;
            return estimate > steps && steps < MAX_STEPS
                    ? Result.NEEDS_MORE_STEPS
                    : Result.of(holds(whole, new Subject(message)));
        }

        @Override
        public int weight() {
            return text.length() * WEIGHT_PER_CHARACTER;
        }
    }

    private static boolean holds(Term term, Subject subject) {
        return term.of(subject).booleanValue();
    }

    private Term or() {
        Term all = and();
        while (tokens.take("||") != null) {
            Term left = all;
            Term right = and();
            all = subject -> BooleanNode.valueOf(holds(left, subject) || holds(right, subject));
        }
        return all;
    }

    private Term and() {
        Term all = not();
        while (tokens.take("&&") != null) {
            Term left = all;
            Term right = not();
            all = subject -> BooleanNode.valueOf(holds(left, subject) && holds(right, subject));
        }
        return all;
    }

    private Term not() {
        if (tokens.take("!") == null) {
            return comparison();
        }
        Term negated = nested(this::not);
        return subject -> BooleanNode.valueOf(!holds(negated, subject));
    }

    private Term comparison() {
        Term left = arithmetic(0);
        String operator = tokens.take("==", "!=", "<=", ">=", "<", ">", "LIKE", "CONTAINS");
        if (operator == null) {
            return left;
        }
        Term right = arithmetic(0);
        return subject -> BooleanNode.valueOf(FilterOperators.compare(operator, left.of(subject), right.of(subject)));
    }

    private Term arithmetic(int level) {
        if (level == ARITHMETIC.size()) {
            return unary();
        }
        Term all = arithmetic(level + 1);
        String[] operators = ARITHMETIC.get(level);
        for (String operator = tokens.take(operators); operator != null; operator = tokens.take(operators)) {
            all = calculation(operator, all, arithmetic(level + 1));
        }
        return all;
    }

    private static Term calculation(String operator, Term left, Term right) {
        return subject -> FilterOperators.calculate(operator, left.of(subject), right.of(subject));
    }

    private Term unary() {
        if (tokens.take("-") != null) {
            return calculation("-", constant(IntNode.valueOf(0)), nested(this::unary));
        } else if (tokens.take("~") != null) {
            return calculation("^", constant(IntNode.valueOf(-1)), nested(this::unary));
        } else if (tokens.take("(") != null) {
            Term inner = nested(this::or);
            tokens.expect(")");
            return inner;
        }
        return operand();
    }

    private Term operand() {
        if (++terms > MAX_TERMS) {
            throw tokens.error("it has more than " + MAX_TERMS + " fields and values");
        }
        String string = tokens.string();
        if (string != null) {
            return constant(TextNode.valueOf(string));
        }
        String number = tokens.number();
        if (number != null) {
            return constant(DecimalNode.valueOf(new BigDecimal(number)));
        }
        String name = tokens.name();
        return switch (name) {
            case null -> throw tokens.error("expected a field, a number or a string in quotes");
            case "true", "false" -> constant(BooleanNode.valueOf(name.equals("true")));
            default -> field(name);
        };
    }

    private Term field(String first) {
        List<String> path = new ArrayList<>(List.of(first));
        for (String opening = tokens.take(".", "["); opening != null; opening = tokens.take(".", "[")) {
            path.add(opening.equals(".") ? required(tokens.name(), "a name") : subscript());
        }
        // On its own, each of the two roots is a member of meta like any other name.
        String root = path.size() > 1 && (first.equals("meta") || first.equals("data")) ? path.removeFirst() : "meta";
        return subject -> {
            JsonNode node = root.equals("data") ? subject.data() : subject.meta();
            for (String step : path) {
                node = node.isArray() && step.matches("\\d{1,9}") ? node.path(Integer.parseInt(step)) : node.path(step);
            }
            return node;
        };
    }

    private String subscript() {
        String key = tokens.string();
        key = key == null ? required(tokens.number(), "an index, or a name in quotes") : key;
        tokens.expect("]");
        return key;
    }

    private String required(@Nullable String token, String what) {
        if (token == null) {
            throw tokens.error("expected " + what);
        }
        return token;
    }

    private Term nested(Supplier<Term> rule) {
        if (++depth > MAX_DEPTH) {
            throw tokens.error("it nests more than " + MAX_DEPTH + " deep");
        }
        Term term = rule.get();
        depth--;
        return term;
    }

    private static Term constant(JsonNode value) {
        return _ -> value;
    }
}
