package dev.sluice.jsonpath.internal.plus;

import dev.sluice.jsonpath.Tree.Kind;
import dev.sluice.jsonpath.internal.eval.Cursor;
import dev.sluice.jsonpath.internal.eval.Evaluation;
import dev.sluice.jsonpath.internal.eval.Expression;
import dev.sluice.jsonpath.internal.eval.Values;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The binary operators of JSONPath Plus filters. A symbol comes before any that is a prefix of it. */
enum PlusOperator {
    OTHERWISE("??", 1),
    OR("||", 1),
    AND("&&", 2),
    BIT_OR("|", 3),
    BIT_XOR("^", 4),
    BIT_AND("&", 5),
    SAME("===", 6),
    NOT_SAME("!==", 6),
    EQUAL("==", 6),
    NOT_EQUAL("!=", 6),
    SHIFT_UNSIGNED(">>>", 8),
    SHIFT_RIGHT(">>", 8),
    SHIFT_LEFT("<<", 8),
    AT_MOST("<=", 7),
    AT_LEAST(">=", 7),
    LESS("<", 7),
    GREATER(">", 7),
    IN("in", 7),
    NOT_IN("nin", 7),
    PLUS("+", 9),
    MINUS("-", 9),
    POWER("**", 11),
    TIMES("*", 10),
    DIVIDE("/", 10),
    REMAINDER("%", 10);

    private static final List<PlusOperator> ALL = List.of(values());

    final String symbol;
    final int precedence;

    PlusOperator(String symbol, int precedence) {
        this.symbol = symbol;
        this.precedence = precedence;
    }

    /** The operator at the cursor, which does not move. */
    static @Nullable PlusOperator at(Cursor in) {
        for (PlusOperator operator : ALL) {
            if (in.sees(operator.symbol)) {
                boolean partOfAName = (operator == IN || operator == NOT_IN)
                        && PlusExpressionParser.continuesName(in.peek(operator.symbol.length()));
                return partOfAName ? null : operator;
            }
        }
        return null;
    }

    Expression of(Expression left, Expression right) {
        return (run, current, at) -> {
            run.charge(1);
            Object a = left.evaluate(run, current, at);
            return switch (this) {
                case OTHERWISE -> a instanceof Values.Absent ? right.evaluate(run, current, at) : a;
                case OR -> Coercions.truthy(a) ? a : right.evaluate(run, current, at);
                case AND -> Coercions.truthy(a) ? right.evaluate(run, current, at) : a;
                default -> apply(run, a, right.evaluate(run, current, at));
            };
        };
    }

    private Object apply(Evaluation run, Object a, Object b) {
        return switch (this) {
            case SAME -> Coercions.same(run, a, b);
            case NOT_SAME -> !Coercions.same(run, a, b);
            case EQUAL -> Coercions.looselyEqual(run, a, b);
            case NOT_EQUAL -> !Coercions.looselyEqual(run, a, b);
            case AT_MOST -> Coercions.order(run, a, b) <= 0;
            case AT_LEAST -> Coercions.order(run, a, b) >= 0;
            case LESS -> Coercions.order(run, a, b) < 0;
            case GREATER -> Coercions.order(run, a, b) > 0;
            case IN -> contains(run, b, a);
            case NOT_IN -> !contains(run, b, a);
            case PLUS -> add(run, Coercions.primitive(run, a), Coercions.primitive(run, b));
            default -> calculate(Coercions.number(run, a), Coercions.number(run, b));
        };
    }

    private double calculate(double x, double y) {
        return switch (this) {
            case MINUS -> x - y;
            case TIMES -> x * y;
            case DIVIDE -> x / y;
            case REMAINDER -> x % y;
            case POWER -> Math.pow(x, y);
            case BIT_OR -> Coercions.int32(x) | Coercions.int32(y);
            case BIT_XOR -> Coercions.int32(x) ^ Coercions.int32(y);
            case BIT_AND -> Coercions.int32(x) & Coercions.int32(y);
            case SHIFT_LEFT -> Coercions.int32(x) << Coercions.int32(y);
            case SHIFT_RIGHT -> Coercions.int32(x) >> Coercions.int32(y);
            case SHIFT_UNSIGNED -> (double) Integer.toUnsignedLong(Coercions.int32(x) >>> Coercions.int32(y));
            default -> throw new IllegalStateException(this + " is not arithmetic");
        };
    }

    private static Object add(Evaluation run, Object a, Object b) {
        if (a instanceof String || b instanceof String) {
            return Coercions.built(run, Coercions.text(run, a) + Coercions.text(run, b));
        }
        return Coercions.number(run, a) + Coercions.number(run, b);
    }

    /** Whether an array has the item, an object the member, or a string the substring. */
    private static boolean contains(Evaluation run, Object whole, Object part) {
        List<?> items = Coercions.items(run, whole);
        if (items != null) {
            return ArrayMethods.indexOf(run, items, part, 0, 1) >= 0;
        } else if (whole instanceof Values.Ref ref && ref.kind() == Kind.OBJECT) {
            return run.tree.member(ref.value(), Coercions.text(run, part)) != null;
        }
        return whole instanceof String text
                && part instanceof String wanted
                && StringMethods.indexOf(run, text, wanted, 0) >= 0;
    }
}
