package dev.sluice.jsonpath.internal.rfc9535;

import dev.sluice.jsonpath.internal.eval.Comparison;
import dev.sluice.jsonpath.internal.eval.Condition;
import dev.sluice.jsonpath.internal.eval.Cursor;
import dev.sluice.jsonpath.internal.eval.Expression;
import dev.sluice.jsonpath.internal.eval.FilterQuery;
import dev.sluice.jsonpath.internal.eval.Selector;
import dev.sluice.jsonpath.internal.eval.Values;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Parses the filter expressions of RFC 9535 and checks their types. */
public final class RfcFilterParser {
    final RfcParser paths;

    private final Cursor in;
    private final Set<String> rootMembers = new HashSet<>();
    private boolean readsWholeRoot;
    private int filterDepth;

    public RfcFilterParser(Cursor in) {
        this.in = in;
        this.paths = new RfcParser(in, this);
    }

    /** The whole text as one expression, in which {@code @} is the root too. */
    public Condition wholeFilter() {
        Condition condition = anyOf();
        if (!in.atEnd()) {
            throw in.expected("an operator or the end");
        }
        return condition;
    }

    /** The only members of the root that a {@link #wholeFilter} can read, or null if it can read more than members. */
    public @Nullable Set<String> rootMembers() {
        return readsWholeRoot ? null : rootMembers;
    }

    /** What follows the question mark in a selector. */
    Condition nestedFilter() {
        filterDepth++;
        Condition condition = anyOf();
        filterDepth--;
        return condition;
    }

    private Condition anyOf() {
        in.enter();
        List<Condition> alternatives = new ArrayList<>();
        do {
            alternatives.add(allOf());
        } while (in.takeToken("||"));
        in.leave();
        return junction(alternatives, true);
    }

    private Condition allOf() {
        List<Condition> requirements = new ArrayList<>();
        do {
            requirements.add(basic());
        } while (in.takeToken("&&"));
        return junction(requirements, false);
    }

    /** Answers {@code decisive} as soon as one of the conditions does. */
    private static Condition junction(List<Condition> conditions, boolean decisive) {
        if (conditions.size() == 1) {
            return conditions.get(0);
        }
        Condition[] parts = conditions.toArray(new Condition[0]);
        return (run, current, at) -> {
            run.charge(parts.length);
            for (Condition part : parts) {
                if (part.holds(run, current, at) == decisive) {
                    return decisive;
                }
            }
            return !decisive;
        };
    }

    private Condition basic() {
        if (in.takeToken("!")) {
            Condition negated = in.takeToken("(") ? parenthesized() : asCondition(in.at, operand());
            return (run, current, at) -> !negated.holds(run, current, at);
        } else if (in.take("(")) {
            return parenthesized();
        }
        int start = in.at;
        Object first = operand();
        in.skipBlanks();
        Comparison comparison = Comparison.take(in);
        if (comparison == null) {
            if (in.sees("=")) {
                throw in.error("write == to compare, or use match() for a pattern");
            }
            return asCondition(start, first);
        }
        Expression left = asValue(start, first);
        Expression right = value();
        return (run, current, at) ->
                comparison.holds(run, left.evaluate(run, current, at), right.evaluate(run, current, at));
    }

    private Condition parenthesized() {
        Condition condition = anyOf();
        in.expectToken(")");
        return condition;
    }

    private Condition asCondition(int start, Object operand) {
        if (operand instanceof Condition condition) {
            return condition;
        }
        throw in.errorAt(start, "a value must be compared with something");
    }

    private Expression value() {
        in.skipBlanks();
        return asValue(in.at, operand());
    }

    private Expression asValue(int start, Object operand) {
        if (operand instanceof FilterQuery query && !query.isSingular()) {
            throw in.errorAt(start, "a path that can match several values cannot be used as one value");
        } else if (operand instanceof Expression expression) {
            return expression;
        }
        throw in.errorAt(start, "match() and search() are tests, and cannot be used as values");
    }

    /** A {@link Condition}, an {@link Expression}, or a {@link FilterQuery}, which is both. */
    private Object operand() {
        if (in.seesOneOf("@$")) {
            return query();
        } else if (in.seesOneOf("'\"")) {
            return new Expression.Literal(paths.string());
        } else if (paths.seesNumber()) {
            return new Expression.Literal(paths.number());
        }
        int start = in.at;
        String word = in.takeWhile(c -> (c >= 'a' && c <= 'z') || c == '_' || Cursor.isDigit(c));
        if (!word.isEmpty() && in.take("(")) {
            return call(start, word);
        }
        return switch (word) {
            case "true" -> new Expression.Literal(true);
            case "false" -> new Expression.Literal(false);
            case "null" -> new Expression.Literal(Values.Absent.NULL);
            default -> {
                in.at = start;
                throw in.expected("a path that starts with '@' or '$', a quoted string, a number or a function");
            }
        };
    }

    private FilterQuery query() {
        in.skipBlanks();
        if (!in.seesOneOf("@$")) {
            throw in.expected("a path that starts with '@' or '$'");
        }
        boolean fromRoot = in.next() == '$';
        List<Selector> selectors = paths.segments();
        if (fromRoot || filterDepth == 0) {
            if (!selectors.isEmpty() && selectors.get(0) instanceof Selector.Name first) {
                rootMembers.add(first.name());
            } else {
                readsWholeRoot = true;
            }
        }
        return new FilterQuery(fromRoot, selectors);
    }

    private Object call(int start, String name) {
        in.enter();
        Object call = switch (name) {
            case "length" -> RfcFunctions.length(value());
            case "count" -> RfcFunctions.count(query());
            case "value" -> RfcFunctions.value(query());
            case "match", "search" -> {
                Expression subject = value();
                in.expectToken(",");
                yield RfcFunctions.matches(subject, value(), name.equals("match"));
            }
            default -> throw in.errorAt(start, "the functions are length, count, match, search and value, not " + name);
        };
        in.expectToken(")");
        in.leave();
        return call;
    }
}
