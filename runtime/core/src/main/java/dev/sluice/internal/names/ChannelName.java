package dev.sluice.internal.names;

import org.jspecify.annotations.Nullable;

/** The rules for a channel's name. */
public final class ChannelName {
    public static final int MAX_LENGTH = 255;

    /** Presence events for a channel are sent on its name with this ending. */
    public static final String PRESENCE_SUFFIX = "-pnpres";

    private ChannelName() {}

    /**
     * Checks the name of a channel to publish on.
     *
     * @throws InvalidNameException if it breaks a rule
     */
    public static void checkPublishable(String name) {
        check(name);
        if (name.endsWith(PRESENCE_SUFFIX)) {
            throw new InvalidNameException("channels ending in " + PRESENCE_SUFFIX + " are kept for presence events");
        }
    }

    /**
     * Checks the name of a channel.
     *
     * @throws InvalidNameException if it breaks a rule
     */
    public static void check(String name) {
        if (name.isEmpty() || name.length() > MAX_LENGTH) {
            throw new InvalidNameException("a channel name must have 1 to " + MAX_LENGTH + " characters");
        }
        for (int i = 0; i < name.length(); ) {
            int c = name.codePointAt(i);
            if (c == '*' || c == ',') {
                throw new InvalidNameException("a channel name may not contain '" + (char) c + "'");
            } else if (Character.isISOControl(c) || Character.getType(c) == Character.SURROGATE) {
                throw new InvalidNameException("a channel name may not contain U+%04X".formatted(c));
            }
            i += Character.charCount(c);
        }
    }

    /** Why nothing can be published on a channel of that name, or null if it can. */
    public static @Nullable String problemToPublish(String name) {
        try {
            checkPublishable(name);
            return null;
        } catch (InvalidNameException e) {
            return e.getMessage();
        }
    }
}
