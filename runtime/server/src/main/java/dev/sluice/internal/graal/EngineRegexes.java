package dev.sluice.internal.graal;

import com.oracle.truffle.api.CallTarget;
import com.oracle.truffle.api.CompilerDirectives.TruffleBoundary;
import com.oracle.truffle.api.exception.AbstractTruffleException;
import com.oracle.truffle.api.frame.VirtualFrame;
import com.oracle.truffle.api.source.Source;
import com.oracle.truffle.api.strings.TruffleString;
import com.oracle.truffle.js.runtime.JSRealm;
import com.oracle.truffle.js.runtime.RegexCompilerInterface;
import com.oracle.truffle.regex.AbstractRegexObject;
import com.oracle.truffle.regex.RegexExecNode;
import com.oracle.truffle.regex.RegexFlags;
import com.oracle.truffle.regex.RegexLanguage;
import com.oracle.truffle.regex.RegexObject;
import com.oracle.truffle.regex.RegexSource;
import com.oracle.truffle.regex.result.RegexResult;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Speeds up two kinds of regular expression that V8 runs quickly and the engine does not, with no change to any result.
 *
 * <ul>
 *   <li>A long list of words is too large for the engine's automata, and its fallback tries the words one by one. They
 *       are rewritten as a tree.
 *   <li>That fallback tries a pattern that starts with {@code .*} from every character of a line, although the first
 *       try has covered them all. It is tried once for each line.
 * </ul>
 *
 * <p>The engine looks in a cache before it compiles a literal or the argument of {@code RegExp}. This takes the place
 * of that cache, so scripts see no wrapper, and {@code source} and {@code flags} stay as they were written.
 */
@SuppressWarnings("serial") // It is never serialized.
final class EngineRegexes extends LinkedHashMap<Source, Object> {
    private static final int CACHE_SIZE = 128;

    /** In characters. The engine does well by itself on a shorter list. */
    private static final int LONG_PATTERN = 512;

    private EngineRegexes() {
        super(16, 0.75f, true);
    }

    /** Call it in a context, before any script runs. */
    static void install() {
        EngineFields.set(JSRealm.get(null), "compiledRegexCache", new EngineRegexes());
    }

    @Override
    protected boolean removeEldestEntry(Map.Entry<Source, Object> eldest) {
        return size() > CACHE_SIZE;
    }

    @Override
    public @Nullable Object get(Object key) {
        Object compiled = super.get(key);
        if (compiled == null && key instanceof Source source) {
            compiled = improved(source);
            if (compiled != null) {
                put(source, compiled);
            }
        }
        return compiled;
    }

    /** Null leaves it to the engine, which also words the error for one that is not valid. */
    private static @Nullable Object improved(Source source) {
        String text = source.getCharacters().toString();
        String pattern = text.substring(text.indexOf('/') + 1, text.lastIndexOf('/'));
        String flags = text.substring(text.lastIndexOf('/') + 1);
        boolean isLong = pattern.length() >= LONG_PATTERN;
        boolean mayHaveOpenStart = Search.OPEN_START.matcher(pattern).lookingAt();
        if (!(isLong || mayHaveOpenStart) || flags.contains("v")) {
            return null;
        }
        JSRealm realm = JSRealm.get(null);
        try {
            RegexCompilerInterface.validate(
                    realm.getContext(), pattern, flags, realm.getContext().getEcmaScriptVersion());
        } catch (AbstractTruffleException notValid) {
            return null;
        }
        WordLists.Rewritten rewritten = WordLists.rewrite(pattern, flags.contains("i"));
        boolean byLine = rewritten.isOneSequence() && !flags.contains("y") && Search.hasOpenStart(pattern);
        if (!isLong) {
            RegexObject plain = compile(realm, pattern, flags);
            if (plain == null || !byLine || !plain.isBacktracking()) {
                return plain;
            }
        } else if (!byLine && rewritten.pattern().equals(pattern)) {
            return null;
        }
        RegexObject inner = compile(realm, rewritten.pattern(), byLine ? flags + "y" : flags);
        return inner == null
                ? null
                : standingFor(new RegexSource(pattern, flags, inner.getSource().getOptions(), source), inner, byLine);
    }

    private static @Nullable RegexObject compile(JSRealm realm, String pattern, String flags) {
        Source source = RegexCompilerInterface.createRegexSource(
                pattern, flags, realm.getContext().getRegexOptions());
        return realm.getEnv().parseInternal(source).call() instanceof RegexObject regex ? regex : null;
    }

    private static RegexObject standingFor(RegexSource written, RegexObject inner, boolean byLine) {
        RegexFlags flags = RegexFlags.parseFlags(written);
        RegexObject regex = new RegexObject(
                new Search(written, inner.getExecCallTarget(), byLine && !flags.isDotAll()),
                written,
                flags,
                inner.getNumberOfCaptureGroups(),
                (AbstractRegexObject) inner.getNamedCaptureGroups());
        // For test() the engine would otherwise compile the pattern again, as it was written.
        EngineFields.set(regex, "execBooleanRootCallTarget", regex.getExecCallTarget());
        return regex;
    }

    /** Runs the rewritten pattern from where the search starts and, if asked to, from the start of each later line. */
    private static final class Search extends RegexExecNode {
        private static final Pattern OPEN_START = Pattern.compile("\\.[*+]|(\\(\\.[*+]\\??\\))(?![*+?{])");
        private static final Pattern BACK_REFERENCE = Pattern.compile("\\\\[1-9]");

        private final CallTarget inner;
        private final boolean retriesOnEachLine;

        Search(RegexSource written, CallTarget inner, boolean retriesOnEachLine) {
            super(RegexLanguage.get(null), written, false);
            this.inner = inner;
            this.retriesOnEachLine = retriesOnEachLine;
        }

        /** Whether it starts with any run of characters, and nothing later depends on what those were. */
        static boolean hasOpenStart(String pattern) {
            Matcher start = OPEN_START.matcher(pattern);
            return start.lookingAt()
                    && (start.group(1) == null
                            || !BACK_REFERENCE.matcher(pattern).find());
        }

        @Override
        protected RegexResult execute(
                VirtualFrame frame, TruffleString input, int from, int to, int regionFrom, int regionTo) {
            return search(input, from, to);
        }

        @TruffleBoundary
        @SuppressWarnings("ReferenceEquality") // There is one result for no match.
        private RegexResult search(TruffleString input, int from, int to) {
            for (int start = from; ; start++) {
                RegexResult result = (RegexResult) inner.call(input, start);
                if (result != RegexResult.getNoMatchInstance() || !retriesOnEachLine) {
                    return result;
                }
                while (start < to && "\n\r\u2028\u2029".indexOf(input.readCharUTF16Uncached(start)) < 0) {
                    start++;
                }
                if (start == to) {
                    return result;
                }
            }
        }
    }
}
