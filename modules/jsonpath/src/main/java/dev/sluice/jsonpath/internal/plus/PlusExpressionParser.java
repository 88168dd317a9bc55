package dev.sluice.jsonpath.internal.plus;

import dev.sluice.jsonpath.JsonPathSyntaxException;
import dev.sluice.jsonpath.internal.eval.Condition;
import dev.sluice.jsonpath.internal.eval.Cursor;
import dev.sluice.jsonpath.internal.eval.Evaluation;
import dev.sluice.jsonpath.internal.eval.Expression;
import dev.sluice.jsonpath.internal.eval.Place;
import dev.sluice.jsonpath.internal.eval.Values;
import dev.sluice.jsonpath.internal.regex.Regex;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.UnaryOperator;

/** Parses the JavaScript expressions that JSONPath Plus allows: no statements, assignments or function literals. */
final class PlusExpressionParser {
    /** Whether any expression so far asks where a value is. */
    boolean readsPlaces;

    private final Cursor in;
    private boolean inSubscript;

    PlusExpressionParser(Cursor in) {
        this.in = in;
    }

    /** What follows a question mark. */
    Condition filter() {
        Expression test = enclosed(false);
        return (run, current, at) -> {
            boolean truthy = Coercions.truthy(test.evaluate(run, current, at));
            return !run.takeFilterFailure() && truthy;
        };
    }

    /** An expression that names a property of {@code @}. */
    Expression subscript() {
        return enclosed(true);
    }

    private Expression enclosed(boolean subscript) {
        boolean outer = inSubscript;
        inSubscript = subscript;
        in.expectToken("(");
        Expression expression = expression();
        close(")");
        inSubscript = outer;
        return expression;
    }

    private void close(String bracket) {
        in.skipBlanks();
        if (in.sees("=>")) {
            throw in.error("a filter cannot define a function; use a nested filter such as @.items[?(@.price > 1)]");
        } else if (in.sees("=")) {
            throw in.error("a filter cannot assign; write == to compare");
        }
        in.expectToken(bracket);
    }

    private Expression expression() {
        in.enter();
        Expression result = binary(0);
        if (in.takeToken("?")) {
            Expression test = result;
            Expression then = expression();
            close(":");
            Expression otherwise = expression();
            result = (run, current, at) ->
                    (Coercions.truthy(test.evaluate(run, current, at)) ? then : otherwise).evaluate(run, current, at);
        }
        in.leave();
        return result;
    }

    /** Takes the operators that bind more tightly than {@code floor}. */
    private Expression binary(int floor) {
        Expression left = unary();
        while (true) {
            in.skipBlanks();
            PlusOperator operator = PlusOperator.at(in);
            if (operator == null || operator.precedence <= floor) {
                return left;
            }
            in.take(operator.symbol);
            in.countPart();
            in.enter();
            left = operator.of(
                    left, binary(operator == PlusOperator.POWER ? operator.precedence - 1 : operator.precedence));
            in.leave();
        }
    }

    private Expression unary() {
        in.skipBlanks();
        UnaryOperator<Object> onValue;
        if (in.take("!")) {
            onValue = value -> !Coercions.truthy(value);
        } else if (takeWord("typeof")) {
            onValue = Coercions::typeOf;
        } else if (takeWord("void")) {
            onValue = value -> Values.Absent.NOTHING;
        } else if (in.seesOneOf("+-~")) {
            return signed(in.next(), operand());
        } else {
            return postfix();
        }
        Expression operand = operand();
        return (run, current, at) -> onValue.apply(operand.evaluate(run, current, at));
    }

    private Expression operand() {
        in.enter();
        Expression operand = unary();
        in.leave();
        return operand;
    }

    private static Expression signed(char sign, Expression operand) {
        if (sign == '-'
                && operand instanceof Expression.Literal literal
                && literal.value() instanceof Number number
                && number.doubleValue() != 0) {
            String digits = number.toString();
            if (Cursor.isDigit(digits.charAt(0))) {
                return new Expression.Literal(Values.parseNumber("-" + digits));
            }
        }
        return (run, current, at) -> {
            double number = Coercions.number(run, operand.evaluate(run, current, at));
            return sign == '+' ? number : sign == '-' ? -number : ~Coercions.int32(number);
        };
    }

    private Expression postfix() {
        // Only what the caller passed as a variable may be called; a function in the document may not.
        boolean callable = startsName(in.peek()) && !seesWord("$");
        Expression result = primary();
        boolean optional = false;
        while (true) {
            in.skipBlanks();
            boolean asksIfPresent = !Cursor.isDigit(in.peek(2)) && in.take("?.");
            optional |= asksIfPresent;
            if (in.take("[")) {
                result = bracketed(result, optional, callable);
            } else if (asksIfPresent || in.take(".")) {
                in.skipBlanks();
                result = member(result, name(), optional, callable);
            } else if (in.sees("(")) {
                if (!callable) {
                    throw in.error("only methods and the functions in the sandbox can be called");
                }
                in.at++;
                result = PlusAccess.call(result, list(")"));
            } else {
                return result;
            }
            in.countPart();
        }
    }

    private Expression member(Expression owner, String name, boolean optional, boolean callable) {
        return in.takeToken("(")
                ? PlusAccess.method(owner, name, list(")"), optional, callable)
                : PlusAccess.property(owner, name, optional);
    }

    private Expression bracketed(Expression owner, boolean optional, boolean callable) {
        if (in.takeToken("?")) {
            Condition test = filter();
            close("]");
            return PlusAccess.matching(owner, test);
        }
        Expression name = expression();
        close("]");
        Object value = name instanceof Expression.Literal literal ? literal.value() : null;
        return value instanceof String || value instanceof Long
                ? member(owner, value.toString(), optional, callable)
                : PlusAccess.computed(owner, name, optional);
    }

    private List<Expression> list(String closer) {
        List<Expression> items = new ArrayList<>();
        while (!in.takeToken(closer)) {
            items.add(expression());
            if (!in.takeToken(",")) {
                close(closer);
                break;
            }
        }
        return items;
    }

    private Expression primary() {
        if (in.take("(")) {
            Expression inner = expression();
            close(")");
            return inner;
        } else if (in.take("[")) {
            List<Expression> items = list("]");
            return (run, current, at) -> PlusAccess.evaluateAll(items, run, current, at);
        } else if (in.seesOneOf("'\"")) {
            return new Expression.Literal(in.scriptString());
        } else if (Cursor.isDigit(in.peek(in.peek() == '.' ? 1 : 0))) {
            return new Expression.Literal(number());
        } else if (in.sees("/")) {
            return new Expression.Literal(regex());
        } else if (in.sees("@")) {
            return position();
        } else if (!startsName(in.peek())) {
            throw in.expected("a value");
        }
        String name = name();
        return switch (name) {
            case "true" -> new Expression.Literal(true);
            case "false" -> new Expression.Literal(false);
            case "null" -> new Expression.Literal(Values.Absent.NULL);
            case "undefined" -> new Expression.Literal(Values.Absent.NOTHING);
            case "$" -> (run, current, at) -> run.read(run.root);
            default -> PlusAccess.variable(name);
        };
    }

    /** {@code @}, or one of the words that start with it. */
    private Expression position() {
        int start = in.at++;
        String word = in.takeWhile(Character::isLetter);
        // In a subscript @ is the container itself; in a filter the container is one level up.
        int container = inSubscript ? 0 : 1;
        return switch (word) {
            case "" -> (run, current, at) -> run.read(current);
            case "root" -> (run, current, at) -> run.read(run.root);
            case "property" -> place(0, (run, node) -> propertyOf(node));
            case "path" -> place(0, (run, node) -> Coercions.built(run, BracketNotation.of(node.keys())));
            case "parentProperty" -> place(container, (run, node) -> propertyOf(node));
            case "parent" -> place(container + 1, (run, node) -> run.read(node.value()));
            default -> throw in.errorAt(start, "expected @, @root, @property, @parent, @parentProperty or @path");
        };
    }

    private static Object propertyOf(Place<Object> node) {
        Object property = node.property();
        return property == null ? Values.Absent.NULL : property;
    }

    private Expression place(int levelsUp, BiFunction<Evaluation, Place<Object>, Object> reader) {
        readsPlaces = true;
        return (run, current, at) -> {
            Place<Object> node = at;
            for (int i = 0; node != null && i < levelsUp; i++) {
                node = node.parent();
            }
            return node == null ? Values.Absent.NULL : reader.apply(run, node);
        };
    }

    private Number number() {
        int start = in.at;
        in.takeWhile(Cursor::isDigit);
        if (in.take(".")) {
            in.takeWhile(Cursor::isDigit);
        }
        in.exponent();
        return Values.parseNumber(in.text.substring(start, in.at));
    }

    private Regex regex() {
        int start = ++in.at;
        for (boolean inClass = false; inClass || in.peek() != '/'; in.at += in.peek() == '\\' ? 2 : 1) {
            if (in.atEnd()) {
                throw in.errorAt(start - 1, "a regular expression is never closed");
            }
            inClass = in.peek() == '[' || (inClass && in.peek() != ']');
        }
        String source = in.text.substring(start, in.at++);
        String flags = in.takeWhile(c -> "dgimsuy".indexOf(c) >= 0);
        try {
            return Regex.script(source, flags);
        } catch (JsonPathSyntaxException invalid) {
            throw in.errorAt(start + invalid.offset(), "in a regular expression, " + invalid.problem());
        }
    }

    private String name() {
        if (!startsName(in.peek())) {
            throw in.expected("a name");
        }
        return in.takeWhile(PlusExpressionParser::continuesName);
    }

    private boolean seesWord(String word) {
        return in.sees(word) && !continuesName(in.peek(word.length()));
    }

    private boolean takeWord(String word) {
        return seesWord(word) && in.take(word);
    }

    private static boolean startsName(int c) {
        return c == '$' || c == '_' || c >= 0x80 || Character.isLetter(c);
    }

    static boolean continuesName(int c) {
        return startsName(c) || Cursor.isDigit(c);
    }
}
