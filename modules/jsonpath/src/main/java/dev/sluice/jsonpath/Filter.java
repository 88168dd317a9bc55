package dev.sluice.jsonpath;

import com.fasterxml.jackson.databind.JsonNode;
import dev.sluice.jsonpath.internal.eval.Condition;
import dev.sluice.jsonpath.internal.eval.Cursor;
import dev.sluice.jsonpath.internal.eval.Evaluation;
import dev.sluice.jsonpath.internal.eval.PartialReader;
import dev.sluice.jsonpath.internal.rfc9535.RfcFilterParser;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * An RFC 9535 filter expression, such as {@code @.total > 100}, tested against one value. Both {@code @} and {@code $}
 * stand for that value. Immutable, and safe to share between threads.
 */
public final class Filter {
    /** A filter runs on every message, so it gets a tenth of a query's steps. */
    private static final Context<JsonNode> CONTEXT =
            Context.jackson().withLimits(new Limits(Limits.DEFAULT.steps() / 10, Limits.DEFAULT.results()));

    private final String text;
    private final Condition condition;
    private final @Nullable Set<String> members;

    private Filter(String text) {
        RfcFilterParser parser = new RfcFilterParser(new Cursor(text));
        this.text = text;
        this.condition = parser.wholeFilter();
        this.members = parser.rootMembers();
    }

    /**
     * Compiles what would follow the question mark in a filter selector.
     *
     * @throws JsonPathSyntaxException if the text is not a filter expression
     */
    public static Filter compile(String text) {
        try {
            return new Filter(text);
        } catch (JsonPathSyntaxException error) {
            throw Hints.forFilter(error, text);
        }
    }

    /**
     * Whether the value passes.
     *
     * @throws JsonPathException if that takes too many steps
     */
    public boolean test(JsonNode value) {
        return condition.holds(new Evaluation(value, CONTEXT.options), value, null);
    }

    /**
     * Whether the JSON value in {@code utf8} passes. Top-level members that the expression cannot read are skipped.
     *
     * @throws JsonPathException if that takes too many steps, or the bytes are not JSON
     */
    public boolean test(byte[] utf8) {
        return test(PartialReader.read(utf8, members));
    }

    /**
     * The same, within other limits than a filter's usual 5,000,000 steps.
     *
     * @throws JsonPathException if it goes over them, or the bytes are not JSON
     */
    public boolean test(byte[] utf8, Limits limits) {
        JsonNode value = PartialReader.read(utf8, members);
        return condition.holds(new Evaluation(value, CONTEXT.withLimits(limits).options), value, null);
    }

    /** The text it was compiled from. */
    @Override
    public String toString() {
        return text;
    }
}
