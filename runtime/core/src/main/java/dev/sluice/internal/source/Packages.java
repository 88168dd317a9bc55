package dev.sluice.internal.source;

import java.util.ArrayDeque;
import java.util.Collection;
import java.util.Deque;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Pattern;

/**
 * Packages as they were built: ES modules that import only each other and built-in modules.
 *
 * @param entries the file for each {@linkplain PackageImport#key import}
 * @param problems why an import has none though its package is installed. That is an error only once the import runs,
 *     since what looks like one may be in a string, or in a {@code try}
 * @param files the text of each file, and of each one's source map under its path with {@code .map}
 */
public record Packages(Map<String, String> entries, Map<String, String> problems, Map<String, String> files) {
    public static final Packages NONE = new Packages(Map.of(), Map.of(), Map.of());

    /** Where the files appear in the project. */
    public static final String FOLDER = "node_modules/.sluice/";

    /** Each file imports its {@code require} from here, which finds Node's modules and not Sluice's. */
    public static final String REQUIRE_MODULE = "sluice:package-require";

    static final Pattern SIBLING = Pattern.compile("\"\\./([\\w.-]{1,200}\\.js)\"");

    /** The part that these imports need. */
    public Packages usedBy(Collection<PackageImport> imports) {
        Packages part = new Packages(new TreeMap<>(), new TreeMap<>(), new TreeMap<>());
        for (PackageImport each : imports) {
            copy(each.key(), entries, part.entries);
            copy(each.key(), problems, part.problems);
        }
        Deque<String> needed = new ArrayDeque<>(part.entries.values());
        for (String path = needed.poll(); path != null; path = needed.poll()) {
            String text = files.get(path);
            if (text != null && part.files.putIfAbsent(path, text) == null) {
                copy(path + ".map", files, part.files);
                SIBLING.matcher(text).results().forEach(sibling -> needed.add(FOLDER + sibling.group(1)));
            }
        }
        return part;
    }

    private static void copy(String key, Map<String, String> from, Map<String, String> to) {
        String value = from.get(key);
        if (value != null) {
            to.put(key, value);
        }
    }

    public boolean isEmpty() {
        return entries.isEmpty() && problems.isEmpty();
    }

    public Packages with(Packages more) {
        return new Packages(union(entries, more.entries), union(problems, more.problems), union(files, more.files));
    }

    private static Map<String, String> union(Map<String, String> first, Map<String, String> second) {
        Map<String, String> all = new TreeMap<>(first);
        all.putAll(second);
        return all;
    }
}
