package dev.sluice.jsonpath;

import com.fasterxml.jackson.databind.node.NullNode;
import dev.sluice.jsonpath.internal.eval.Evaluation;
import dev.sluice.jsonpath.internal.regex.Regex;

/** A JavaScript regular expression, run the way filters run theirs: in linear time, or else under a step budget. */
public final class BoundedPattern {
    private final Regex regex;

    private BoundedPattern(Regex regex) {
        this.regex = regex;
    }

    /**
     * Compiles what would stand between the slashes of a literal, and its flags.
     *
     * @throws JsonPathSyntaxException if it is not valid, or not supported
     */
    public static BoundedPattern compile(String source, String flags) {
        return new BoundedPattern(Regex.script(source, flags));
    }

    /**
     * Whether it matches somewhere in the text.
     *
     * @throws JsonPathException if finding out takes too many steps
     */
    public boolean occursIn(String text) {
        return regex.occursIn(new Evaluation(NullNode.getInstance(), Context.jackson().options), text);
    }
}
