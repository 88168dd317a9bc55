package dev.sluice.internal.text;

import java.util.Locale;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Characters that look like a plain space or like nothing. Text that is pasted from web pages and chats brings them. */
public final class InvisibleCharacters {
    /** A character class. The tags and selectors that end some emoji are not in it. */
    public static final String CLASS =
            "[\\p{Z}\\p{Cc}\\p{Cf}\\u115F\\u1160\\u2800\\u3164\\uFFA0&&[^ \\t\\r\\n\\x{E0020}-\\x{E007F}]]";

    private static final Pattern ANY = Pattern.compile(CLASS);

    private InvisibleCharacters() {}

    /** The index of the first one at or after {@code from}, or -1. */
    public static int indexIn(String text, int from) {
        Matcher found = ANY.matcher(text);
        return from <= text.length() && found.find(from) ? found.start() : -1;
    }

    /** Such as "a no-break space (U+00A0)". */
    public static String describe(int character) {
        String name = switch (character) {
            case 0xFEFF -> "byte-order mark";
            case 0x200B -> "zero-width space";
            default ->
                Character.isISOControl(character)
                        ? "control character"
                        : Objects.requireNonNullElse(Character.getName(character), "invisible character")
                                .toLowerCase(Locale.ROOT);
        };
        return "%s %s (U+%04X)".formatted("aeio".indexOf(name.charAt(0)) < 0 ? "a" : "an", name, character);
    }

    public static String remedy(int character) {
        return Character.getType(character) == Character.SPACE_SEPARATOR
                ? "type a plain space in its place"
                : "delete it";
    }

    /** What to add to a complaint about {@code text}, which is nothing unless it has one. */
    public static String remarkOn(String text) {
        int at = indexIn(text, 0);
        return at < 0
                ? ""
                : " (it has "
                        + describe(text.codePointAt(at)).replace(" (", ", ").replace(")", "")
                        + ", which does not show)";
    }
}
