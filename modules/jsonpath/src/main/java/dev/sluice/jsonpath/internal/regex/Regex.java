package dev.sluice.jsonpath.internal.regex;

import dev.sluice.jsonpath.JsonPathException;
import dev.sluice.jsonpath.JsonPathSyntaxException;
import dev.sluice.jsonpath.internal.eval.Evaluation;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * A regular expression that cannot run away. RE2/J runs it in linear time where it can. Lookaround, back-references and
 * very long repeats go to the JDK's backtracking engine, which is charged a step each time it looks at the text.
 */
public final class Regex {
    /** What compiling costs for each unit of size. */
    public static final int COMPILE_STEPS = 20;

    /** RE2/J writes repeats out and recurses over the result, so a short pattern can take much memory and stack. */
    private static final int MAX_LINEAR_SIZE = 1000;

    /** A match, where {@code groups} begins with the whole of it and holds null for a group that took no part. */
    public record Match(int start, int end, List<@Nullable String> groups) {}

    public final String source;
    public final String flags;
    public final int size;

    private final com.google.re2j.@Nullable Pattern linear;
    private final java.util.regex.@Nullable Pattern backtracking;

    private Regex(String source, String flags, boolean script) {
        RegexTranslator translation = new RegexTranslator(source, flags, script);
        this.source = source;
        this.flags = flags;
        this.size = (int) Math.min(translation.size, MAX_LINEAR_SIZE);
        this.linear = translation.needsBacktracking || translation.size > MAX_LINEAR_SIZE
                ? null
                : compileLinear(translation.linear());
        try {
            this.backtracking = linear == null ? java.util.regex.Pattern.compile(translation.backtracking()) : null;
        } catch (java.util.regex.PatternSyntaxException refused) {
            throw new JsonPathSyntaxException("this regular expression is not supported", source, 0);
        }
    }

    /** An I-Regexp (RFC 9485). */
    public static Regex interoperable(String source) {
        return new Regex(source, "", false);
    }

    /** A JavaScript regular expression. */
    public static Regex script(String source, String flags) {
        return new Regex(source, flags, true);
    }

    private static com.google.re2j.@Nullable Pattern compileLinear(String pattern) {
        try {
            return com.google.re2j.Pattern.compile(pattern);
        } catch (com.google.re2j.PatternSyntaxException unsupported) {
            return null;
        }
    }

    public boolean matches(Evaluation run, String text) {
        if (linear == null) {
            return backtrack(run, text, java.util.regex.Matcher::matches) != null;
        }
        chargeLinear(run, text.length());
        return linear.matches(text);
    }

    public boolean occursIn(Evaluation run, String text) {
        if (linear == null) {
            return find(run, text, 0) != null;
        }
        chargeLinear(run, text.length());
        return linear.matcher(text).find();
    }

    public @Nullable Match find(Evaluation run, String text, int from) {
        if (linear == null) {
            return backtrack(run, text, matcher -> matcher.find(from));
        }
        chargeLinear(run, text.length() - from);
        com.google.re2j.Matcher matcher = linear.matcher(text);
        if (!matcher.find(from)) {
            return null;
        }
        List<@Nullable String> groups = new ArrayList<>();
        for (int i = 0; i <= matcher.groupCount(); i++) {
            groups.add(matcher.group(i));
        }
        return new Match(matcher.start(), matcher.end(), groups);
    }

    /** Every match, or with a limit of one the first. */
    public List<Match> findAll(Evaluation run, String text, int limit) {
        List<Match> matches = new ArrayList<>();
        for (int from = 0; from <= text.length() && matches.size() < limit; ) {
            Match match = find(run, text, from);
            if (match == null) {
                break;
            }
            matches.add(match);
            from = match.end > match.start ? match.end : match.end + 1;
        }
        return matches;
    }

    /** The worst case is the text's length times the pattern's size, charged before the work because it cannot pause. */
    private void chargeLinear(Evaluation run, int characters) {
        run.chargeText((characters + 1L) * size);
    }

    private @Nullable Match backtrack(Evaluation run, String text, Predicate<java.util.regex.Matcher> attempt) {
        // With transparent bounds each lookahead asks for the text's length: see RegexTranslator.METER.
        java.util.regex.Matcher matcher = Objects.requireNonNull(backtracking)
                .matcher(new Metered(run, text))
                .useTransparentBounds(true);
        try {
            if (!attempt.test(matcher)) {
                return null;
            }
        } catch (StackOverflowError tooDeep) {
            throw new JsonPathException("a regular expression needs to backtrack too far in a long string");
        }
        List<@Nullable String> groups = new ArrayList<>();
        for (int i = 0; i <= matcher.groupCount(); i++) {
            groups.add(matcher.group(i));
        }
        return new Match(matcher.start(), matcher.end(), groups);
    }

    @Override
    public String toString() {
        return "/" + source + "/" + flags;
    }

    private record Metered(Evaluation run, String text) implements CharSequence {
        @Override
        public int length() {
            run.charge(1);
            return text.length();
        }

        @Override
        public char charAt(int index) {
            run.charge(1);
            return text.charAt(index);
        }

        @Override
        public CharSequence subSequence(int start, int end) {
            return text.substring(start, end);
        }

        @Override
        public String toString() {
            return text;
        }
    }
}
