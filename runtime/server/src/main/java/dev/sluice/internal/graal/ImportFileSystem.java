package dev.sluice.internal.graal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.internal.manifest.Code;
import java.io.IOException;
import java.net.URI;
import java.nio.channels.SeekableByteChannel;
import java.nio.file.AccessDeniedException;
import java.nio.file.AccessMode;
import java.nio.file.DirectoryStream;
import java.nio.file.LinkOption;
import java.nio.file.OpenOption;
import java.nio.file.Path;
import java.nio.file.attribute.FileAttribute;
import java.util.Map;
import java.util.Set;
import java.util.function.UnaryOperator;
import org.graalvm.polyglot.io.FileSystem;

/**
 * What {@code import} reads, since a file system is the engine's only hook for it. It never touches a disk: paths are
 * just names, and the text behind each is asked of the loader.
 */
final class ImportFileSystem implements FileSystem {
    /** Where the project's files appear. A name that does not start with a slash is a built-in module. */
    static final String ROOT = "/sluice-project/";

    private final Code code;
    private final UnaryOperator<String> textOf;

    ImportFileSystem(Code code, UnaryOperator<String> textOf) {
        this.code = code;
        this.textOf = textOf;
    }

    @Override
    public Path parsePath(String path) {
        return Path.of(path);
    }

    @Override
    public Path parsePath(URI uri) {
        return Path.of(uri.toString());
    }

    @Override
    public Path toAbsolutePath(Path path) {
        return path;
    }

    /** Gives each file one name, so that it is evaluated once however it is imported. */
    @Override
    public Path toRealPath(Path path, LinkOption... options) {
        String name = path.normalize().toString();
        return name.startsWith(ROOT)
                ? Path.of(code.find("", name.substring(ROOT.length()))
                        .map(ROOT::concat)
                        .orElse(name))
                : path.normalize();
    }

    /** Everything is said to exist, so that the loader gets to explain what does not. */
    @Override
    public void checkAccess(Path path, Set<? extends AccessMode> modes, LinkOption... options) {}

    /** JSON too comes as a module, which exports the parsed value, so it needs no {@code with {type: "json"}}. */
    @Override
    public String getMimeType(Path path) {
        return ScriptReader.MODULE_MIME_TYPE;
    }

    @Override
    public Map<String, Object> readAttributes(Path path, String attributes, LinkOption... options) {
        return Map.of("isRegularFile", true, "isDirectory", false, "isSymbolicLink", false, "size", 0L);
    }

    @Override
    public SeekableByteChannel newByteChannel(
            Path path, Set<? extends OpenOption> options, FileAttribute<?>... attributes) {
        return new BytesChannel(textOf.apply(path.toString()).getBytes(UTF_8));
    }

    @Override
    public DirectoryStream<Path> newDirectoryStream(Path folder, DirectoryStream.Filter<? super Path> filter)
            throws IOException {
        throw new AccessDeniedException(folder.toString());
    }

    @Override
    public void createDirectory(Path folder, FileAttribute<?>... attributes) throws IOException {
        throw new AccessDeniedException(folder.toString());
    }

    @Override
    public void delete(Path path) throws IOException {
        throw new AccessDeniedException(path.toString());
    }
}
