package dev.sluice.internal.graal;

import dev.sluice.internal.manifest.Code;
import dev.sluice.internal.manifest.ProjectFiles;
import dev.sluice.internal.source.NodeModules;
import dev.sluice.internal.source.PackageImport;
import dev.sluice.internal.source.Packages;
import dev.sluice.internal.text.Suggestions;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * Decides what an {@code import} or a {@code require} names: a file, by {@linkplain Scripts#nameOf its name}, or a
 * built-in module. In the user's files a built-in module comes before a package. A package's own imports were resolved
 * when it was built, and all that it can still get are Node's modules.
 */
final class ImportResolver {
    /** The message says why, and what to do. */
    static final class Unresolved extends Exception {
        private static final long serialVersionUID = 1L;

        Unresolved(String message) {
            super(message, null, false, false);
        }
    }

    private final Code code;
    private final ModuleCatalog modules;

    ImportResolver(Code code, ModuleCatalog modules) {
        this.code = code;
        this.modules = modules;
    }

    String resolve(String from, String specifier, boolean required) throws Unresolved {
        if (specifier.startsWith(".") || specifier.startsWith("/")) {
            return file(from, specifier);
        } else if (specifier.equals(Packages.REQUIRE_MODULE)) {
            return specifier;
        } else if (from.startsWith(Packages.FOLDER)) {
            return nodeModule(specifier).orElseThrow(() -> notInstalled(specifier));
        } else if (modules.names().contains(specifier)) {
            return specifier;
        }
        for (boolean kind : new boolean[] {required, !required}) {
            String key = new PackageImport(Code.folderOf(code.entry()), specifier, kind).key();
            String path = code.packages().entries().get(key);
            String problem = code.packages().problems().get(key);
            if (path != null) {
                return file("", Scripts.nameOf(path));
            } else if (problem != null) {
                throw new Unresolved(problem);
            }
        }
        return nodeModule(specifier).orElseThrow(() -> unknown(specifier));
    }

    private String file(String from, String specifier) throws Unresolved {
        Optional<String> path = specifier.startsWith("/")
                ? Optional.of(specifier.substring(1))
                        .filter(exact -> code.text(exact).isPresent())
                : code.find(from, specifier);
        return path.map(Scripts::nameOf)
                .orElseThrow(
                        () -> new Unresolved(
                                ProjectFiles.resolve(from, specifier).isEmpty()
                                        ? "Only files inside the project folder can be imported."
                                        : "It must be a .js, .ts or .json file in the project, named in quotes and not computed."));
    }

    /** Nothing if it is not Node's. */
    private Optional<String> nodeModule(String specifier) throws Unresolved {
        Optional<String> name = NodeModules.nameOf(specifier);
        List<String> available = Stream.concat(modules.names().stream(), Stream.of(NodeModules.PROCESS))
                .filter(each -> each.startsWith(NodeModules.PREFIX))
                .toList();
        if (name.isPresent() && !available.contains(name.get())) {
            throw new Unresolved(
                    "It is one of Node's modules, of which Sluice has only " + String.join(", ", available) + ".");
        }
        return name;
    }

    private Unresolved unknown(String specifier) {
        if (specifier.contains(":") && !specifier.startsWith(PackageImport.PREFIX)) {
            return new Unresolved("Only built-in modules, packages and the project's files can be imported.");
        } else if (specifier.startsWith("@/") || specifier.startsWith("~") || specifier.startsWith("#")) {
            return new Unresolved("Aliases of paths are not read; name the file by a relative path.");
        }
        String advice = String.valueOf(notInstalled(specifier).getMessage());
        return new Unresolved(Suggestions.nearest(specifier, modules.names())
                .map(nearest -> "Did you mean '" + nearest + "'? " + advice)
                .orElse(advice));
    }

    private static Unresolved notInstalled(String specifier) {
        return new Unresolved("If it is a package, name it in quotes and install it: npm install "
                + new PackageImport("", specifier, false).packageName());
    }
}
