package dev.sluice.jsonpath.internal.plus;

import dev.sluice.jsonpath.JsonPathSyntaxException;
import dev.sluice.jsonpath.internal.eval.Evaluation;
import dev.sluice.jsonpath.internal.eval.Values;
import dev.sluice.jsonpath.internal.regex.Regex;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The methods of strings that take a regular expression. */
final class PatternMethods {
    private PatternMethods() {}

    static Object match(Evaluation run, String text, Arguments with) {
        Regex regex = regex(run, with);
        if (regex == null || !regex.flags.contains("g")) {
            return regex == null ? Values.Absent.NOTHING : groups(regex.find(run, text, 0));
        }
        List<Regex.Match> matches = regex.findAll(run, text, Integer.MAX_VALUE);
        return matches.isEmpty()
                ? Values.Absent.NULL
                : matches.stream()
                        .map(match -> text.substring(match.start(), match.end()))
                        .toList();
    }

    static Object search(Evaluation run, String text, Arguments with) {
        Regex regex = regex(run, with);
        Regex.Match match = regex == null ? null : regex.find(run, text, 0);
        return match == null ? -1 : match.start();
    }

    static Object groups(Regex.@Nullable Match match) {
        if (match == null) {
            return Values.Absent.NULL;
        }
        List<Object> groups = new ArrayList<>();
        for (String group : match.groups()) {
            groups.add(group == null ? Values.Absent.NOTHING : group);
        }
        return groups;
    }

    static Object split(Evaluation run, String text, Arguments with) {
        List<Regex.Match> separators = with.has(0) ? occurrences(run, text, with, Integer.MAX_VALUE) : List.of();
        if (text.isEmpty() && !separators.isEmpty()) {
            return List.of();
        }
        List<Object> pieces = new ArrayList<>();
        int from = 0;
        for (Regex.Match separator : separators) {
            if (separator.end() > from && separator.start() < text.length()) {
                pieces.add(text.substring(from, separator.start()));
                List<?> groups = (List<?>) groups(separator);
                pieces.addAll(groups.subList(1, groups.size()));
                from = separator.end();
            }
        }
        pieces.add(text.substring(from));
        int limit = with.integer(1, -1);
        return limit >= 0 && limit < pieces.size() ? pieces.subList(0, limit) : pieces;
    }

    static Object replace(Evaluation run, String text, Arguments with, boolean all) {
        boolean every = all || (with.get(0) instanceof Regex regex && regex.flags.contains("g"));
        String replacement = with.text(1);
        StringBuilder result = new StringBuilder();
        int from = 0;
        for (Regex.Match match : occurrences(run, text, with, every ? Integer.MAX_VALUE : 1)) {
            result.append(text, from, match.start());
            for (int i = 0; i < replacement.length(); i++) {
                String reference = replacement.charAt(i) == '$' && i + 1 < replacement.length()
                        ? referenced(replacement.charAt(i + 1), text, match)
                        : null;
                Coercions.reserve(run, result.length(), reference == null ? 1 : reference.length());
                if (reference == null) {
                    result.append(replacement.charAt(i));
                } else {
                    result.append(reference);
                    i++;
                }
            }
            from = match.end();
        }
        return result.append(text, from, text.length()).toString();
    }

    /** What a dollar sign followed by {@code mark} stands for in a replacement, if anything. */
    private static @Nullable String referenced(char mark, String text, Regex.Match match) {
        int group = mark - '0';
        if (group >= 1 && group <= 9 && group < match.groups().size()) {
            return Objects.requireNonNullElse(match.groups().get(group), "");
        }
        return switch (mark) {
            case '$' -> "$";
            case '&' -> text.substring(match.start(), match.end());
            case '`' -> text.substring(0, match.start());
            case '\'' -> text.substring(match.end());
            default -> null;
        };
    }

    /** Where the first argument occurs, be it a regular expression or plain text. */
    private static List<Regex.Match> occurrences(Evaluation run, String text, Arguments with, int limit) {
        if (with.get(0) instanceof Regex regex) {
            return regex.findAll(run, text, limit);
        }
        String wanted = with.text(0);
        StringMethods.chargeSearch(run, text, wanted);
        List<@Nullable String> whole = Collections.singletonList(wanted);
        List<Regex.Match> found = new ArrayList<>();
        for (int at = text.indexOf(wanted); at >= 0 && found.size() < limit; ) {
            run.charge(1);
            found.add(new Regex.Match(at, at + wanted.length(), whole));
            at = at == text.length() ? -1 : text.indexOf(wanted, at + Math.max(1, wanted.length()));
        }
        return found;
    }

    private static @Nullable Regex regex(Evaluation run, Arguments with) {
        if (with.get(0) instanceof Regex regex) {
            return regex;
        }
        try {
            Regex regex = Regex.script(with.has(0) ? with.text(0) : "", "");
            run.charge((long) Regex.COMPILE_STEPS * (regex.size + regex.source.length()));
            return regex;
        } catch (JsonPathSyntaxException invalid) {
            run.filterError("in a regular expression, " + invalid.getMessage());
            return null;
        }
    }
}
