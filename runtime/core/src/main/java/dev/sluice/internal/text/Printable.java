package dev.sluice.internal.text;

/** Makes users' text safe to show in a terminal or a log. */
public final class Printable {
    private Printable() {}

    /** Escapes control characters, and indents every line but the first so that none can pass for a log entry. */
    public static String of(String text) {
        StringBuilder safe = new StringBuilder(text.length());
        for (int i = 0; i < text.length(); i++) {
            char c = text.charAt(i);
            if (c == '\n') {
                safe.append("\n  ");
            } else if (Character.isISOControl(c) && c != '\t') {
                safe.append("\\u%04x".formatted((int) c));
            } else {
                safe.append(c);
            }
        }
        return safe.toString();
    }
}
