package dev.sluice.jsonpath.internal.rfc9535;

import dev.sluice.jsonpath.JsonPathSyntaxException;
import dev.sluice.jsonpath.Tree.Kind;
import dev.sluice.jsonpath.internal.eval.Condition;
import dev.sluice.jsonpath.internal.eval.Evaluation;
import dev.sluice.jsonpath.internal.eval.Expression;
import dev.sluice.jsonpath.internal.eval.FilterQuery;
import dev.sluice.jsonpath.internal.eval.Place;
import dev.sluice.jsonpath.internal.eval.Values;
import dev.sluice.jsonpath.internal.regex.Regex;
import org.jspecify.annotations.Nullable;

/** The functions of RFC 9535. */
final class RfcFunctions {
    private RfcFunctions() {}

    static Expression length(Expression argument) {
        return (run, current, at) -> {
            Object value = argument.evaluate(run, current, at);
            if (value instanceof String text) {
                run.chargeText(text.length());
                return text.codePointCount(0, text.length());
            } else if (value instanceof Values.Ref ref && ref.kind() == Kind.ARRAY) {
                return run.tree.length(ref.value());
            } else if (value instanceof Values.Ref ref && ref.kind() == Kind.OBJECT) {
                return Values.memberCount(run, ref.value());
            }
            return Values.Absent.NOTHING;
        };
    }

    static Expression count(FilterQuery query) {
        return (run, current, at) -> query.count(run, current);
    }

    /** Hides that it is a query, so that the parser takes it for a value and nothing else. */
    static Expression value(FilterQuery query) {
        return (run, current, at) -> query.evaluate(run, current, at);
    }

    /** {@code match} if the {@code whole} subject must fit the pattern, otherwise {@code search}. */
    static Condition matches(Expression subject, Expression pattern, boolean whole) {
        return new Matches(subject, pattern, whole);
    }

    private static final class Matches implements Condition {
        private record Compiled(String pattern, @Nullable Regex regex) {}

        private final Expression subject;
        private final Expression pattern;
        private final boolean whole;

        /** A pattern may come from the document, but seldom differs from the one before. */
        private volatile @Nullable Compiled last;

        Matches(Expression subject, Expression pattern, boolean whole) {
            this.subject = subject;
            this.pattern = pattern;
            this.whole = whole;
        }

        @Override
        public boolean holds(Evaluation run, Object current, @Nullable Place<Object> at) {
            if (subject.evaluate(run, current, at) instanceof String text
                    && pattern.evaluate(run, current, at) instanceof String source) {
                Regex regex = compiled(run, source);
                return regex != null && (whole ? regex.matches(run, text) : regex.occursIn(run, text));
            }
            return false;
        }

        /** Null for an invalid pattern, which the standard says matches nothing. */
        private @Nullable Regex compiled(Evaluation run, String source) {
            run.chargeText(source.length());
            Compiled compiled = last;
            if (compiled == null || !compiled.pattern.equals(source)) {
                Regex regex;
                try {
                    regex = Regex.interoperable(source);
                } catch (JsonPathSyntaxException invalid) {
                    regex = null;
                }
                run.charge(Regex.COMPILE_STEPS * (1L + source.length() + (regex == null ? 0 : regex.size)));
                compiled = new Compiled(source, regex);
                last = compiled;
            }
            return compiled.regex;
        }
    }
}
