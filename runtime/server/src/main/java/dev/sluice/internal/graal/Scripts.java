package dev.sluice.internal.graal;

import dev.sluice.internal.manifest.Code;
import dev.sluice.internal.sandbox.Outcome.Cause;
import dev.sluice.internal.sandbox.Outcome.Failed;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.graalvm.polyglot.Context;

/** A function's files, read once for all its sandboxes, and the way back from the engine's places to the user's. */
final class Scripts {
    private static final Pattern FRAME = Pattern.compile(
            "(?m)^(?<lead> {4}at (?:[^()\\n]{0,200} \\()?)(?<file>[^()\\n]{1,500}):(?<line>\\d{1,9}):(?<column>\\d{1,9})");
    private static final int MAX_TEXT = 8 * 1024;
    private static final int EXCERPT_REACH = 60;

    private final Code code;
    private final Map<String, Script> scripts = new ConcurrentHashMap<>();

    Scripts(Code code) {
        this.code = code;
    }

    Script get(Context context, String path) {
        Script script = scripts.get(path);
        if (script == null) {
            script = ScriptReader.read(context, path, textOf(path));
            scripts.put(path, script);
        }
        return script;
    }

    /** What a script threw, with only those frames of its stack that are in the user's files. */
    Failed failure(String message, String stack) {
        String frames = withUsersPlaces(stack)
                .lines()
                .filter(line -> {
                    Matcher frame = FRAME.matcher(line);
                    return frame.find() && code.files().containsKey(frame.group("file"));
                })
                .collect(Collectors.joining("\n"));
        return new Failed(
                Cause.THREW, message.length() > MAX_TEXT ? message.substring(0, MAX_TEXT) + "…" : message, frames);
    }

    /** Rewrites the stack frames in a text to name files by their paths in the project, with the columns as written. */
    String withUsersPlaces(String text) {
        if (!text.contains("    at ")) {
            return text;
        }
        return FRAME.matcher(text).replaceAll(frame -> {
            String path = pathOf(frame.group("file"));
            int column = Integer.parseInt(frame.group("column"));
            if (frame.group("line").equals("1") && scripts.get(path) instanceof Script.Wrapped wrapped) {
                column = Math.max(1, column - wrapped.firstLineOffset());
            }
            String lead = frame.group("lead").replace("$default$", "default");
            return Matcher.quoteReplacement(lead + path + ":" + frame.group("line") + ":" + column);
        });
    }

    /** The engine names an ES module by the specifier that first imported it. */
    private String pathOf(String sourceName) {
        if (!sourceName.startsWith(".")) {
            return sourceName.replace(ImportFileSystem.ROOT, "");
        }
        return importerOf(sourceName)
                .flatMap(from -> code.find(from, sourceName))
                .orElse(sourceName);
    }

    /** A stack frame for the first place where a file names {@code specifier}, or an empty text. */
    String placeOfImport(String specifier) {
        return importerOf(specifier)
                .map(path -> {
                    String before = textOf(path).substring(0, indexOfQuoted(textOf(path), specifier));
                    long line = before.chars().filter(c -> c == '\n').count() + 1;
                    return "    at " + path + ":" + line + ":" + (before.length() - before.lastIndexOf('\n'));
                })
                .orElse("");
    }

    private Optional<String> importerOf(String specifier) {
        return code.files().keySet().stream()
                .sorted()
                .filter(path -> indexOfQuoted(textOf(path), specifier) >= 0)
                .findFirst();
    }

    private static int indexOfQuoted(String text, String specifier) {
        return Math.max(text.indexOf("'" + specifier + "'"), text.indexOf('"' + specifier + '"'));
    }

    /** The problem and its place, over the line with a caret under the spot. */
    String explain(String path, Script.Broken broken) {
        List<String> lines = textOf(path).lines().toList();
        String line = broken.line() <= lines.size() ? lines.get(broken.line() - 1) : "";
        int spot = Math.min(broken.column() - 1, line.length());
        int from = Math.max(0, spot - EXCERPT_REACH);
        return "%s:%d:%d: %s\n    %s\n    %s^"
                .formatted(
                        path,
                        broken.line(),
                        broken.column(),
                        broken.problem(),
                        line.substring(from, Math.min(line.length(), spot + EXCERPT_REACH))
                                .replace('\t', ' '),
                        " ".repeat(spot - from));
    }

    private String textOf(String path) {
        return Objects.requireNonNull(code.files().get(path));
    }
}
