package dev.sluice.cli.common;

import java.util.Map;

/** The colours of a terminal. */
public enum Colour {
    RED(31),
    GREEN(32),
    YELLOW(33),
    DIM(2);

    private final int code;

    Colour(int code) {
        this.code = code;
    }

    /** For standard output. */
    public String out(Terminal terminal, String text) {
        return paint(terminal, terminal.outIsScreen(), text);
    }

    /** For standard error. */
    public String err(Terminal terminal, String text) {
        return paint(terminal, terminal.errIsScreen(), text);
    }

    private String paint(Terminal terminal, boolean isScreen, String text) {
        Map<String, String> environment = terminal.environment();
        boolean wanted = environment.getOrDefault("NO_COLOR", "").isEmpty() && !"dumb".equals(environment.get("TERM"));
        return isScreen && wanted ? "\033[" + code + "m" + text + "\033[0m" : text;
    }
}
