package dev.sluice.internal.graal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.internal.manifest.Code;
import dev.sluice.internal.sandbox.Outcome.Cause;
import dev.sluice.internal.sandbox.Outcome.Failed;
import dev.sluice.internal.source.Excerpt;
import dev.sluice.internal.source.Packages;
import dev.sluice.internal.source.SourceException;
import dev.sluice.internal.source.SourceMap;
import dev.sluice.internal.source.SourceMap.Place;
import dev.sluice.internal.text.InvisibleCharacters;
import java.io.File;
import java.net.URI;
import java.net.URISyntaxException;
import java.nio.file.Path;
import java.util.Base64;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.graalvm.polyglot.Context;
import org.jspecify.annotations.Nullable;

/**
 * A function's files, read once for all its sandboxes, and the way back from the engine's places to the user's.
 *
 * <p>The engine knows a file by its path with a slash in front. So a stack that has been rewritten is not rewritten again.
 */
final class Scripts {
    private static final Pattern FRAME = Pattern.compile(
            "(?m)^(?<lead> {4}at (?:[^()\\n]{0,200} \\()?)/(?<path>[^\\n]{1,500}):(?<line>\\d{1,9}):(?<column>\\d{1,9})");
    static final String MISPLACED_AWAIT =
            "await works only in an async function; write async before the function that this is in";

    /** The errors that quote a name from the source, and no user's text. */
    private static final Pattern UNKNOWN_NAME = Pattern.compile(
            "ReferenceError: .* is not defined|TypeError: .* is not a function|\\w*Error: [Cc]annot find .*");

    private static final int MAX_TEXT = 8 * 1024;

    private final Code code;
    private final @Nullable Path debuggedFolder;
    private final Map<String, Script> scripts = new ConcurrentHashMap<>();
    private final Map<String, Optional<SourceMap>> maps = new ConcurrentHashMap<>();

    private final Map<String, Long> lineCounts = new ConcurrentHashMap<>();

    /** With a {@code debuggedFolder}, the files say where in it they are and carry their source maps. */
    Scripts(Code code, @Nullable Path debuggedFolder) {
        this.code = code;
        this.debuggedFolder = debuggedFolder;
    }

    static String nameOf(String path) {
        return "/" + path;
    }

    /** The path of the file that the engine calls {@code name}, if it is one of these. */
    Optional<String> pathOf(String name) {
        return Optional.of(name)
                .filter(_ -> name.startsWith("/"))
                .map(_ -> name.substring(1))
                .filter(path -> code.text(path).isPresent());
    }

    /** What a debugger, and {@code import.meta.url}, know a file by. Nothing is ever read from it. */
    File fileOf(String path) {
        return new File(path.startsWith("/") ? path : Objects.toString(debuggedFolder, "") + "/" + path);
    }

    /** As debuggers write it, with three slashes. */
    static URI uriOf(File file) {
        try {
            return new URI("file", "", file.getPath(), null, null);
        } catch (URISyntaxException e) {
            throw new IllegalArgumentException(e);
        }
    }

    /** What a file must end with for a debugger to show its original. It has {@code indent} characters in front. */
    String debuggerComment(String path, int indent) {
        SourceMap map = debuggedFolder == null ? null : mapOf(path).orElse(null);
        if (map == null) {
            return "";
        }
        String json = map.indented(indent)
                .toJson(
                        source -> uriOf(fileOf(source)).toString(),
                        originalOf(path).orElse(null));
        return "\n//# sourceMappingURL=data:application/json;base64,"
                + Base64.getEncoder().encodeToString(json.getBytes(UTF_8));
    }

    Script get(Context context, String path) {
        Script script = scripts.get(path);
        if (script == null) {
            script = ScriptReader.read(context, this, path, textOf(path));
            scripts.put(path, script);
        }
        return script;
    }

    /** What a script threw, with only those frames of its stack that are in the user's files and packages. */
    Failed failure(String message, String stack) {
        String frames = stack.lines()
                .filter(line -> firstPlaceIn(line).isPresent())
                .map(this::withUsersPlaces)
                .collect(Collectors.joining("\n"));
        return new Failed(
                Cause.THREW,
                message.length() > MAX_TEXT ? message.substring(0, MAX_TEXT) + "…" : withCause(message),
                frames);
    }

    private static String withCause(String message) {
        // In a function that is not async, await (x) is a call.
        if (message.equals("ReferenceError: await is not defined")) {
            return message + "; " + MISPLACED_AWAIT;
        }
        return UNKNOWN_NAME.matcher(message).matches() ? message + InvisibleCharacters.remarkOn(message) : message;
    }

    /** Rewrites the stack frames in a text to name the files, lines and columns as they were written. */
    String withUsersPlaces(String text) {
        if (!text.contains("    at ")) {
            return text;
        }
        return FRAME.matcher(text)
                .replaceAll(frame -> Matcher.quoteReplacement(placeOf(frame)
                        .map(place -> frame.group("lead").replace("$default$", "default") + place)
                        .orElse(frame.group())));
    }

    Optional<Place> firstPlaceIn(String stack) {
        return FRAME.matcher(stack)
                .results()
                .flatMap(frame -> placeOf(frame).stream())
                .findFirst();
    }

    private Optional<Place> placeOf(MatchResult frame) {
        String path = frame.group("path");
        int line = Integer.parseInt(frame.group("line"));
        int column = Integer.parseInt(frame.group("column"));
        if (line == 1 && scripts.get(path) instanceof Script.Wrapped wrapped) {
            column = Math.max(1, column - wrapped.firstLineOffset());
        }
        return code.text(path).isPresent() ? original(new Place(path, line, column)) : Optional.empty();
    }

    /** Where the user wrote what the engine has at a place. Nothing for a wrapper, a compiler's own code or a bundled package. */
    Optional<Place> writtenAt(String path, int line, int engineColumn) {
        int column = line == 1 && scripts.get(path) instanceof Script.Wrapped wrapped
                ? engineColumn - wrapped.firstLineOffset()
                : engineColumn;
        if (column < 1
                || line
                        > lineCounts.computeIfAbsent(
                                path, _ -> textOf(path).lines().count())) {
            return Optional.empty();
        }
        return mapOf(path)
                .map(map -> map.find(line, column))
                .orElseGet(() -> Optional.of(new Place(path, line, column)))
                .filter(place -> !place.file().isEmpty() && !place.file().matches("(.*/)?node_modules/.*"));
    }

    /** Nothing for the code with which the bundler joins a package's files. */
    private Optional<Place> original(Place place) {
        Optional<Place> mapped = mapOf(place.file()).flatMap(map -> map.find(place.line(), place.column()));
        if (!place.file().startsWith(Packages.FOLDER)) {
            return Optional.of(mapped.orElse(place));
        } else if (place.file().endsWith(".js") && mapOf(place.file()).isEmpty()) {
            return Optional.of(place);
        }
        return mapped.filter(found -> !found.file().isEmpty());
    }

    private Optional<SourceMap> mapOf(String path) {
        return maps.computeIfAbsent(path, _ -> {
            try {
                return code.origin(path).map(origin -> SourceMap.parse(origin.map(), origin.folder()));
            } catch (SourceException e) {
                // Only a version that was put together by hand gets here. The generated places will have to do.
                return Optional.empty();
            }
        });
    }

    /** A stack frame, as the engine would write it, for the first place where a file imports {@code specifier}. */
    String frameOfImport(String path, String specifier) {
        Matcher found = Pattern.compile(
                        "\\b(?:from|import)\\s*+\\(?\\s*+(['\"`]" + Pattern.quote(specifier) + "['\"`])")
                .matcher(textOf(path));
        if (!found.find()) {
            return "";
        }
        String before = textOf(path).substring(0, found.start(1));
        long line = before.chars().filter(c -> c == '\n').count() + 1;
        return "\n    at " + nameOf(path) + ":" + line + ":" + (before.length() - before.lastIndexOf('\n'));
    }

    /** The problem and its place, over the line with a caret under the spot. */
    String explain(String path, Script.Broken broken) {
        Place place = new Place(path, broken.line(), broken.column());
        return originalOf(path)
                .map(text -> Excerpt.of(original(place).orElse(place), broken.problem(), text))
                .orElseGet(() -> Excerpt.of(place, broken.problem(), textOf(path)));
    }

    private Optional<String> originalOf(String path) {
        return code.origin(path).map(Code.Origin::text);
    }

    private String textOf(String path) {
        return code.text(path).orElseThrow();
    }
}
