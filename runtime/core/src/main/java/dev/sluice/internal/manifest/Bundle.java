package dev.sluice.internal.manifest;

import com.fasterxml.jackson.databind.JsonNode;
import dev.sluice.api.Json;
import dev.sluice.internal.json.JsonOutput;
import dev.sluice.internal.json.JsonTrees;
import dev.sluice.internal.source.PackageImport;
import dev.sluice.internal.source.Packages;
import dev.sluice.internal.source.TypeScript;
import dev.sluice.internal.text.Quantities;
import dev.sluice.internal.text.Sha256;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * A project with exactly the texts that it was read from and what was built from them, which is all that a server needs
 * to read it again.
 */
public final class Bundle {
    /** Of the JSON form. */
    public static final int MAX_BYTES = 16 << 20;

    private final Manifest manifest;
    private final Json json;
    private final String digest;
    private final List<String> warnings;

    private Bundle(Manifest manifest, RecordedFiles files, @Nullable String environment) {
        this.manifest = manifest;
        List<String> noted = new ArrayList<>(manifest.warnings());
        Json whole = write(files, environment, files.compiled(), _ -> true);
        if (whole.bytes().length > MAX_BYTES) {
            whole = write(files, environment, files.compiled(), path -> !path.endsWith(".map"));
            noted.add("source maps are not stored with this version, since it would be larger than "
                    + Quantities.formatBytes(MAX_BYTES));
        }
        if (whole.bytes().length > MAX_BYTES) {
            throw new ProjectException("the project's files" + (files.packages().isEmpty() ? "" : " and packages")
                    + (manifest.assets().files().isEmpty() ? "" : ", with its assets in Base64,")
                    + " come to more than " + Quantities.formatBytes(MAX_BYTES));
        }
        json = whole;
        warnings = List.copyOf(noted);
        // What TypeScript compiles to is left out, or a newer Sluice would take an untouched folder for a changed one.
        digest = digestOf(files.compiled().isEmpty() ? json : write(files, environment, Map.of(), _ -> true));
    }

    /**
     * Reads a project, with one of its environments or none.
     *
     * @throws ProjectException listing what is wrong with it
     */
    public static Bundle read(ProjectFiles source, @Nullable String environment) {
        RecordedFiles files = new RecordedFiles(source);
        return new Bundle(Manifest.read(files, environment), files, environment);
    }

    /** A part that the project has no use for is not written, so it has the digest that it had before that part existed. */
    private Json write(
            RecordedFiles files,
            @Nullable String environment,
            Map<String, TypeScript.Compiled> compiled,
            Predicate<String> kept) {
        return JsonOutput.object(out -> {
            JsonOutput.writeMapField(out, "files", only(kept, files.texts()));
            if (environment != null) {
                out.writeStringField("environment", environment);
            }
            if (!manifest.assets().files().isEmpty()) {
                JsonOutput.writeMapField(out, "assets", manifest.assets().inBase64());
            }
            if (!compiled.isEmpty()) {
                out.writeObjectFieldStart("compiled");
                for (Map.Entry<String, TypeScript.Compiled> file : compiled.entrySet()) {
                    out.writeObjectFieldStart(file.getKey());
                    out.writeStringField("code", file.getValue().code());
                    out.writeStringField("map", file.getValue().map());
                    out.writeEndObject();
                }
                out.writeEndObject();
            }
            if (!files.packages().isEmpty()) {
                out.writeObjectFieldStart("packages");
                JsonOutput.writeMapField(out, "entries", files.packages().entries());
                JsonOutput.writeMapField(out, "problems", files.packages().problems());
                JsonOutput.writeMapField(
                        out, "files", only(kept, files.packages().files()));
                out.writeEndObject();
            }
        });
    }

    private static Map<String, String> only(Predicate<String> kept, Map<String, String> texts) {
        Map<String, String> some = new TreeMap<>(texts);
        some.keySet().removeIf(kept.negate());
        return some;
    }

    /**
     * Reads what {@link #toJson} writes. Files that the project does not use are left out.
     *
     * @param environment for a project that names none
     * @throws ProjectException listing what is wrong with it
     */
    public static Bundle fromJson(Json json, @Nullable String environment) {
        JsonNode tree = JsonTrees.read(json)
                .filter(found -> found.path("files").has(Manifest.FILE_NAME))
                .orElseThrow(() -> new ProjectException(
                        "a project must be given as {\"files\": {\"sluice.yaml\": \"its text\", ...}}"));
        JsonNode named = tree.path("environment");
        return read(
                new Stored(tree), named.isMissingNode() || named.isNull() ? environment : textOf("environment", named));
    }

    /** What {@link #toJson} has written, by path and not read as a project. The assets are in Base64. */
    public record Contents(
            Map<String, String> files,
            Map<String, String> assets,
            Map<String, String> packages,
            @Nullable String environment) {
        public static final Contents NONE = new Contents(Map.of(), Map.of(), Map.of(), null);

        public static Contents of(Json json) {
            JsonNode tree = JsonTrees.readAny(json);
            return new Contents(
                    Stored.texts(tree.path("files")),
                    Stored.texts(tree.path("assets")),
                    Stored.texts(tree.path("packages").path("files")),
                    tree.path("environment").textValue());
        }
    }

    /** Nothing of it ever reaches a disk, and no program is run for it. */
    private record Stored(JsonNode tree) implements ProjectFiles {
        @Override
        public Optional<String> read(String path) {
            Optional<String> text =
                    Optional.ofNullable(tree.path("files").get(path)).map(file -> textOf(path, file));
            if (text.orElse("").length() > SizeLimits.MAX_SOURCE_BYTES) {
                throw new ProjectException(
                        path + ": is larger than " + Quantities.formatBytes(SizeLimits.MAX_SOURCE_BYTES));
            }
            return text;
        }

        @Override
        public TypeScript.Compiled compile(String path, String text, boolean legacyDecorators) {
            JsonNode compiled = tree.path("compiled").get(path);
            return compiled == null
                    ? TypeScript.compile(path, text, legacyDecorators)
                    : new TypeScript.Compiled(textOf(path, compiled.path("code")), textOf(path, compiled.path("map")));
        }

        @Override
        public Packages packages(Set<PackageImport> imports) {
            JsonNode built = tree.path("packages");
            return new Packages(
                    texts(built.path("entries")), texts(built.path("problems")), texts(built.path("files")));
        }

        @Override
        public Optional<Assets> assets(String folder) {
            return Optional.of(Assets.fromBase64(folder, texts(tree.path("assets"))));
        }

        private static Map<String, String> texts(JsonNode part) {
            Map<String, String> texts = new TreeMap<>();
            part.properties().forEach(each -> texts.put(each.getKey(), textOf(each.getKey(), each.getValue())));
            return texts;
        }
    }

    private static String textOf(String name, JsonNode value) {
        if (!value.isTextual()) {
            throw new ProjectException(name + ": must be given as a string");
        }
        return value.textValue();
    }

    public Manifest manifest() {
        return manifest;
    }

    /** The manifest's, and any about the version as a whole. */
    public List<String> warnings() {
        return warnings;
    }

    public Json toJson() {
        return json;
    }

    /** The same for two bundles just if their texts, their packages, their assets and their environment are. */
    public String digest() {
        return digest;
    }

    private static String digestOf(Json json) {
        return Sha256.hex(json.bytes());
    }
}
