package dev.sluice.internal.mqtt;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Optional;

/** The rules for topics' names and filters. A problem is given as words that can follow the topic. */
final class MqttTopics {
    static final int MAX_BYTES = 65_535;

    private static final String SHARED = "$share/";

    private MqttTopics() {}

    /** For any of the protocol's strings. A broker may disconnect a client that sends these characters. */
    static Optional<String> problemWithText(String text) {
        if (text.isEmpty()) {
            return Optional.of("is empty");
        }
        if (text.length() > MAX_BYTES / 3 && text.getBytes(UTF_8).length > MAX_BYTES) {
            return Optional.of("is longer than 65,535 bytes");
        }
        for (int i = 0; i < text.length(); ) {
            int c = text.codePointAt(i);
            boolean isNoCharacter = (c & 0xFFFE) == 0xFFFE || (c >= 0xFDD0 && c <= 0xFDEF);
            if (Character.isISOControl(c) || isNoCharacter || Character.getType(c) == Character.SURROGATE) {
                return Optional.of("has the character U+%04X, which MQTT does not allow".formatted(c));
            }
            i += Character.charCount(c);
        }
        return Optional.empty();
    }

    static Optional<String> problemWithName(String name) {
        return name.contains("+") || name.contains("#")
                ? Optional.of("has + or #, which are only for subscribing")
                : problemWithText(name);
    }

    static Optional<String> problemWithFilter(String filter) {
        if (isShared(filter) && !filter.matches("(?s)\\$share/[^/+#]+/.+")) {
            return Optional.of("must be like $share/GROUP/TOPIC");
        }
        String[] levels = levels(filter);
        for (int i = 0; i < levels.length; i++) {
            if (levels[i].contains("#") && (levels[i].length() > 1 || i < levels.length - 1)) {
                return Optional.of("may have # only as the whole of its last level, as in plant/#");
            }
            if (levels[i].contains("+") && levels[i].length() > 1) {
                return Optional.of("may have + only as a whole level, as in plant/+/heat");
            }
        }
        return problemWithText(filter);
    }

    static boolean isShared(String filter) {
        return filter.startsWith(SHARED);
    }

    /** Whether some topic matches both filters. A topic's name is a filter that matches only itself. */
    static boolean overlap(String first, String second) {
        String[] a = levels(first);
        String[] b = levels(second);
        // A leading wildcard does not match the broker's own topics.
        if (a[0].startsWith("$") != b[0].startsWith("$")) {
            return false;
        }
        for (int i = 0; i < Math.max(a.length, b.length); i++) {
            if ((i < a.length && a[i].equals("#")) || (i < b.length && b[i].equals("#"))) {
                return true;
            }
            if (i == a.length || i == b.length || !(a[i].equals(b[i]) || a[i].equals("+") || b[i].equals("+"))) {
                return false;
            }
        }
        return true;
    }

    private static String[] levels(String filter) {
        return filter.substring(isShared(filter) ? filter.indexOf('/', SHARED.length()) + 1 : 0)
                .split("/", -1);
    }
}
