package dev.sluice.internal.manifest;

import dev.sluice.internal.source.Packages;
import dev.sluice.internal.source.TypeScript;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A function's file and those it imports, by their paths in the project. A sandbox gets these texts and can read
 * nothing else.
 *
 * @param files JavaScript and JSON. Under a TypeScript file's path is what it compiled to
 * @param origins for the files that were made from others
 */
public record Code(String entry, Map<String, String> files, Map<String, Origin> origins, Packages packages) {
    /**
     * A source map.
     *
     * @param folder where the relative names in it start
     * @param text the original, if it is the TypeScript of the same path
     */
    public record Origin(
            String map, String folder, @Nullable String text) {}

    private static final Pattern IMPORTABLE = Pattern.compile(".*\\.([cm]?[jt]s|json)");

    /** The file that {@code specifier} imports when written in the file {@code from}. */
    public Optional<String> find(String from, String specifier) {
        return candidates(from, specifier).stream()
                .filter(path -> text(path).isPresent())
                .findFirst();
    }

    /** Of one of the user's files, or of a package's. */
    public Optional<String> text(String path) {
        return Optional.ofNullable(files.getOrDefault(path, packages.files().get(path)));
    }

    public Optional<Origin> origin(String path) {
        String map = packages.files().get(path + ".map");
        return Optional.ofNullable(map == null ? origins.get(path) : new Origin(map, "", null));
    }

    /** Of all that may be run, in characters. */
    public long length() {
        return Stream.concat(files.entrySet().stream(), packages.files().entrySet().stream())
                .filter(file -> !file.getKey().endsWith(".map"))
                .mapToLong(file -> file.getValue().length())
                .sum();
    }

    /** TypeScript names a file by what it would compile to, so there {@code ./a.js} is first of all {@code a.ts}. */
    static List<String> candidates(String from, String specifier) {
        Stream<String> plain = Stream.of("", ".js", ".json", "/index.js").map(specifier::concat);
        Stream<String> typed =
                Stream.of(specifier.replaceFirst("(?<=\\.[cm]?)js$", "ts"), specifier + ".ts", specifier + "/index.ts");
        return (TypeScript.isTypeScript(from) ? Stream.concat(typed, plain) : Stream.concat(plain, typed))
                .flatMap(name -> ProjectFiles.resolve(from, name).stream())
                .filter(IMPORTABLE.asMatchPredicate())
                .toList();
    }

    /** Empty, or ending in a slash. */
    public static String folderOf(String path) {
        return path.substring(0, path.lastIndexOf('/') + 1);
    }
}
