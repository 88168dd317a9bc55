package dev.sluice.internal.names;

import java.util.List;

/** The paths of a request function. A star stands for any run of characters, slashes included. */
public final class PathPattern {
    private final String text;
    private final List<String> literals;

    /** A leading slash is optional; a trailing one matters. */
    public PathPattern(String pattern) {
        text = pattern.startsWith("/") ? pattern.substring(1) : pattern;
        literals = List.of(text.split("\\*", -1));
        if (text.chars().anyMatch(c -> c == '?' || c == '#' || Character.isISOControl(c))) {
            throw new InvalidNameException("a path may not contain '?', '#' or control characters");
        }
    }

    public boolean isWildcard() {
        return literals.size() > 1;
    }

    /** Whether {@code path}, with no leading slash, is one of these. */
    public boolean matches(String path) {
        if (!isWildcard()) {
            return path.equals(text);
        }
        if (!path.startsWith(literals.getFirst())) {
            return false;
        }
        int at = literals.getFirst().length();
        for (String literal : literals.subList(1, literals.size() - 1)) {
            at = path.indexOf(literal, at);
            if (at < 0) {
                return false;
            }
            at += literal.length();
        }
        return path.endsWith(literals.getLast())
                && path.length() - literals.getLast().length() >= at;
    }

    /** Whether some path matches both. */
    public boolean overlaps(PathPattern other) {
        if (!isWildcard() || !other.isWildcard()) {
            return isWildcard() ? matches(other.text) : other.matches(text);
        }
        // Each has a star that can swallow the other's middle, so only the two ends can disagree.
        String head = literals.getFirst();
        String otherHead = other.literals.getFirst();
        String tail = literals.getLast();
        String otherTail = other.literals.getLast();
        return (head.startsWith(otherHead) || otherHead.startsWith(head))
                && (tail.endsWith(otherTail) || otherTail.endsWith(tail));
    }

    @Override
    public String toString() {
        return text;
    }
}
