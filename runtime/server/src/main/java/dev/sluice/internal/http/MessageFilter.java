package dev.sluice.internal.http;

import dev.sluice.internal.session.Interest;
import dev.sluice.internal.store.StoredMessage;
import dev.sluice.jsonpath.Filter;
import dev.sluice.jsonpath.JsonPathException;
import java.util.function.Predicate;

/** The {@code filter} of a native subscription. */
final class MessageFilter {
    private static final int MAX_LENGTH = 4096;

    private MessageFilter() {}

    /** An empty text lets everything through. */
    static Predicate<StoredMessage> compile(String text) {
        if (text.isEmpty()) {
            return Interest.EVERYTHING;
        } else if (text.length() > MAX_LENGTH) {
            throw new ApiError(400, "invalid_filter", "the filter is longer than " + MAX_LENGTH + " characters");
        }
        try {
            Filter filter = Filter.compile(text);
            return message -> passes(filter, message);
        } catch (JsonPathException e) {
            throw new ApiError(400, "invalid_filter", "the filter is not valid: " + e.getMessage());
        }
    }

    private static boolean passes(Filter filter, StoredMessage message) {
        try {
            return filter.test(message.body().bytes());
        } catch (JsonPathException tooCostly) {
            return false;
        }
    }
}
