package dev.sluice.internal.manifest;

import dev.sluice.internal.source.PackageBuilder;
import dev.sluice.internal.source.PackageImport;
import dev.sluice.internal.source.Packages;
import dev.sluice.internal.text.EncodingException;
import dev.sluice.internal.text.Encodings;
import dev.sluice.internal.text.Quantities;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A project on disk. Links that lead out of the folder are refused. */
public final class ProjectFolder implements ProjectFiles {
    private final Path root;
    private final PackageBuilder packages;
    private @Nullable AssetFolder lastAssets;

    public ProjectFolder(Path root) {
        this.root = root;
        this.packages = new PackageBuilder(root);
    }

    /** From the folder, or the path of its manifest. Throws a {@link ProjectException} if it is neither. */
    public static ProjectFolder at(Path path) {
        Path folder = isManifest(path) ? path.toAbsolutePath().resolveSibling("") : path;
        if (!Files.isDirectory(folder)) {
            throw new ProjectException(path + (Files.exists(path) ? ": is not a folder" : ": no such folder"));
        }
        if (!Files.exists(folder.resolve(Manifest.FILE_NAME))) {
            String hint = Files.exists(folder.resolve("sluice.yml"))
                    ? "; rename sluice.yml"
                    : "; name a project's folder, or start one with sluice init";
            throw new ProjectException(path + ": has no " + Manifest.FILE_NAME + hint);
        }
        return new ProjectFolder(folder);
    }

    public static boolean isManifest(Path path) {
        return path.endsWith(Manifest.FILE_NAME) && Files.isRegularFile(path);
    }

    @Override
    public Optional<String> read(String path) {
        if (path.indexOf('\0') >= 0 || !Files.isRegularFile(root.resolve(path))) {
            return Optional.empty();
        }
        try {
            Path file = root.resolve(path).toRealPath();
            if (!file.startsWith(root.toRealPath())) {
                throw new ProjectException(path + ": links to a file outside the project folder");
            }
            if (Files.size(file) > SizeLimits.MAX_SOURCE_BYTES) {
                throw new ProjectException(
                        path + ": is larger than " + Quantities.formatBytes(SizeLimits.MAX_SOURCE_BYTES));
            }
            return Optional.of(Encodings.decode(Files.readAllBytes(file), null));
        } catch (EncodingException e) {
            throw new ProjectException(path + ": " + e.getMessage() + "; save the file as UTF-8");
        } catch (AccessDeniedException e) {
            throw new ProjectException(path + ": permission denied");
        } catch (IOException e) {
            throw new ProjectException(path + ": cannot be read: " + e.getMessage());
        }
    }

    /** Files are read again only if one has changed, since a watcher asks many times a second. */
    @Override
    public Optional<Assets> assets(String folder) {
        if (folder.indexOf('\0') >= 0 || !Files.isDirectory(root.resolve(folder))) {
            return Optional.empty();
        }
        try {
            if (lastAssets == null || !lastAssets.isCurrentFor(folder)) {
                lastAssets = new AssetFolder(root, folder);
            }
            return Optional.of(lastAssets.assets());
        } catch (AccessDeniedException e) {
            throw new ProjectException(e.getFile() + ": permission denied");
        } catch (IOException | UncheckedIOException e) {
            throw new ProjectException(folder + ": cannot be read: " + e.getMessage());
        }
    }

    public Path root() {
        return root;
    }

    @Override
    public Packages packages(Set<PackageImport> imports) {
        return packages.build(imports);
    }

    /** Whether the packages that were last asked for would now come out differently. */
    public boolean havePackagesChanged() {
        return packages.isStale();
    }
}
