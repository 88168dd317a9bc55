package dev.sluice.internal.source;

import dev.sluice.api.SluiceModule;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.ServiceLoader;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Collectors;

/** Builds the packages that a project's functions import, from its {@code node_modules}. One thread may use it. */
public final class PackageBuilder {
    private final Path root;

    private Set<PackageImport> lastAsked = Set.of();
    private Packages lastBuilt = Packages.NONE;

    /** Few enough to look at many times a second: what an install touches, and the files of linked packages. */
    private FileStamps watched = new FileStamps();

    private FileStamps inputs = new FileStamps();

    public PackageBuilder(Path root) {
        this.root = root;
    }

    /** Leaves out the imports that name a built-in module, or nothing that is installed. It builds only after a change. */
    public Packages build(Set<PackageImport> imports) {
        if (!imports.equals(lastAsked) || watched.isStale() || inputs.isStale()) {
            watched = new FileStamps();
            inputs = new FileStamps();
            lastBuilt = buildAnew(imports);
            lastAsked = Set.copyOf(imports);
        }
        return lastBuilt;
    }

    /** Whether a package has been installed, removed or edited since the last build. */
    public boolean isStale() {
        return watched.isStale();
    }

    private Packages buildAnew(Set<PackageImport> imports) {
        Path project;
        try {
            project = root.toRealPath();
        } catch (IOException e) {
            throw new SourceException(root + ": cannot be read: " + e.getMessage());
        }
        List<PackageImport> installed = imports.stream()
                .filter(each -> isInstalled(project, each))
                .sorted(Comparator.comparing(PackageImport::key))
                .toList();
        if (installed.isEmpty()) {
            return Packages.NONE;
        }
        Set<String> builtIn = builtInNames();
        Map<Path, List<PackageImport>> byHome = installed.stream()
                .filter(each -> !builtIn.contains(each.specifier()))
                .collect(Collectors.groupingBy(each -> homeOf(project, each), TreeMap::new, Collectors.toList()));
        Packages all = Packages.NONE;
        for (Map.Entry<Path, List<PackageImport>> home : byHome.entrySet()) {
            all = all.with(buildWhatCanBe(
                    new PackageBuild(project, home.getKey(), builtIn, watched, inputs), home.getValue()));
        }
        return all;
    }

    private boolean isInstalled(Path project, PackageImport wanted) {
        for (Path at = project.resolve(wanted.folder()); at != null; at = at.getParent()) {
            Path folder = at.resolve("node_modules/" + wanted.packageName());
            if (watched.exists(folder)) {
                watched.add(folder.resolve("package.json"));
                watched.add(at.resolve("node_modules/.package-lock.json"));
                return true;
            }
        }
        return false;
    }

    /** Functions with the same nearest {@code node_modules} are built together, so that they share their packages. */
    private static Path homeOf(Path project, PackageImport wanted) {
        Path at = project.resolve(wanted.folder());
        while (!at.equals(project) && !Files.isDirectory(at.resolve("node_modules"))) {
            at = Objects.requireNonNull(at.getParent());
        }
        return at;
    }

    private static Set<String> builtInNames() {
        Set<String> names = new TreeSet<>(List.of("process", NodeModules.PROCESS));
        ServiceLoader.load(SluiceModule.class, SluiceModule.class.getClassLoader())
                .forEach(module -> names.add(module.name()));
        return names;
    }

    /** One import that cannot be built must not take the others with it. */
    private static Packages buildWhatCanBe(PackageBuild build, List<PackageImport> imports) {
        try {
            return build.run(imports);
        } catch (SourceException together) {
            Map<String, String> problems = new TreeMap<>();
            for (PackageImport each : imports) {
                try {
                    var _ = build.run(List.of(each));
                } catch (SourceException alone) {
                    problems.put(each.key(), String.valueOf(alone.getMessage()));
                }
            }
            List<PackageImport> rest = imports.stream()
                    .filter(each -> !problems.containsKey(each.key()))
                    .toList();
            return new Packages(Map.of(), problems, Map.of()).with(rest.isEmpty() ? Packages.NONE : build.run(rest));
        }
    }
}
