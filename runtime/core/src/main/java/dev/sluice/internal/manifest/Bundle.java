package dev.sluice.internal.manifest;

import com.fasterxml.jackson.databind.JsonNode;
import dev.sluice.api.Json;
import dev.sluice.internal.json.JsonOutput;
import dev.sluice.internal.json.JsonTrees;
import dev.sluice.internal.text.Quantities;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;
import java.util.Optional;

/** A project with exactly the texts that it was read from, which is all that a server needs to read it again. */
public final class Bundle {
    /** Of the JSON form. */
    public static final int MAX_BYTES = 16 << 20;

    private final Manifest manifest;
    private final Json json;

    private Bundle(Manifest manifest, Json json) {
        this.manifest = manifest;
        this.json = json;
    }

    /**
     * Reads a project.
     *
     * @throws ProjectException listing what is wrong with it
     */
    public static Bundle read(ProjectFiles source) {
        RecordedFiles files = new RecordedFiles(source);
        Manifest manifest = Manifest.read(files);
        Json json = JsonOutput.object(out -> JsonOutput.writeMapField(out, "files", files.texts()));
        if (json.bytes().length > MAX_BYTES) {
            throw new ProjectException("the project's files come to more than " + Quantities.formatBytes(MAX_BYTES));
        }
        return new Bundle(manifest, json);
    }

    /**
     * Reads what {@link #toJson} writes. Files that the project does not use are left out.
     *
     * @throws ProjectException listing what is wrong with it
     */
    public static Bundle fromJson(Json json) {
        JsonNode files = JsonTrees.read(json)
                .map(tree -> tree.path("files"))
                .filter(found -> found.has(Manifest.FILE_NAME))
                .orElseThrow(() -> new ProjectException(
                        "a project must be given as {\"files\": {\"sluice.yaml\": \"its text\", ...}}"));
        return read(path -> Optional.ofNullable(files.get(path)).map(file -> textOf(path, file)));
    }

    private static String textOf(String path, JsonNode file) {
        if (!file.isTextual()) {
            throw new ProjectException(path + ": must be given as a string");
        } else if (file.textValue().length() > SizeLimits.MAX_SOURCE_BYTES) {
            throw new ProjectException(
                    path + ": is larger than " + Quantities.formatBytes(SizeLimits.MAX_SOURCE_BYTES));
        }
        return file.textValue();
    }

    public Manifest manifest() {
        return manifest;
    }

    public Json toJson() {
        return json;
    }

    /** The same for two bundles just if their texts are. */
    public String digest() {
        try {
            return HexFormat.of().formatHex(MessageDigest.getInstance("SHA-256").digest(json.bytes()));
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException(e);
        }
    }
}
