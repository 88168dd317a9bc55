package dev.sluice.internal.manifest;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Secrets for development and tests, in a file of {@code NAME=value} lines that is no part of any version. */
public final class DevVars {
    public static final String FILE_NAME = ".dev.vars";

    private static final Pattern BLANK = Pattern.compile("(?:\\h*+(?:#[^\\n]*+)?\\n)*+");
    private static final Pattern NAME = Pattern.compile("\\h*+(?:export\\h++)?(\\w[\\w.-]*+)\\h*+=\\h*+");
    private static final Pattern QUOTED = Pattern.compile("\"((?:[^\"\\\\]++|\\\\(?s:.))*+)\"|'([^']*+)'|`([^`]*+)`");
    private static final Pattern AFTER_QUOTED = Pattern.compile("\\h*+(?:#[^\\n]*+)?\\n");

    /** A {@code #} starts a comment only after a space, so that a password which has one stays whole. */
    private static final Pattern PLAIN = Pattern.compile("([^\\n]*?)\\h*(?:(?<=\\h)#[^\\n]*+)?\\n");

    private static final Pattern ESCAPE = Pattern.compile("\\\\([nr\"\\\\])");

    private final String file;
    private final String text;
    private int at;

    private DevVars(String file, String text) {
        this.file = file;
        this.text = text.replaceAll("\r\n?", "\n") + "\n";
    }

    /**
     * Those in {@code .dev.vars.ENVIRONMENT} if there is such a file, and else those in {@code .dev.vars}.
     *
     * @throws ProjectException naming the line that cannot be read, and never quoting it
     */
    public static Map<String, String> read(ProjectFiles files, @Nullable String environment) {
        for (String file :
                environment == null ? List.of(FILE_NAME) : List.of(FILE_NAME + "." + environment, FILE_NAME)) {
            Optional<String> text = files.read(file);
            if (text.isPresent()) {
                return new DevVars(file, text.get()).parse();
            }
        }
        return Map.of();
    }

    private Map<String, String> parse() {
        Map<String, String> values = new LinkedHashMap<>();
        while (take(BLANK) != null && at < text.length()) {
            Matcher name = take(NAME);
            if (name == null) {
                throw error("write each secret as NAME=value, and start a comment with #");
            }
            values.put(name.group(1), value());
        }
        // As in the environment, a secret with no value is not set.
        values.values().removeIf(String::isEmpty);
        return values;
    }

    private String value() {
        if ("“”‘’".indexOf(text.charAt(at)) >= 0) {
            throw error("the value begins with a curly quote; type straight ones");
        } else if ("\"'`".indexOf(text.charAt(at)) < 0) {
            return Objects.requireNonNull(take(PLAIN)).group(1);
        }
        Matcher quoted = take(QUOTED);
        if (quoted == null) {
            throw error("the quote that opens this value is never closed");
        } else if (take(AFTER_QUOTED) == null) {
            throw error("there is more after the value's closing quote");
        } else if (quoted.group(1) == null) {
            return Objects.requireNonNullElse(quoted.group(2), quoted.group(3));
        }
        return ESCAPE.matcher(quoted.group(1)).replaceAll(escape -> switch (escape.group(1)) {
            case "n" -> "\n";
            case "r" -> "\r";
            default -> Matcher.quoteReplacement(escape.group(1));
        });
    }

    private @Nullable Matcher take(Pattern pattern) {
        Matcher matcher = pattern.matcher(text).region(at, text.length()).useTransparentBounds(true);
        if (!matcher.lookingAt()) {
            return null;
        }
        at = matcher.end();
        return matcher;
    }

    private ProjectException error(String problem) {
        long line = text.substring(0, at).chars().filter(c -> c == '\n').count() + 1;
        return new ProjectException(file + ":" + line + ": " + problem);
    }
}
