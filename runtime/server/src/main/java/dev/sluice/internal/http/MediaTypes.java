package dev.sluice.internal.http;

import io.vertx.core.http.MimeMapping;
import java.util.Locale;
import java.util.Map;

/** The {@code Content-Type} of a file, by the end of its name. */
public final class MediaTypes {
    /** What today's web uses, and Vert.x's table lacks or has under an older name. */
    private static final Map<String, String> NEWER = Map.of(
            "cjs",
            "text/javascript",
            "map",
            "application/json",
            "vtt",
            "text/vtt",
            "webmanifest",
            "application/manifest+json",
            "avif",
            "image/avif",
            "woff",
            "font/woff",
            "opus",
            "audio/ogg",
            "ttf",
            "font/ttf",
            "otf",
            "font/otf",
            "md",
            "text/markdown");

    private MediaTypes() {}

    public static String of(String path) {
        int dot = path.lastIndexOf('.');
        String extension = dot > path.lastIndexOf('/') ? path.substring(dot + 1).toLowerCase(Locale.ROOT) : "";
        String type = NEWER.getOrDefault(extension, MimeMapping.mimeTypeForExtension(extension));
        if (type == null) {
            return "application/octet-stream";
        }
        return type.startsWith("text/") ? type + "; charset=utf-8" : type;
    }
}
