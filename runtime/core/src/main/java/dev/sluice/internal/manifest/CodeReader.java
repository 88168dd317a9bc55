package dev.sluice.internal.manifest;

import dev.sluice.internal.source.PackageImport;
import dev.sluice.internal.source.Packages;
import dev.sluice.internal.source.SourceException;
import dev.sluice.internal.source.TypeScript;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Gathers the code of a project's functions: follows imports, compiles TypeScript, and has packages built. */
final class CodeReader {
    /** May also match in a comment or a string, which at worst takes along something that is not needed. */
    private static final Pattern IMPORT =
            Pattern.compile("\\b(from|import|require)\\s*+\\(?+\\s*+['\"`]([^'\"`\\n]{1,500}+)['\"`]");

    private static final Pattern PACKAGE = Pattern.compile("(npm:)?(@[\\w.-]+/)?\\w[\\w.-]*(/[\\w@$][\\w@$.+-]*)*/?");

    /** What stands before a match that is plainly in a comment. A package is too large to take along for that. */
    private static final Pattern IN_COMMENT = Pattern.compile("(?s)\\s*+(//|\\* )(?!.*\\*/).*|.*/\\*\\*(?!.*\\*/).*");

    private static final int COMMENT_REACH = 200;
    private static final Pattern DECORATOR = Pattern.compile("(?m)(^|[\\s(])@[\\w$(]");
    private static final Pattern LEGACY_DECORATORS =
            Pattern.compile("(?m)^[^/\\n]*\"experimentalDecorators\"\\s*:\\s*true");

    /** One file, and what it names. */
    private record Unit(String text, Code.@Nullable Origin origin, List<String> files, List<PackageImport> packages) {}

    private final ProjectFiles project;
    private final Consumer<String> warnings;
    private final Map<String, Optional<Unit>> units = new HashMap<>();
    private final Packages packages;

    /** The packages of all {@code entries} are built together, so that functions share them. */
    CodeReader(ProjectFiles project, List<String> entries, Consumer<String> warnings) {
        this.project = project;
        this.warnings = warnings;
        Set<PackageImport> imports = new HashSet<>();
        for (String entry : entries) {
            try {
                imports.addAll(packagesOf(entry, reachableFrom(entry)));
            } catch (ProjectException | SourceException e) {
                // It is reported when that function is read.
            }
        }
        try {
            packages = project.packages(imports);
        } catch (SourceException e) {
            throw new ProjectException(String.valueOf(e.getMessage()));
        }
        new TreeMap<>(packages.problems())
                .forEach((key, problem) ->
                        warnings.accept("the package '" + key.split(" ")[1] + "' cannot be imported. " + problem));
    }

    /**
     * Reads one of the entries and, in turn, every file that it names in a relative import.
     *
     * @param unreadable makes the error for a file that is missing or unusable. A syntax error has its own place
     */
    Code read(String entry, Function<String, ProjectException> unreadable) {
        Map<String, Unit> reached;
        try {
            reached = reachableFrom(entry);
        } catch (ProjectException e) {
            throw unreadable.apply(e.getMessage());
        } catch (SourceException e) {
            throw new ProjectException(String.valueOf(e.getMessage()));
        }
        Map<String, String> files = new HashMap<>();
        Map<String, Code.Origin> origins = new HashMap<>();
        reached.forEach((path, unit) -> {
            files.put(path, unit.text());
            if (unit.origin() != null) {
                origins.put(path, unit.origin());
            }
        });
        return new Code(entry, Map.copyOf(files), Map.copyOf(origins), packages.usedBy(packagesOf(entry, reached)));
    }

    private Map<String, Unit> reachableFrom(String entry) {
        if (entry.endsWith(".tsx")) {
            throw new ProjectException(entry + ": JSX is not compiled; name the file .ts if it has none");
        }
        Map<String, Unit> reached = new HashMap<>();
        Deque<String> unread = new ArrayDeque<>(List.of(entry));
        while (!unread.isEmpty()) {
            String path = unread.remove();
            Unit unit = unit(path).orElseThrow(() -> new ProjectException(path + ": no such file"));
            if (reached.put(path, unit) == null) {
                for (String specifier : unit.files()) {
                    Code.candidates(path, specifier).stream()
                            .filter(candidate -> unit(candidate).isPresent())
                            .findFirst()
                            .ifPresent(unread::add);
                }
            }
        }
        return reached;
    }

    private static List<PackageImport> packagesOf(String entry, Map<String, Unit> reached) {
        return reached.values().stream()
                .flatMap(unit -> unit.packages().stream())
                .map(each -> new PackageImport(Code.folderOf(entry), each.specifier(), each.required()))
                .toList();
    }

    private Optional<Unit> unit(String path) {
        return units.computeIfAbsent(
                path,
                _ -> project.read(path).map(text -> {
                    if (path.endsWith(".json")) {
                        return new Unit(text, null, List.of(), List.of());
                    } else if (!TypeScript.isTypeScript(path)) {
                        return scan(text, SourceMapComment.follow(project, path, text, warnings));
                    }
                    // Imports of mere types are gone from what it compiles to.
                    TypeScript.Compiled compiled = project.compile(path, text, hasLegacyDecorators(text));
                    return scan(compiled.code(), new Code.Origin(compiled.map(), "", text));
                }));
    }

    private boolean hasLegacyDecorators(String text) {
        return DECORATOR.matcher(text).find()
                && project.read("tsconfig.json")
                        .filter(settings -> LEGACY_DECORATORS.matcher(settings).find())
                        .isPresent();
    }

    private static Unit scan(String text, Code.@Nullable Origin origin) {
        List<String> files = new ArrayList<>();
        List<PackageImport> packages = new ArrayList<>();
        for (Matcher found = IMPORT.matcher(text); found.find(); ) {
            String specifier = found.group(2);
            if (specifier.startsWith("./") || specifier.startsWith("../") || specifier.matches("\\.\\.?")) {
                files.add(specifier);
            } else if (PACKAGE.matcher(specifier).matches() && !isInComment(text, found.start())) {
                packages.add(new PackageImport("", specifier, found.group(1).equals("require")));
            }
        }
        return new Unit(text, origin, files, packages);
    }

    private static boolean isInComment(String text, int offset) {
        String before = text.substring(Math.max(0, offset - COMMENT_REACH), offset);
        int lineStart = Math.max(before.lastIndexOf('\n'), before.lastIndexOf('\r')) + 1;
        return (lineStart > 0 || offset <= COMMENT_REACH)
                && IN_COMMENT.matcher(before.substring(lineStart)).matches();
    }
}
