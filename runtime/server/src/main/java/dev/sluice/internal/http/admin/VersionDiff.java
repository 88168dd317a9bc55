package dev.sluice.internal.http.admin;

import com.fasterxml.jackson.core.JsonGenerator;
import com.github.difflib.DiffUtils;
import com.github.difflib.UnifiedDiffUtils;
import com.github.difflib.algorithm.DiffAlgorithmListener;
import com.github.difflib.algorithm.myers.MyersDiff;
import com.github.difflib.patch.Patch;
import dev.sluice.internal.manifest.Bundle;
import dev.sluice.internal.observe.BodyText;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.stream.Collectors;

/** Writes how one version differs from another. Comparing is quadratic at worst, so it has a budget. */
final class VersionDiff {
    /** Of lines that were added to one file or removed from it. */
    static final int MAX_EDITS = 2000;

    private static final int MAX_EDITS_IN_ALL = 10 * MAX_EDITS;
    private static final int MAX_CHARACTERS = 2 << 20;
    private static final int CONTEXT_LINES = 3;
    private static final int HEADER_LINES = 2;

    private static final class TooDifferent extends RuntimeException {
        private static final long serialVersionUID = 1L;

        TooDifferent() {
            super(null, null, false, false);
        }
    }

    private final JsonGenerator out;
    private int edits;
    private long characters;

    private VersionDiff(JsonGenerator out) {
        this.out = out;
    }

    static void writeMembers(JsonGenerator out, Bundle.Contents from, Bundle.Contents to) throws IOException {
        out.writeObjectFieldStart("environment");
        out.writeStringField("from", from.environment());
        out.writeStringField("to", to.environment());
        out.writeEndObject();
        out.writeArrayFieldStart("files");
        VersionDiff diff = new VersionDiff(out);
        diff.write("source", from.files(), to.files(), Optional::of);
        diff.write(
                "asset",
                from.assets(),
                to.assets(),
                base64 -> BodyText.decode(Base64.getDecoder().decode(base64)));
        diff.write("package", from.packages(), to.packages(), _ -> Optional.empty());
        out.writeEndArray();
    }

    private void write(
            String kind, Map<String, String> from, Map<String, String> to, Function<String, Optional<String>> textOf)
            throws IOException {
        Set<String> paths = new TreeSet<>(from.keySet());
        paths.addAll(to.keySet());
        paths.removeIf(path -> Objects.equals(from.get(path), to.get(path)));
        for (String path : paths) {
            out.writeStartObject();
            out.writeStringField("path", path);
            out.writeStringField("kind", kind);
            out.writeStringField(
                    "change", !from.containsKey(path) ? "added" : to.containsKey(path) ? "changed" : "removed");
            // A source map is as long as its source, and nobody reads it.
            Optional<String> patch = path.endsWith(".map")
                    ? Optional.empty()
                    : textOf.apply(from.getOrDefault(path, ""))
                            .flatMap(old ->
                                    textOf.apply(to.getOrDefault(path, "")).flatMap(now -> patch(old, now)));
            out.writeStringField("patch", patch.orElse(null));
            out.writeEndObject();
        }
    }

    /** The hunks of a unified diff, unless they are beyond the budget. */
    private Optional<String> patch(String from, String to) {
        List<String> old = linesOf(from);
        List<String> now = linesOf(to);
        try {
            List<String> lines = old.isEmpty() || now.isEmpty() ? whole(old, now) : hunks(old, now);
            String patch = lines.stream().map(line -> line + "\n").collect(Collectors.joining());
            if (characters + patch.length() > MAX_CHARACTERS) {
                return Optional.empty();
            }
            characters += patch.length();
            return Optional.of(patch);
        } catch (TooDifferent e) {
            return Optional.empty();
        }
    }

    /** A last line with no end carries the mark for that, and so differs from the same line with one. */
    private static List<String> linesOf(String text) {
        List<String> lines = new ArrayList<>(List.of(text.split("\n", -1)));
        String last = lines.removeLast();
        if (!last.isEmpty()) {
            lines.add(last + "\n\\ No newline at end of file");
        }
        return lines;
    }

    /** One of the two is empty, so there is nothing to compare. */
    private static List<String> whole(List<String> old, List<String> now) {
        List<String> lines = new ArrayList<>();
        if (!old.equals(now)) {
            lines.add("@@ -%d,%d +%d,%d @@"
                    .formatted(Math.min(1, old.size()), old.size(), Math.min(1, now.size()), now.size()));
        }
        old.forEach(line -> lines.add("-" + line));
        now.forEach(line -> lines.add("+" + line));
        return lines;
    }

    private List<String> hunks(List<String> old, List<String> now) {
        Patch<String> patch = DiffUtils.diff(old, now, new MyersDiff<>(), new DiffAlgorithmListener() {
            @Override
            public void diffStart() {}

            @Override
            public void diffStep(int distance, int most) {
                if (distance > MAX_EDITS || ++edits > MAX_EDITS_IN_ALL) {
                    throw new TooDifferent();
                }
            }

            @Override
            public void diffEnd() {}
        });
        List<String> lines = UnifiedDiffUtils.generateUnifiedDiff("", "", old, patch, CONTEXT_LINES);
        return lines.subList(HEADER_LINES, lines.size());
    }
}
