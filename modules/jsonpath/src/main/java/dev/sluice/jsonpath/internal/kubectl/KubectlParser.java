package dev.sluice.jsonpath.internal.kubectl;

import dev.sluice.jsonpath.JsonPathSyntaxException;
import dev.sluice.jsonpath.internal.eval.Chain;
import dev.sluice.jsonpath.internal.eval.Comparison;
import dev.sluice.jsonpath.internal.eval.Condition;
import dev.sluice.jsonpath.internal.eval.Cursor;
import dev.sluice.jsonpath.internal.eval.Expression;
import dev.sluice.jsonpath.internal.eval.FilterQuery;
import dev.sluice.jsonpath.internal.eval.Selector;
import dev.sluice.jsonpath.internal.eval.Values;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Parses the paths inside kubectl's braces. */
public final class KubectlParser {
    private static final String ENDS_A_NAME = " \t\r\n.,[]$@{}";
    private static final String ENDS_AN_OPERAND = "=!<>)&|";

    private final Cursor in;

    public KubectlParser(Cursor in) {
        this.in = in;
    }

    /** One path, in which the braces and the first dot are optional. */
    public static Chain singlePath(String text) {
        Cursor in = new Cursor(text);
        KubectlParser parser = new KubectlParser(in);
        boolean braced = in.takeToken("{");
        in.skipBlanks();
        List<Selector> selectors = new ArrayList<>();
        if (!in.seesOneOf(".[$@")) {
            if (!parser.seesName("")) {
                throw in.expected("a path such as .metadata.name");
            }
            selectors.add(parser.field(""));
        }
        parser.segments(selectors, "");
        if (braced) {
            in.expectToken("}");
            in.skipBlanks();
        }
        if (!in.atEnd()) {
            throw in.expected("the end of a single path");
        }
        return Chain.of(selectors);
    }

    /**
     * A template as people type one at a prompt, where a lone path may go without its braces. Other text with no braces
     * prints itself, unless it starts as only a path would: then it is a mistake that they will want to hear of.
     */
    public static String withBraces(String typed) {
        String text = typed.strip();
        if (text.contains("{") || !text.matches("(?s)[.\\[$@].*")) {
            return typed;
        } else if (!text.matches("(?s)([$@]?\\.|[$@]\\[).*")) {
            try {
                singlePath(text);
            } catch (JsonPathSyntaxException notAPath) {
                return typed;
            }
        }
        return "{" + typed + "}";
    }

    public Chain path() {
        return Chain.of(segments(new ArrayList<>(), ""));
    }

    private List<Selector> segments(List<Selector> selectors, String stops) {
        while (true) {
            if (in.takeToken("..")) {
                if (!selectors.isEmpty() && selectors.get(selectors.size() - 1) instanceof Selector.Descent) {
                    throw in.errorAt(in.at - 2, "one '..' cannot follow another");
                }
                selectors.add(new Selector.Descent());
                fieldIfAny(selectors, stops);
            } else if (in.take(".")) {
                fieldIfAny(selectors, stops);
            } else if (in.take("[")) {
                bracketed(selectors);
            } else if (!in.take("$") && !in.take("@")) {
                // To kubectl both of those mean the value at hand, even inside a range.
                return selectors;
            }
            in.countPart();
        }
    }

    private void fieldIfAny(List<Selector> selectors, String stops) {
        if (seesName(stops)) {
            selectors.add(field(stops));
        }
    }

    private boolean seesName(String stops) {
        return !in.atEnd() && !in.seesOneOf(ENDS_A_NAME) && !in.seesOneOf(stops);
    }

    private Selector field(String stops) {
        int start = in.at;
        StringBuilder name = new StringBuilder();
        while (seesName(stops)) {
            char c = in.next();
            name.append(c == '\\' && !in.atEnd() ? in.next() : c);
        }
        return in.at == start + 1 && name.charAt(0) == '*' ? Selector.Children.ALL : new Selector.Name(name.toString());
    }

    private void bracketed(List<Selector> selectors) {
        List<Selector> items = new ArrayList<>();
        do {
            items.add(item());
        } while (in.takeToken(","));
        in.expectToken("]");
        Selector selector = items.get(0);
        if (items.size() > 1) {
            selector = new KubectlSelectors.EachInTurn(Chain.of(selectors), items);
            selectors.clear();
        }
        selectors.add(selector);
    }

    private Selector item() {
        if (in.takeToken("*")) {
            return Selector.Children.ALL;
        } else if (in.take("?")) {
            return new Selector.Children(filter());
        } else if (in.seesOneOf("'\"")) {
            return quotedName();
        }
        Long start = optionalInteger();
        if (!in.takeToken(":")) {
            return new KubectlSelectors.CheckedIndex(new Selector.Index(start == null ? 0 : start));
        }
        Long end = optionalInteger();
        Long step = in.takeToken(":") ? optionalInteger() : null;
        if (step != null && step <= 0) {
            throw in.errorAt(in.at - 1, "the step must be above 0");
        }
        return new KubectlSelectors.CheckedSlice(new Selector.Slice(start, end, step == null ? 1 : step));
    }

    /** To kubectl {@code ['a.b']} is {@code .a.b}. People also write it for a name with a dot, so that is tried first. */
    private Selector quotedName() {
        int start = in.at;
        String name = in.scriptString();
        List<Selector> dotted = new ArrayList<>();
        for (String part : in.text.substring(start + 1, in.at - 1).split("(?<!\\\\)\\.", -1)) {
            in.countPart();
            dotted.add(new Selector.Name(part.replace("\\", "")));
        }
        return dotted.size() == 1
                ? new Selector.Name(name)
                : new Selector.MemberOr(name, new KubectlSelectors.Through(Chain.of(dotted)));
    }

    private @Nullable Long optionalInteger() {
        in.skipBlanks();
        int start = in.at;
        if (!in.take("-") && !Cursor.isDigit(in.peek())) {
            return null;
        }
        in.digits();
        if (in.at - start > 18) {
            throw in.errorAt(start, "this index is too large");
        }
        return Long.valueOf(in.text.substring(start, in.at));
    }

    private Condition filter() {
        in.enter();
        in.expectToken("(");
        Expression left = operand();
        in.skipBlanks();
        Comparison comparison = Comparison.take(in);
        Condition condition;
        if (comparison != null) {
            Expression right = operand();
            condition = (run, current, at) -> {
                Object a = left.evaluate(run, current, at);
                Object b = right.evaluate(run, current, at);
                return a != Values.Absent.NOTHING && b != Values.Absent.NOTHING && comparison.holds(run, a, b);
            };
        } else if (left instanceof FilterQuery exists) {
            condition = exists;
        } else if (left instanceof KubectlSelectors.OnlyMatch many) {
            condition = many.query();
        } else {
            throw in.expected("a comparison");
        }
        if (!in.takeToken(")")) {
            throw comparison == null ? in.expected("one of == != < <= > >= or ')'") : in.expected("')'");
        }
        in.leave();
        return condition;
    }

    private Expression operand() {
        in.skipBlanks();
        if (in.seesOneOf("@$.[")) {
            List<Selector> selectors = segments(new ArrayList<>(), ENDS_AN_OPERAND);
            selectors.replaceAll(
                    step -> step instanceof KubectlSelectors.CheckedIndex checked ? checked.index() : step);
            FilterQuery query = new FilterQuery(false, selectors);
            return query.isSingular() ? query : new KubectlSelectors.OnlyMatch(query);
        }
        Object literal = literal();
        if (literal == null) {
            throw in.expected("a path, a quoted string, a number, true or false");
        }
        return new Expression.Literal(literal);
    }

    /** Reads a string, a number, true or false, if one is next. */
    public @Nullable Object literal() {
        int start = in.at;
        if (in.seesOneOf("'\"")) {
            return GoStrings.read(in);
        } else if (in.take("true") || in.take("false")) {
            return in.text.charAt(start) == 't';
        } else if (in.take("+")) {
            start++;
        } else if (!in.take("-") && !Cursor.isDigit(in.peek())) {
            return null;
        }
        in.digits();
        if (in.take(".")) {
            in.digits();
        }
        return Values.parseNumber(in.text.substring(start, in.at));
    }
}
