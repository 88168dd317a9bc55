package dev.sluice.internal.names;

/**
 * A channel's name, {@code a.*} for every channel below {@code a.} at any depth, or {@code *} for all. The constructor
 * throws {@link InvalidNameException} for anything else.
 */
public record ChannelPattern(String text) {
    public ChannelPattern {
        int star = text.indexOf('*');
        if (star < 0) {
            ChannelName.check(text);
        } else if (star != text.length() - 1 || (star > 0 && !text.endsWith(".*"))) {
            throw new InvalidNameException("a star must stand alone or come last after a dot, as in * or orders.*");
        } else if (star > 0) {
            ChannelName.check(text.substring(0, star));
        }
    }

    public boolean isWildcard() {
        return text.endsWith("*");
    }

    /** What every matching name begins with. */
    public String prefix() {
        return isWildcard() ? text.substring(0, text.length() - 1) : text;
    }

    public boolean matches(String channel) {
        return isWildcard() ? channel.regionMatches(0, text, 0, text.length() - 1) : channel.equals(text);
    }

    @Override
    public String toString() {
        return text;
    }
}
