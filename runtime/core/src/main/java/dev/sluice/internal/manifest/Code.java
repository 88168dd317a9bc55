package dev.sluice.internal.manifest;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * A function's file and those it imports, by their paths in the project. A sandbox gets these texts and can read
 * nothing else.
 */
public record Code(String entry, Map<String, String> files) {
    /** May also match in a comment or a string, which at worst takes along a file that is not needed. */
    private static final Pattern RELATIVE_IMPORT =
            Pattern.compile("\\b(?:from|import|require)\\s*+\\(?+\\s*+['\"`](\\.\\.?/[^'\"`\\n]{0,500}+)['\"`]");

    private static final Pattern IMPORTABLE = Pattern.compile(".*\\.([cm]?js|json)");

    /**
     * Reads {@code entry} and, in turn, every file that it names in a relative import.
     *
     * @throws ProjectException if one of them cannot be read
     */
    public static Code read(ProjectFiles project, String entry) {
        Map<String, String> files = new LinkedHashMap<>();
        files.put(entry, project.read(entry).orElseThrow(() -> new ProjectException(entry + ": no such file")));
        Deque<String> unscanned = new ArrayDeque<>(List.of(entry));
        while (!unscanned.isEmpty()) {
            String from = unscanned.remove();
            Matcher imports = RELATIVE_IMPORT.matcher(files.getOrDefault(from, ""));
            while (imports.find()) {
                for (String path : candidates(from, imports.group(1))) {
                    if (!files.containsKey(path)) {
                        project.read(path).ifPresent(text -> {
                            files.put(path, text);
                            unscanned.add(path);
                        });
                    }
                }
            }
        }
        return new Code(entry, Map.copyOf(files));
    }

    /** The file that {@code specifier} imports when written in the file {@code from}. */
    public Optional<String> find(String from, String specifier) {
        return candidates(from, specifier).stream().filter(files::containsKey).findFirst();
    }

    private static List<String> candidates(String from, String specifier) {
        return Stream.of("", ".js", ".json", "/index.js")
                .flatMap(ending -> ProjectFiles.resolve(from, specifier + ending).stream())
                .filter(IMPORTABLE.asMatchPredicate())
                .toList();
    }
}
