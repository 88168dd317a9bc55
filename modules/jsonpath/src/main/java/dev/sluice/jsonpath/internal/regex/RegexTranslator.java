package dev.sluice.jsonpath.internal.regex;

import dev.sluice.jsonpath.internal.eval.Cursor;
import dev.sluice.jsonpath.internal.eval.JsNumbers;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Checks an I-Regexp or a JavaScript pattern, and rewrites it in syntax that RE2/J and the JDK read alike. */
final class RegexTranslator {
    /**
     * An empty lookahead, put at the start of every alternative. It makes the JDK's engine touch the text, and so be
     * charged, even while it tries ways of matching nothing. Literals are escaped, so this text occurs nowhere else.
     */
    private static final String METER = "(?=)";

    private static final long MAX_SIZE = Integer.MAX_VALUE;
    private static final int[] DIGITS = {'0', '9'};
    private static final int[] WORD = {'0', '9', 'A', 'Z', '_', '_', 'a', 'z'};
    private static final int[] SPACE = {
        9, 13, 32, 32, 0xA0, 0xA0, 0x1680, 0x1680, 0x2000, 0x200A, 0x2028, 0x2029, 0x202F, 0x202F, 0x205F, 0x205F,
        0x3000, 0x3000, 0xFEFF, 0xFEFF
    };
    private static final String EVERYTHING = "\\x{0}-\\x{10ffff}";
    private static final String CATEGORY = "L[lmotu]?|M[cen]?|N[dlo]?|P[cdefios]?|Z[lps]?|S[ckmo]?|C[cfno]?";

    /** About how many instructions the pattern has once its repeats are written out. */
    final long size;

    boolean needsBacktracking;

    private final Cursor in;
    private final String flags;
    private final boolean script;
    private final StringBuilder out = new StringBuilder();
    private final List<String> groupNames = new ArrayList<>();

    RegexTranslator(String source, String flags, boolean script) {
        this.in = new Cursor(source);
        this.flags = flags;
        this.script = script;
        out.append(flags.contains("y") ? "\\A(?:" : "(?:");
        this.size = alternatives();
        out.append(')');
        if (!in.atEnd()) {
            throw in.error("this ')' closes nothing");
        }
    }

    String linear() {
        return (flags.contains("i") ? "(?i)" : "") + out.toString().replace(METER, "");
    }

    String backtracking() {
        return (flags.contains("i") ? "(?iu)" : "") + out;
    }

    private long alternatives() {
        in.enter();
        long total = 1;
        out.append(METER);
        while (!in.atEnd() && in.peek() != ')') {
            if (in.take("|")) {
                out.append('|').append(METER);
                total++;
            } else if (!anchor()) {
                long atom = atom();
                total += atom * repeats();
            }
            total = Math.min(total, MAX_SIZE);
        }
        in.leave();
        return total;
    }

    private boolean anchor() {
        if (in.take("^")) {
            out.append(flags.contains("m") ? "(?m:^)" : "\\A");
        } else if (in.take("$")) {
            out.append(flags.contains("m") ? "(?m:$)" : "\\z");
        } else if (script && (in.sees("\\b") || in.sees("\\B"))) {
            out.append(in.next()).append(in.next());
        } else {
            return false;
        }
        return true;
    }

    private long atom() {
        if (in.take("(")) {
            return group();
        } else if (in.take("[")) {
            characterClass();
        } else if (in.take(".")) {
            out.append(
                    flags.contains("s")
                            ? "[" + EVERYTHING + "]"
                            : script ? "[^\\n\\r\\x{2028}\\x{2029}]" : "[^\\n\\r]");
        } else if (in.seesOneOf(script ? "*+?" : "*+?{}]")) {
            throw in.expected("something to match");
        } else if (!script || !backReference()) {
            String set = namedSet();
            out.append(set == null ? literal(foldable(character())) : "(?-i:[" + set + "])");
        }
        return 1;
    }

    private long group() {
        int start = in.at;
        if (script && (in.take("?=") || in.take("?!") || in.take("?<=") || in.take("?<!"))) {
            needsBacktracking = true;
            out.append('(').append(in.text, start, in.at);
        } else if (script && in.take("?:")) {
            out.append("(?:");
        } else {
            groupNames.add(script && in.take("?<") ? nameUpTo(">") : "");
            out.append('(');
        }
        long inner = alternatives();
        in.expectToken(")");
        out.append(')');
        return inner;
    }

    private String nameUpTo(String close) {
        String name = in.takeWhile(c -> Character.isJavaIdentifierPart(c) || c == '=');
        if (name.isEmpty() || !in.take(close)) {
            throw in.expected("a name and '" + close + "'");
        }
        return name;
    }

    private boolean backReference() {
        int group;
        if (in.take("\\k<")) {
            group = groupNames.indexOf(nameUpTo(">")) + 1;
        } else if (in.peek() == '\\' && in.peek(1) >= '1' && in.peek(1) <= '9') {
            in.at++;
            group = count();
        } else {
            return false;
        }
        if (group < 1 || group > groupNames.size()) {
            throw in.error("a back-reference must follow its group");
        }
        needsBacktracking = true;
        out.append("(?:").append(METER).append('\\').append(group).append(')');
        return true;
    }

    /** Copies a quantifier, if one is next, and answers how many copies of the atom it stands for. */
    private long repeats() {
        long copies = 1;
        if (in.seesOneOf("*+?")) {
            out.append(in.next());
        } else if (in.peek() == '{' && Cursor.isDigit(in.peek(1))) {
            int start = in.at++;
            int least = count();
            int most = !in.take(",") ? least : Cursor.isDigit(in.peek()) ? count() : -1;
            if (!in.take("}")) {
                in.at = start;
                return 1;
            } else if (most >= 0 && most < least) {
                throw in.errorAt(start, "the counts of a repeat are out of order");
            }
            out.append('{')
                    .append(least)
                    .append(',')
                    .append(most < 0 ? "" : most)
                    .append('}');
            copies = Math.max(1, Math.max(least, most));
        } else {
            return 1;
        }
        if (script && in.take("?")) {
            out.append('?');
        }
        return copies;
    }

    private int count() {
        String digits = in.takeWhile(Cursor::isDigit);
        return digits.length() > 9 ? Integer.MAX_VALUE : Integer.parseInt(digits);
    }

    private void characterClass() {
        boolean negated = in.take("^");
        if (script && in.take("]")) {
            out.append(negated ? "[" : "[^").append(EVERYTHING).append(']');
            return;
        }
        out.append(negated ? "[^" : "[");
        do {
            if (in.atEnd() || (!script && in.seesOneOf("[]"))) {
                throw in.expected("a character or ']'");
            }
            boolean beyondAscii = in.peek() == '\\' && "DWSpP".indexOf(in.peek(1)) >= 0;
            needsBacktracking |= beyondAscii && flags.contains("i");
            String set = namedSet();
            out.append(set == null ? classRange() : set);
        } while (!in.take("]"));
        out.append(']');
    }

    private String classRange() {
        int low = foldable(character());
        boolean beforeSet = in.peek(1) == '\\' && "dDwWsS".indexOf(in.peek(2)) >= 0;
        if (in.peek() != '-' || in.peek(1) == ']' || beforeSet) {
            return literal(low);
        }
        in.at++;
        int high = foldable(character());
        if (high < low) {
            throw in.error("the ends of a range are out of order");
        }
        return literal(low) + "-" + literal(high);
    }

    /** Reads an escape that stands for many characters, if one is next, as the inside of a character class. */
    private @Nullable String namedSet() {
        int letter = in.peek() == '\\' ? in.peek(1) : Cursor.END;
        if ((letter == 'p' || letter == 'P') && in.peek(2) == '{') {
            in.at += 3;
            String name = nameUpTo("}");
            if (!script && !name.matches(CATEGORY)) {
                throw in.error("there is no category " + name);
            }
            return "\\" + (char) letter + "{" + name + "}";
        }
        int set = script ? "dwsDWS".indexOf(letter) : -1;
        if (set < 0) {
            return null;
        }
        in.at += 2;
        return ranges(set % 3 == 0 ? DIGITS : set % 3 == 1 ? WORD : SPACE, set >= 3);
    }

    private static String ranges(int[] bounds, boolean complement) {
        StringBuilder set = new StringBuilder(complement ? literal(0) + "-" : "");
        for (int i = 0; i < bounds.length; i += 2) {
            set.append(
                    complement
                            ? literal(bounds[i] - 1) + literal(bounds[i + 1] + 1) + "-"
                            : literal(bounds[i]) + "-" + literal(bounds[i + 1]));
        }
        return complement ? set + literal(Character.MAX_CODE_POINT) : set.toString();
    }

    /** RE2/J never returns from folding the case of some letters, such as U+1C80, so it gets to fold only ASCII. */
    private int foldable(int c) {
        needsBacktracking |= c >= 0x80 && flags.contains("i");
        return c;
    }

    private int character() {
        boolean escaped = in.take("\\");
        if (in.atEnd()) {
            throw in.expected("a character");
        }
        int c = in.text.codePointAt(in.at);
        in.at += Character.charCount(c);
        if (!escaped) {
            return c;
        }
        int control = (script ? "nrtfvb0" : "nrt").indexOf(c);
        if (control >= 0) {
            return "\n\r\t\f\013\b\0".charAt(control);
        } else if (script) {
            return scriptEscape(c);
        } else if ("()*+-.?[\\]^{|}".indexOf(c) < 0) {
            throw in.error("I-Regexp has no such escape");
        }
        return c;
    }

    private int scriptEscape(int letter) {
        if (letter == 'x') {
            return in.hex(2);
        } else if (letter == 'c' && Character.isLetter(in.peek())) {
            return in.next() % 32;
        } else if (letter != 'u') {
            return letter;
        } else if (in.take("{")) {
            int c = in.hex(JsNumbers.clamp(in.text.indexOf('}', in.at) - in.at, 1, 6));
            in.expectToken("}");
            return Math.min(c, Character.MAX_CODE_POINT);
        }
        char first = (char) in.hex(4);
        return Character.isHighSurrogate(first) && in.take("\\u")
                ? Character.toCodePoint(first, (char) in.hex(4))
                : first;
    }

    private static String literal(int c) {
        return "\\x{" + Integer.toHexString(c) + "}";
    }
}
