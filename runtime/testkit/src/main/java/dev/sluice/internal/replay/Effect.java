package dev.sluice.internal.replay;

import dev.sluice.api.Json;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * One thing that came of an event.
 *
 * @param name its channel, key, sink or function
 * @param origin the window that led to it, which tells apart those of windows that close together
 * @param terms what else counts, such as a delay, by name
 */
record Effect(Type type, String name, String origin, Json value, Map<String, String> terms) {
    /** Named as in a test's {@code expect}. */
    enum Type {
        MESSAGE("channel"),
        PUBLISHED("channel"),
        SCHEDULED("channel"),
        CANCELLED("id"),
        SENT("sink"),
        KV("key"),
        COUNTERS("key"),
        ERROR("function");

        /** What its effects' names are. */
        final String naming;

        Type(String naming) {
            this.naming = naming;
        }

        @Override
        public String toString() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    private static final Pattern SEPARATED = Pattern.compile("[^:./|\\d]*+[:./|](?=.)");
    private static final Pattern NUMBERED = Pattern.compile("(?:\\D*[-_])?(?=.*\\d)");

    Effect(Type type, String name, Json value, Map<String, String> terms) {
        this(type, name, "", value, terms);
    }

    /** Its name without the part that is likely to be an id, as {@code customer:*} for {@code customer:7}. */
    String family() {
        if (type == Type.SENT || type == Type.ERROR) {
            return name;
        }
        return Stream.of(SEPARATED, NUMBERED)
                .map(pattern -> pattern.matcher(name))
                .filter(Matcher::lookingAt)
                .map(start -> start.group() + "*")
                .findFirst()
                .orElse(name);
    }

    /** What reports call it, given its name or its family. */
    String label(String shown) {
        return type == Type.MESSAGE ? type.toString() : type + "[" + shown + "]";
    }
}
