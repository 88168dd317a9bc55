package dev.sluice.internal.source;

import com.fasterxml.jackson.databind.JsonNode;
import dev.sluice.api.Json;
import dev.sluice.api.JsonSyntaxException;
import dev.sluice.internal.json.JsonOutput;
import dev.sluice.internal.json.JsonTrees;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A source map (ECMA-426): which place in which original each stretch of a generated file came from. */
public final class SourceMap {
    /** Lines and columns count from 0, and columns are in UTF-16 units. {@code source} is -1 where there is none. */
    record Segment(int line, int column, int source, int sourceLine, int sourceColumn) {}

    /** In an original, counting from 1. */
    public record Place(String file, int line, int column) {
        @Override
        public String toString() {
            return file + ":" + line + ":" + column;
        }
    }

    private static final String DIGITS = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    private static final int FIELDS = 5;
    private static final int MORE = 32;

    private final List<String> sources;

    /** The segments' fields, one after the other, since a package has hundreds of thousands. */
    private final int[] fields;

    private SourceMap(List<String> sources, int[] fields) {
        this.sources = sources;
        this.fields = fields;
    }

    /** The segments must be in order. */
    static SourceMap of(List<String> sources, List<Segment> segments) {
        return new SourceMap(
                sources,
                segments.stream()
                        .flatMapToInt(each -> IntStream.of(
                                each.line(), each.column(), each.source(), each.sourceLine(), each.sourceColumn()))
                        .toArray());
    }

    /**
     * Reads a map. Relative names of its sources are taken to start in {@code folder}, which is empty or ends in a slash.
     *
     * @throws SourceException if it is not one
     */
    public static SourceMap parse(String json, String folder) {
        JsonNode tree;
        try {
            tree = JsonTrees.read(Json.parse(json)).orElseThrow(() -> new SourceException("it is too large"));
        } catch (JsonSyntaxException e) {
            throw new SourceException("it is not JSON: " + e.getMessage());
        }
        List<String> sources = new ArrayList<>();
        IntStream.Builder fields = IntStream.builder();
        if (tree.has("sections")) {
            for (JsonNode section : tree.path("sections")) {
                JsonNode offset = section.path("offset");
                read(
                        section.path("map"),
                        folder,
                        offset.path("line").asInt(),
                        offset.path("column").asInt(),
                        sources,
                        fields);
            }
        } else {
            read(tree, folder, 0, 0, sources, fields);
        }
        return new SourceMap(List.copyOf(sources), fields.build().toArray());
    }

    private static void read(
            JsonNode map, String folder, int firstLine, int firstColumn, List<String> sources, IntStream.Builder out) {
        if (!map.path("mappings").isTextual() || !map.path("sources").isArray()) {
            throw new SourceException("it has no 'sources' or no 'mappings'");
        }
        // The column, and the source with its line and column. Each is written as the step from the last.
        int[] values = {firstColumn, sources.size(), 0, 0};
        String root = map.path("sourceRoot").asText("").replaceFirst("(?<=[^/])$", "/");
        map.path("sources").forEach(source -> sources.add(locate(folder, root + source.asText(""))));

        String mappings = map.path("mappings").asText();
        int line = firstLine;
        int count = 0;
        int number = 0;
        int shift = 0;
        for (int i = 0; i <= mappings.length(); i++) {
            char c = i < mappings.length() ? mappings.charAt(i) : ';';
            if (c == ',' || c == ';') {
                if (shift > 0
                        || count == 2
                        || count == 3
                        || (count > 1 && (values[1] < 0 || values[1] >= sources.size()))) {
                    throw damaged(i);
                } else if (count > 0) {
                    out.add(line)
                            .add(values[0])
                            .add(count == 1 ? -1 : values[1])
                            .add(values[2])
                            .add(values[3]);
                }
                count = 0;
                if (c == ';') {
                    line++;
                    values[0] = 0;
                }
                continue;
            }
            int digit = DIGITS.indexOf(c);
            if (digit < 0 || shift > 30) {
                throw damaged(i);
            }
            number |= (digit % MORE) << shift;
            shift += 5;
            if (digit < MORE) {
                if (count < values.length) {
                    values[count] += (number & 1) == 0 ? number >>> 1 : -(number >>> 1);
                }
                count++;
                number = 0;
                shift = 0;
            }
        }
    }

    private static SourceException damaged(int index) {
        return new SourceException("its 'mappings' are damaged at character " + (index + 1));
    }

    /** The path from the project's root. Bundlers also write URLs of their own, such as {@code webpack://app/./a.ts}. */
    private static String locate(String folder, String source) {
        String path = source.replaceFirst("^file://", "").replaceFirst("^[\\w-]+://[^/]*/", "");
        Deque<String> parts = new ArrayDeque<>();
        for (String part : (path.equals(source) && !path.startsWith("/") ? folder + path : path).split("/", -1)) {
            if (part.equals("..") && !parts.isEmpty() && !parts.getLast().equals("..")) {
                parts.removeLast();
            } else if (!part.equals(".")) {
                parts.addLast(part);
            }
        }
        return String.join("/", parts);
    }

    /** Where a place in the generated file came from. Its line and column count from 1. */
    public Optional<Place> find(int line, int column) {
        int after = 0;
        for (int end = size(); after < end; ) {
            int middle = (after + end) >>> 1;
            Segment segment = segment(middle);
            if (segment.line() < line - 1 || (segment.line() == line - 1 && segment.column() < column)) {
                after = middle + 1;
            } else {
                end = middle;
            }
        }
        // A place before its line's first segment, such as the keyword of a declaration, goes with that segment.
        return IntStream.of(after - 1, after)
                .filter(index -> index >= 0 && index < size())
                .mapToObj(this::segment)
                .filter(segment -> segment.line() == line - 1)
                .findFirst()
                .filter(segment -> segment.source() >= 0)
                .map(found -> new Place(sources.get(found.source()), found.sourceLine() + 1, found.sourceColumn() + 1));
    }

    /** For the same file with that many characters put in front. */
    public SourceMap indented(int columns) {
        int[] moved = fields.clone();
        for (int i = 0; i < moved.length && moved[i] == 0; i += FIELDS) {
            moved[i + 1] += columns;
        }
        return new SourceMap(sources, moved);
    }

    List<Segment> segments() {
        return IntStream.range(0, size()).mapToObj(this::segment).toList();
    }

    private int size() {
        return fields.length / FIELDS;
    }

    private Segment segment(int index) {
        int at = index * FIELDS;
        return new Segment(fields[at], fields[at + 1], fields[at + 2], fields[at + 3], fields[at + 4]);
    }

    /** With each source under the name that {@code naming} gives, and with {@code content} as the text of the only one. */
    public String toJson(UnaryOperator<String> naming, @Nullable String content) {
        return JsonOutput.object(out -> {
                    out.writeNumberField("version", 3);
                    JsonOutput.writeListField(
                            out, "sources", sources.stream().map(naming).toList());
                    if (content != null) {
                        JsonOutput.writeListField(out, "sourcesContent", List.of(content));
                    }
                    JsonOutput.writeListField(out, "names", List.of());
                    out.writeStringField("mappings", mappings());
                })
                .toString();
    }

    private String mappings() {
        StringBuilder text = new StringBuilder();
        int[] last = new int[FIELDS];
        for (int at = 0; at < fields.length; at += FIELDS) {
            if (fields[at] > last[0]) {
                text.repeat(';', fields[at] - last[0]);
                last[0] = fields[at];
                last[1] = 0;
            } else if (at > 0) {
                text.append(',');
            }
            for (int field = 1; field < (fields[at + 2] < 0 ? 2 : FIELDS); field++) {
                int step = fields[at + field] - last[field];
                last[field] = fields[at + field];
                int rest = step < 0 ? (-step << 1) | 1 : step << 1;
                for (; rest >= MORE; rest /= MORE) {
                    text.append(DIGITS.charAt(MORE + rest % MORE));
                }
                text.append(DIGITS.charAt(rest));
            }
        }
        return text.toString();
    }
}
