package dev.sluice.internal.schema;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.NullNode;
import com.networknt.schema.regex.RegularExpression;
import dev.sluice.jsonpath.JsonPathException;
import dev.sluice.jsonpath.Limits;
import dev.sluice.jsonpath.internal.eval.Evaluation;
import dev.sluice.jsonpath.internal.eval.JacksonTree;
import dev.sluice.jsonpath.internal.eval.Options;
import dev.sluice.jsonpath.internal.regex.Regex;
import org.jspecify.annotations.Nullable;

/**
 * A JavaScript regular expression that is paid for from the validation's budget. The engines take a limit but do not
 * say how much of it they used, so each try is paid for in advance, and the limit grows until one is enough.
 */
final class MeteredPattern implements RegularExpression {
    private static final int READS_PER_CHARACTER = 4;
    private static final int READS_PER_STEP = 8;
    private static final int STEPS_TO_START = 4;
    private static final int STEPS_TO_GIVE_UP = 200;
    private static final int STEPS_TO_COMPILE_A_CHARACTER = 8;

    private final String source;
    private final Regex regex;

    /** Made when first needed, since {@code format: regex} compiles patterns that it never runs. */
    private volatile @Nullable Regex backtracking;

    MeteredPattern(String source) {
        // A budget is in force only if the pattern comes from the value, and not from the schema.
        StepBudget budget = StepBudget.CURRENT.isBound() ? StepBudget.CURRENT.get() : new StepBudget(Long.MAX_VALUE);
        long length = source.length();
        budget.charge(length * STEPS_TO_COMPILE_A_CHARACTER + length * length / 256);
        this.source = source;
        this.regex = Regex.script(source, source.contains("\\p{") ? "u" : "");
        budget.charge((long) regex.size * Regex.COMPILE_STEPS);
    }

    @Override
    public boolean matches(String text) {
        StepBudget budget = StepBudget.CURRENT.get();
        // The linear engine is charged for its worst case, which is far more than ^.{1,255}$ takes. Most patterns read
        // the text about once, and the backtracking engine shows that cheaply.
        long reads = READS_PER_CHARACTER * (text.length() + 8L);
        budget.charge(STEPS_TO_START + reads / READS_PER_STEP);
        Boolean found = search(backtracking(), text, reads);
        long worstCase = 1 + (text.length() + 1L) * regex.size / 8;
        for (long limit = worstCase; found == null; limit *= 4) {
            // Only the backtracking engine can need more than the first of these limits.
            budget.charge(STEPS_TO_GIVE_UP + (limit == worstCase ? 3 * limit : limit / 2));
            found = search(regex, text, limit);
        }
        return found;
    }

    private Regex backtracking() {
        Regex made = backtracking;
        if (made == null) {
            // An empty lookahead changes no answer, but only that engine can run it.
            made = Regex.script("(?:" + source + ")(?=)", regex.flags);
            backtracking = made;
        }
        return made;
    }

    /** Null if the limit was too low. */
    private static @Nullable Boolean search(Regex regex, String text, long limit) {
        Options<JsonNode> options = new Options<>(JacksonTree.INSTANCE, new Limits(limit, 1), null, null, false);
        try {
            return regex.occursIn(new Evaluation(NullNode.getInstance(), options), text);
        } catch (JsonPathException e) {
            return null;
        }
    }
}
