package dev.sluice.jsonpath.internal.plus;

import dev.sluice.jsonpath.JsonPathSyntaxException;
import dev.sluice.jsonpath.internal.eval.Chain;
import dev.sluice.jsonpath.internal.eval.Cursor;
import dev.sluice.jsonpath.internal.eval.Selector;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Parses the paths of JSONPath Plus. {@link PlusExpressionParser} takes over inside parentheses. */
public final class PlusParser {
    private final Cursor in;
    private final PlusExpressionParser expressions;
    private final List<String> segments = new ArrayList<>();
    private final List<Selector> selectors = new ArrayList<>();
    private boolean climbs;

    /** JSONPath Plus ignores whatever follows {@code ~} or a type selector. */
    private boolean ended;

    /**
     * Whether a slice or a union here is first tried as the name of a member. JSONPath Plus does that after a wildcard,
     * and after a name that was not itself in such a place.
     */
    private boolean triesNameFirst;

    private PlusParser(String text) {
        this.in = new Cursor(text);
        this.expressions = new PlusExpressionParser(in);
        String first = bareName();
        if (first.equals("$")) {
            segments.add(first);
        } else {
            add(first, named(first, triesNameFirst));
        }
        while (!in.atEnd()) {
            segment();
        }
    }

    /** {@code needsPlaces} is for a path that itself asks where a value is, as the parent operator does. */
    public record Parsed(Chain chain, boolean needsPlaces) {}

    public static Parsed parse(String text) {
        PlusParser parser = new PlusParser(text);
        return new Parsed(Chain.of(parser.selectors), parser.climbs || parser.expressions.readsPlaces);
    }

    public static List<String> split(String text) {
        return List.copyOf(new PlusParser(text).segments);
    }

    private void segment() {
        int start = in.at;
        if (in.sees(".")) {
            // A dot before a bracket descends too, so $.[0] is $..[0].
            int dots = in.takeWhile(c -> c == '.').length();
            if (dots > 1 || in.seesOneOf("[~") || seesType()) {
                add("..", new Selector.Descent());
            }
        } else if (in.take("[")) {
            bracketed();
        } else if (in.take("^")) {
            climbs = true;
            add("^", new PlusSelectors.Parent());
        } else if (in.take("~")) {
            climbs = true;
            add("~", new PlusSelectors.OwnName());
            ended = true;
        } else if (seesType()) {
            typeSelector();
        } else if (in.seesOneOf("'\"") && in.text.indexOf(in.peek(), start + 1) > 0) {
            String name = in.scriptString();
            add(name, new PlusSelectors.Property(name));
        } else if (in.sees("]")) {
            throw in.error("this ']' closes nothing");
        } else {
            String name = bareName();
            add(name, named(name, triesNameFirst));
        }
    }

    private void add(String segment, Selector selector) {
        in.countPart();
        segments.add(segment);
        triesNameFirst = segment.equals("*") || (!triesNameFirst && selector instanceof PlusSelectors.Property);
        if (!ended) {
            selectors.add(selector);
        }
    }

    private String bareName() {
        int start = in.at;
        while (!in.atEnd() && !in.seesOneOf(".[]^~") && !seesType()) {
            in.at++;
        }
        if (start == 0 && in.at == 1 && in.text.charAt(0) == '@') {
            throw in.errorAt(0, "'@' has a meaning only inside a filter; a path starts with '$'");
        }
        return in.text.substring(start, in.at);
    }

    private boolean seesType() {
        if (in.peek() != '@') {
            return false;
        }
        int end = 1;
        while (Character.isLetter(in.peek(end))) {
            end++;
        }
        return in.peek(end) == '(' && in.peek(end + 1) == ')';
    }

    private void typeSelector() {
        int start = in.at++;
        String type = in.takeWhile(Character::isLetter);
        in.take("()");
        if (!PlusSelectors.OfType.NAMES.contains(type)) {
            throw in.errorAt(start, "the types are " + String.join(", ", PlusSelectors.OfType.NAMES));
        }
        climbs |= type.equals("other");
        add("@" + type + "()", new PlusSelectors.OfType(type));
        ended = true;
    }

    private void bracketed() {
        if (seesType()) {
            typeSelector();
            in.expectToken("]");
            return;
        }
        int start = in.at;
        List<Selector> items = new ArrayList<>();
        do {
            in.skipBlanks();
            items.add(item());
        } while (in.takeToken(","));
        String inside = in.text.substring(start, in.at);
        if (!in.take("]")) {
            throw in.expected("',' or ']'");
        }
        boolean quoted = inside.length() > 1 && "'\"".indexOf(inside.charAt(0)) >= 0;
        Selector selector = Selector.Union.of(items);
        add(
                quoted ? inside.substring(1, inside.length() - 1) : inside,
                triesNameFirst && !quoted && (items.size() > 1 || selector instanceof PlusSelectors.Range)
                        ? new Selector.MemberOr(inside, selector)
                        : selector);
    }

    private Selector item() {
        if (in.seesOneOf("'\"")) {
            return quoted();
        } else if (in.take("?")) {
            return new Selector.Children(expressions.filter());
        } else if (in.sees("(")) {
            return new PlusSelectors.Computed(expressions.subscript());
        }
        return plain(in.takeWhile(c -> c != ',' && c != ']').strip());
    }

    /** The name is taken as it stands, as in the paths that JSONPath Plus reports; failing that, with its escapes. */
    private Selector quoted() {
        int start = in.at;
        char quote = in.next();
        while (in.peek() != quote || !closesName()) {
            if (in.atEnd()) {
                throw in.errorAt(start, "expected this name to end with its quote and ']'");
            }
            in.at++;
        }
        String name = in.text.substring(start + 1, in.at++);
        if (name.contains("\\")) {
            return new Selector.MemberOr(name, new PlusSelectors.Property(unescaped(name, quote)));
        }
        return name.equals("*") ? new Selector.MemberOr(name, Selector.Children.ALL) : named(name, true);
    }

    private boolean closesName() {
        int ahead = 1;
        while (Cursor.isBlank(in.peek(ahead))) {
            ahead++;
        }
        return in.peek(ahead) == ']' || in.peek(ahead) == ',';
    }

    private static String unescaped(String name, char quote) {
        try {
            return new Cursor(quote + name + quote).scriptString();
        } catch (JsonPathSyntaxException notAnEscape) {
            return name;
        }
    }

    private static Selector named(String text, boolean nameFirst) {
        Selector selector = text.contains(",")
                ? new Selector.Union(Arrays.stream(text.split(",", -1))
                        .map(PlusParser::plain)
                        .toList())
                : plain(text);
        boolean isName = selector instanceof PlusSelectors.Property property && property.name.equals(text);
        return (isName || !nameFirst || text.equals("*")) ? selector : new Selector.MemberOr(text, selector);
    }

    private static Selector plain(String text) {
        if (text.equals("*")) {
            return Selector.Children.ALL;
        } else if (text.contains(":") && text.matches("(-?\\d{1,18})? ?: ?(-?\\d{1,18})?( ?: ?\\d{0,18})?")) {
            String[] parts = text.split(":", -1);
            Long step = parts.length > 2 ? bound(parts[2]) : null;
            return new PlusSelectors.Range(
                    new Selector.Slice(bound(parts[0]), bound(parts[1]), step == null ? 1 : step));
        }
        return new PlusSelectors.Property(text.startsWith("`") ? text.substring(1) : text);
    }

    /** Zero counts as left out, which is why {@code [-1:0]} is the last item. */
    private static @Nullable Long bound(String digits) {
        long bound = digits.isBlank() ? 0 : Long.parseLong(digits.strip());
        return bound == 0 ? null : bound;
    }
}
