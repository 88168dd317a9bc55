package dev.sluice.internal.names;

import org.jspecify.annotations.Nullable;

/** Text that a client or a function makes up to tell one thing from another, such as an idempotency key. */
public final class Identifier {
    public static final int MAX_LENGTH = 255;

    private Identifier() {}

    /** What is wrong with it, in words that can follow its name, if anything is. */
    public static @Nullable String problem(String text) {
        if (text.isEmpty() || text.length() > MAX_LENGTH) {
            return "must have 1 to " + MAX_LENGTH + " characters";
        }
        return text.codePoints().anyMatch(c -> Character.isISOControl(c) || Character.getType(c) == Character.SURROGATE)
                ? "may not contain control characters or half of a surrogate pair"
                : null;
    }
}
