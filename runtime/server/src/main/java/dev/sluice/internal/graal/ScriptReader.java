package dev.sluice.internal.graal;

import dev.sluice.api.Json;
import dev.sluice.api.JsonSyntaxException;
import dev.sluice.internal.source.Packages;
import dev.sluice.internal.source.TypeScript;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.graalvm.polyglot.Context;
import org.graalvm.polyglot.PolyglotException;
import org.graalvm.polyglot.Source;
import org.graalvm.polyglot.SourceSection;

/**
 * Works out what kind of file a user wrote.
 *
 * <p>Functions from PubNub say {@code export default} and yet rely on sloppy mode, which no ES module has. So a file
 * whose only module syntax is that one export runs as a function body, with the two words overwritten in place. The
 * engine's parser finds them: it stops at the first {@code export} that is not in a comment or a string. Lines and
 * columns stay as they were. Any other module syntax makes the file a true ES module.
 */
final class ScriptReader {

    /** The inner function lets the user declare the outer one's names again. */
    private static final String PREFIX =
            "(function (require, module, exports, __filename, __dirname, $default$) { return function () { ";

    private static final String NAME = "[\\p{L}_$][\\p{L}\\p{N}_$]*+";
    private static final String GAP = "(?:\\s|/\\*(?s:.*?)\\*/|//.*+)*+";
    private static final Pattern EXPORT_DEFAULT = Pattern.compile("export" + GAP + "default\\b");
    private static final Pattern FUNCTION_HEAD =
            Pattern.compile(GAP + "(?<head>(?:async\\s++)?function\\b\\s*+\\*?)" + GAP + "(?<name>" + NAME + ")?");
    private static final Pattern BARE_FUNCTION =
            Pattern.compile(GAP + "(?:async\\b\\s*+)?(?:function\\s*+\\(|\\([^()]*+\\)\\s*+=>|" + NAME + "\\s*+=>)");
    private static final Pattern DECLARED = Pattern.compile("\\bfunction\\s++(" + NAME + ")\\s*+\\(");
    private static final Pattern ASSIGNED = Pattern.compile("\\b(?:const|let|var)\\s++(" + NAME + ")\\s*+=");
    private static final Pattern JSON_IMPORT_ATTRIBUTE =
            Pattern.compile("(?<=\\.json['\"])\\s*+(?:(?:with|assert)\\s*+TYPE|,\\s*+\\{\\s*+with\\s*+:\\s*+TYPE\\s*+})"
                    .replace("TYPE", "\\{\\s*+type\\s*+:\\s*+['\"]json['\"][\\s,]*+}"));
    private static final Set<String> NOT_HANDLERS = Set.of("""
            arguments await break case catch class const continue debugger default delete do else enum eval export exports
            extends false finally for function if implements import in instanceof interface let module new null package
            private protected public require return static super switch this throw true try typeof var void while with yield
            """.split("\\s+"));

    private static final Pattern AWAIT = Pattern.compile("(?<![\\w$.])await(?![\\w$])\\s*+");

    private record Refusal(String problem, int offset) {}

    private final Context context;
    private final Scripts scripts;
    private final String path;
    private final String text;
    private Refusal furthest = new Refusal("", -1);

    private ScriptReader(Context context, Scripts scripts, String path, String text) {
        this.context = context;
        this.scripts = scripts;
        this.path = path;
        // The engine would insist on the attribute being there, or not there. This way both spellings work.
        this.text = JSON_IMPORT_ATTRIBUTE
                .matcher(text.startsWith("#!") ? "//" + text.substring(2) : text)
                .replaceAll(attribute -> blank(attribute.group()));
    }

    static Script read(Context context, Scripts scripts, String path, String text) {
        if (path.startsWith(Packages.FOLDER) && path.endsWith(".js")) {
            // Its form is known, and it may be large.
            return new Script.EsModule(
                    new EngineModules.ModuleSource(Scripts.nameOf(path), scripts.fileOf(path), text));
        } else if (!path.endsWith(".json")) {
            return new ScriptReader(context, scripts, path, text).read();
        }
        try {
            return new Script.Data(Json.parse(text).toString());
        } catch (JsonSyntaxException e) {
            return new Script.Broken(e.problem(), e.line(), e.column());
        }
    }

    private Script read() {
        return parse().orElseGet(this::broken);
    }

    private Optional<Script> parse() {
        return asBareFunction().or(this::asCommonJs).or(this::asDefaultExport).or(this::asEsModule);
    }

    private Optional<Script> asBareFunction() {
        return BARE_FUNCTION.matcher(text).lookingAt()
                ? wrap(PREFIX + "$default$ = ", text, "{ default: $default$ }")
                : Optional.empty();
    }

    /** Also gives back the top-level functions, in case nothing is exported. The patterns only propose names. */
    private Optional<Script> asCommonJs() {
        return wrap(PREFIX, text, "{ declared: [%s], assigned: [%s] }".formatted(probes(DECLARED), probes(ASSIGNED)));
    }

    private String probes(Pattern declaration) {
        return declaration
                .matcher(text)
                .results()
                .map(match -> match.group(1))
                .filter(name -> !NOT_HANDLERS.contains(name))
                .distinct()
                .map(name -> "['%1$s', typeof %1$s === 'function' && %1$s]".formatted(name))
                .collect(Collectors.joining(", "));
    }

    private Optional<Script> asDefaultExport() {
        Matcher export =
                EXPORT_DEFAULT.matcher(text).region(Math.clamp(furthest.offset(), 0, text.length()), text.length());
        // TypeScript that exports anything is a module, and strict.
        if (!export.lookingAt() || TypeScript.isTypeScript(path)) {
            return Optional.empty();
        }
        Matcher function = FUNCTION_HEAD.matcher(text).region(export.end(), text.length());
        String name = "$default$";
        String body;
        if (!function.lookingAt()) {
            body = overwrite(export.start(), export.end(), name + "=");
        } else if (function.group("name") == null) {
            // Named, it stays a declaration, and so cannot run on into the next line.
            body = overwrite(
                    export.start(), function.end(), function.group("head").replaceAll("\\s+", " ") + " " + name);
        } else {
            name = function.group("name");
            body = overwrite(export.start(), export.end(), "");
        }
        // Libraries pasted into such a file must not take it for CommonJS.
        return wrap(
                PREFIX.replace("{ return", "{ module = exports = undefined; return"),
                body,
                "{ default: " + name + " }");
    }

    /** Puts {@code replacement} in place of a range, padded so that what follows keeps its line and column. */
    private String overwrite(int start, int end, String replacement) {
        String blank = blank(text.substring(start, end));
        int room = 0;
        while (room < Math.min(blank.length(), replacement.length()) && blank.charAt(room) == ' ') {
            room++;
        }
        return text.substring(0, start) + replacement + blank.substring(room) + text.substring(end);
    }

    private static String blank(String code) {
        return code.replaceAll("[^\\r\\n]", " ");
    }

    private Optional<Script> wrap(String prefix, String body, String result) {
        String code =
                prefix + body + "\n;return " + result + "; }; })" + scripts.debuggerComment(path, prefix.length());
        Source source = Source.newBuilder("js", scripts.fileOf(path))
                .uri(Scripts.uriOf(scripts.fileOf(path)))
                .content(code)
                .name(Scripts.nameOf(path))
                .mimeType("application/javascript")
                .buildLiteral();
        return parses(source, prefix.length())
                ? Optional.of(new Script.Wrapped(source, prefix.length()))
                : Optional.empty();
    }

    private Optional<Script> asEsModule() {
        Source source = Source.newBuilder("js", text, path)
                .mimeType(EngineModules.MIME_TYPE)
                .cached(false)
                .internal(true)
                .buildLiteral();
        if (furthest.offset() >= text.length()) {
            // The fault showed only in the wrapper, as unbalanced brackets do. Without one, the parser says it better.
            furthest = new Refusal(furthest.problem(), -1);
        }
        return parses(source, 0)
                ? Optional.of(new Script.EsModule(new EngineModules.ModuleSource(
                        Scripts.nameOf(path), scripts.fileOf(path), text + scripts.debuggerComment(path, 0))))
                : Optional.empty();
    }

    /** The reading that gets furthest is taken to be the one that the author meant. */
    private boolean parses(Source source, int prefixLength) {
        try {
            context.parse(source);
            return true;
        } catch (PolyglotException e) {
            SourceSection place = e.getSourceLocation();
            if (!e.isSyntaxError()) {
                throw e;
            }
            int offset = place == null ? 0 : place.getCharIndex() - prefixLength;
            if (offset >= furthest.offset()) {
                String firstLine =
                        String.valueOf(e.getMessage()).lines().findFirst().orElse("");
                furthest = new Refusal(firstLine.replaceFirst("^\\w+Error: (.*?:\\d+:\\d+ )?", ""), offset);
            }
            return false;
        }
    }

    private Script broken() {
        Refusal refusal = misplacedAwait().orElse(furthest);
        String before = text.substring(0, Math.clamp(refusal.offset(), 0, text.length()));
        int line = (int) before.chars().filter(c -> c == '\n').count() + 1;
        return new Script.Broken(refusal.problem(), line, before.length() - before.lastIndexOf('\n'));
    }

    /**
     * Outside an async function the parser takes {@code await} for a name, and complains of what follows. It is the cause
     * if the file reads further with another operator in its place.
     */
    private Optional<Refusal> misplacedAwait() {
        return AWAIT.matcher(text)
                .results()
                .filter(word -> word.start() <= furthest.offset() && furthest.offset() <= word.end())
                .findFirst()
                .filter(word -> {
                    boolean isOfLoop =
                            text.substring(0, word.start()).stripTrailing().endsWith("for");
                    ScriptReader without = new ScriptReader(
                            context, scripts, path, overwrite(word.start(), word.end(), isOfLoop ? "" : "void"));
                    return without.parse().isPresent() || without.furthest.offset() > word.end();
                })
                .map(word -> new Refusal(Scripts.MISPLACED_AWAIT, word.start()));
    }
}
