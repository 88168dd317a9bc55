package dev.sluice.internal.http;

import dev.sluice.internal.session.MessageTest;
import dev.sluice.internal.store.StoredMessage;
import dev.sluice.jsonpath.Filter;
import dev.sluice.jsonpath.JsonPathException;
import dev.sluice.jsonpath.Limits;

/** The {@code filter} of a native subscription. */
final class MessageFilter implements MessageTest {
    private static final int MAX_LENGTH = 4096;

    /** About as many bytes are parsed in the time that one step takes. */
    private static final int BYTES_PER_STEP = 4;

    private static final int WEIGHT_PER_CHARACTER = 64;

    private final Filter filter;

    private MessageFilter(Filter filter) {
        this.filter = filter;
    }

    /** An empty text lets everything through. */
    static MessageTest compile(String text) {
        if (text.isEmpty()) {
            return MessageTest.EVERYTHING;
        } else if (text.length() > MAX_LENGTH) {
            throw new ApiError(400, "invalid_filter", "the filter is longer than " + MAX_LENGTH + " characters");
        }
        try {
            return new MessageFilter(Filter.compile(text));
        } catch (JsonPathException e) {
            throw new ApiError(400, "invalid_filter", "the filter is not valid: " + e.getMessage());
        }
    }

    @Override
    public Result test(StoredMessage message, long steps) {
        byte[] body = message.body().bytes();
        try {
            return body.length / BYTES_PER_STEP > steps
                    ? Result.NEEDS_MORE_STEPS
                    : Result.of(filter.test(body, new Limits(steps, Limits.DEFAULT.results())));
        } catch (JsonPathException tooCostly) {
            return Result.NEEDS_MORE_STEPS;
        }
    }

    @Override
    public int weight() {
        return filter.toString().length() * WEIGHT_PER_CHARACTER;
    }

    @Override
    public String text() {
        return filter.toString();
    }
}
