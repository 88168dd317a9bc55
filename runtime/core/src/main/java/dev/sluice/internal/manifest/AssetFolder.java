package dev.sluice.internal.manifest;

import dev.sluice.internal.source.FileStamps;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;

/** One reading of a folder of assets on disk. Hidden files are left out, and no link may lead out of it. */
final class AssetFolder {
    private final String name;
    private final FileStamps stamps = new FileStamps();
    private final Assets assets;

    /** @param name the folder's path in the project */
    AssetFolder(Path project, String name) throws IOException {
        this.name = name;
        Path folder = project.resolve(name);
        Path real = folder.toRealPath();
        if (!real.startsWith(project.toRealPath())) {
            throw new ProjectException(name + ": links to a folder outside the project folder");
        }
        Assets.Builder found = new Assets.Builder(name);
        addAll(folder, "", real, new HashSet<>(Set.of(real)), found);
        assets = found.build();
    }

    /** @param above the folders on the way here, to which a link must not lead back */
    private void addAll(Path folder, String prefix, Path top, Set<Path> above, Assets.Builder found)
            throws IOException {
        stamps.add(folder);
        List<Path> entries;
        try (Stream<Path> listed = Files.list(folder)) {
            entries = listed.filter(
                            entry -> !Assets.isHidden(entry.getFileName().toString()))
                    .sorted()
                    .toList();
        }
        for (Path entry : entries) {
            String path = prefix + entry.getFileName();
            if (!stamps.exists(entry)) {
                throw problem(path, "is a link to nothing");
            }
            Path real = entry.toRealPath();
            if (!real.startsWith(top)) {
                throw problem(path, "links to something outside " + name);
            } else if (hasHiddenPart(top.relativize(real))) {
                throw problem(path, "links to something hidden");
            } else if (Files.isDirectory(real)) {
                if (!above.add(real)) {
                    throw problem(path, "links to a folder that holds it");
                }
                addAll(entry, path + "/", top, above, found);
                above.remove(real);
            } else if (Files.isRegularFile(real)) {
                found.reserve(path, Files.size(real));
                found.add(path, Files.readAllBytes(real));
            } else {
                throw problem(path, "is neither a file nor a folder");
            }
        }
    }

    private static boolean hasHiddenPart(Path path) {
        return StreamSupport.stream(path.spliterator(), false).anyMatch(part -> Assets.isHidden(part.toString()));
    }

    private ProjectException problem(String path, String what) {
        return new ProjectException(name + "/" + path + ": " + what);
    }

    /** Whether reading that folder now would give the same. */
    boolean isCurrentFor(String folder) {
        return name.equals(folder) && !stamps.isStale();
    }

    Assets assets() {
        return assets;
    }
}
