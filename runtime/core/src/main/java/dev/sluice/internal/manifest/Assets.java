package dev.sluice.internal.manifest;

import dev.sluice.internal.text.Quantities;
import dev.sluice.internal.text.Sha256;
import java.util.Base64;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** The static files of a version, by their paths inside the folder that {@code assets} names. */
public record Assets(Map<String, Asset> files) {
    public static final Assets NONE = new Assets(Map.of());

    /** The first parts of the server's own paths, where no file is served. */
    public static final List<String> RESERVED = List.of(
            "admin",
            "console",
            "fn",
            "healthz",
            "history",
            "metrics",
            "publish",
            "readyz",
            "signal",
            "subscribe",
            "time",
            "v1",
            "v2",
            "v3");

    /** In Base64 they take a third more of a version, which also needs room for the code. */
    static final int MAX_BYTES = 10 << 20;

    static final int MAX_FILES = 10_000;

    /** The files that mark a project's folder and a data folder, neither of which is for the public. */
    private static final Set<String> PRIVATE = Set.of(Manifest.FILE_NAME, "admin.token", "vault.key", "sluice.db");

    /** One file. Nothing may change its bytes, which every reply shares. */
    public static final class Asset {
        private final byte[] bytes;
        private final String digest;

        Asset(byte[] bytes) {
            this.bytes = bytes;
            digest = Sha256.hex(bytes);
        }

        public byte[] bytes() {
            return bytes;
        }

        public String digest() {
            return digest;
        }
    }

    /** Reads the folder that the manifest names. */
    static Assets read(ProjectFiles project, YamlValue named, Consumer<String> warnings) {
        String folder = named.pathInProject();
        if (folder.isEmpty()) {
            throw named.error(
                    "assets must name a folder inside the project, such as public, or all its code would be served");
        }
        Assets assets = project.assets(folder)
                .orElseThrow(() -> named.error("assets: there is no folder '" + folder + "' in the project"));
        for (String path : assets.files.keySet()) {
            if (PRIVATE.contains(path.substring(path.lastIndexOf('/') + 1))) {
                throw named.error("assets: %s/%s must not be served; keep projects and data folders out of '%s'"
                        .formatted(folder, path, folder));
            }
        }
        assets.files.keySet().stream()
                .map(path -> path.split("/", 2)[0])
                .distinct()
                .filter(RESERVED::contains)
                .forEach(name -> warnings.accept("%s/%s: is not served, because /%s is the server's own path; rename it"
                        .formatted(folder, name, name)));
        return assets;
    }

    /** Collects files, and stops at the limits before more is read. */
    static final class Builder {
        private final String folder;
        private final Map<String, Asset> files = new TreeMap<>();
        private long total;

        Builder(String folder) {
            this.folder = folder;
        }

        void reserve(String path, long bytes) {
            total += bytes;
            if (total > MAX_BYTES) {
                throw new ProjectException("%s: with %s, of %s, the assets come to more than %s"
                        .formatted(folder, path, Quantities.formatBytes(bytes), Quantities.formatBytes(MAX_BYTES)));
            } else if (files.size() >= MAX_FILES) {
                throw new ProjectException(folder + ": has more than " + MAX_FILES + " files");
            }
        }

        void add(String path, byte[] bytes) {
            files.put(path, new Asset(bytes));
        }

        Assets build() {
            return new Assets(Collections.unmodifiableMap(files));
        }
    }

    /** Such as {@code .git}, {@code .env} and {@code .dev.vars}. */
    static boolean isHidden(String name) {
        return name.startsWith(".") && !name.equals(".well-known");
    }

    Map<String, String> inBase64() {
        Map<String, String> texts = new TreeMap<>();
        files.forEach((path, asset) -> texts.put(path, Base64.getEncoder().encodeToString(asset.bytes)));
        return texts;
    }

    /** Reads what {@link #inBase64} gives. */
    static Assets fromBase64(String folder, Map<String, String> texts) {
        Builder assets = new Builder(folder);
        texts.forEach((path, text) -> {
            if (Stream.of(path.split("/", -1)).anyMatch(name -> name.isEmpty() || isHidden(name))) {
                throw new ProjectException("assets: '" + path + "' must be a relative path with no hidden part");
            }
            try {
                byte[] bytes = Base64.getDecoder().decode(text);
                assets.reserve(path, bytes.length);
                assets.add(path, bytes);
            } catch (IllegalArgumentException e) {
                throw new ProjectException("assets: '" + path + "' must be given in Base64");
            }
        });
        return assets.build();
    }
}
