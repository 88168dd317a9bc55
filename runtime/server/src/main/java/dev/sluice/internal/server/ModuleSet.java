package dev.sluice.internal.server;

import dev.sluice.api.SluiceModule;
import dev.sluice.internal.manifest.ProjectException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Modules whose names and globals do not clash, and what was wrong with any others. */
final class ModuleSet {
    private static final Pattern NAME = Pattern.compile("[A-Za-z@][\\w./-]*");

    private final List<SluiceModule> modules = new ArrayList<>();
    private final List<String> problems = new ArrayList<>();

    /** From a description such as "the module name 'xhr'" to who has it. */
    private final Map<String, String> owners = new HashMap<>();

    ModuleSet(List<SluiceModule> builtIn) {
        modules.addAll(builtIn);
        builtIn.stream().flatMap(ModuleSet::claims).forEach(claim -> owners.put(claim, "a built-in module"));
    }

    /** {@code source} is the jar or the class that errors name. */
    void add(String source, SluiceModule module) {
        if (!NAME.matcher(module.name()).matches()) {
            noteProblem(source + ": '" + module.name() + "' cannot be a module's name; use one like geo or acme/geo");
            return;
        }
        claims(module).forEach(claim -> {
            String owner = owners.putIfAbsent(claim, source);
            if (owner != null) {
                noteProblem(source + ": " + claim + " is taken by " + owner + "; rename it or remove the "
                        + (source.endsWith(".jar") ? "jar" : "module"));
            }
        });
        modules.add(module);
    }

    void noteProblem(String problem) {
        problems.add(problem);
    }

    /** Throws a {@link ProjectException} if there are problems. */
    List<SluiceModule> checked() {
        if (!problems.isEmpty()) {
            throw new ProjectException(problems);
        }
        return List.copyOf(modules);
    }

    private static Stream<String> claims(SluiceModule module) {
        return Stream.concat(
                Stream.of("the module name '" + module.name() + "'"),
                module.globals().stream().map(global -> "the global '" + global + "'"));
    }
}
