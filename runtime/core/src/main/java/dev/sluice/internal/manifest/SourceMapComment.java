package dev.sluice.internal.manifest;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.internal.source.SourceException;
import dev.sluice.internal.source.SourceMap;
import java.net.URLDecoder;
import java.util.Base64;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The {@code sourceMappingURL} with which a bundle ends. */
final class SourceMapComment {
    private static final Pattern COMMENT = Pattern.compile("//[#@] sourceMappingURL=(\\S++)\\s*+");
    private static final Pattern DATA_URL = Pattern.compile("data:[^,]*?(;base64)?,");

    private SourceMapComment() {}

    /** The map that it names, if that is in the comment or in the project. The file runs without one that is unusable. */
    static Code.@Nullable Origin follow(ProjectFiles project, String path, String text, Consumer<String> warnings) {
        int start = text.lastIndexOf(" sourceMappingURL=") - "//#".length();
        Matcher comment = COMMENT.matcher(text).region(Math.max(0, start), text.length());
        if (start < 0 || !comment.matches()) {
            return null;
        }
        try {
            Code.Origin origin = read(project, path, comment.group(1));
            if (origin != null) {
                var _ = SourceMap.parse(origin.map(), origin.folder());
            }
            return origin;
        } catch (ProjectException | SourceException | IllegalArgumentException e) {
            warnings.accept(path + ": its source map is not used: " + e.getMessage());
            return null;
        }
    }

    private static Code.@Nullable Origin read(ProjectFiles project, String path, String url) {
        Matcher data = DATA_URL.matcher(url);
        if (data.lookingAt()) {
            String content = url.substring(data.end());
            String map = data.group(1) == null
                    ? unescape(content)
                    : new String(Base64.getDecoder().decode(content), UTF_8);
            return new Code.Origin(map, Code.folderOf(path), null);
        }
        // By its ending, so that a comment cannot pull any other file into a version.
        return ProjectFiles.resolve(path, unescape(url))
                .filter(file -> file.endsWith(".map"))
                .flatMap(file -> project.read(file).map(map -> new Code.Origin(map, Code.folderOf(file), null)))
                .orElse(null);
    }

    private static String unescape(String url) {
        return URLDecoder.decode(url.replace("+", "%2B"), UTF_8);
    }
}
