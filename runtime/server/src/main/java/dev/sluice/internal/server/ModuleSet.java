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

    /** Any other built-in module gives way to a user's, so that adding one never breaks a module that had the name. */
    private static final Pattern RESERVED = Pattern.compile("advanced_math|buffer|codec/(auth|base64|query_string)"
            + "|console|crypto|fetch|json|jsonpath|jwt|kvstore|promise|pubnub|response|structured_clone|timers|ugc|url"
            + "|utils|uuid|vault|web/(crypto|exception|platform)|xhr");

    /** The built-in ones come first, since of two that have a global the later gets it. */
    private final List<SluiceModule> modules = new ArrayList<>();

    private final List<String> problems = new ArrayList<>();

    /** From a description such as "the module name 'xhr'" to who has it. */
    private final Map<String, String> owners = new HashMap<>();

    private int admitted;

    ModuleSet(List<SluiceModule> onClassPath) {
        for (SluiceModule module : onClassPath) {
            if (isBuiltIn(module)) {
                modules.add(module);
                if (RESERVED.matcher(module.name()).matches()) {
                    owners.put(nameClaim(module), "a built-in module");
                }
            }
        }
        for (SluiceModule module : onClassPath) {
            if (!isBuiltIn(module)) {
                claims(module)
                        .forEach(claim ->
                                owners.putIfAbsent(claim, module.getClass().getName()));
                admit(module);
            }
        }
    }

    private static boolean isBuiltIn(SluiceModule module) {
        return module.getClass().getName().startsWith("dev.sluice.internal.standard.");
    }

    private void admit(SluiceModule module) {
        if (!RESERVED.matcher(module.name()).matches()) {
            modules.removeIf(other -> isBuiltIn(other) && other.name().equals(module.name()));
        }
        modules.add(module);
        admitted++;
    }

    /** How many of users' modules it has. */
    int admitted() {
        return admitted;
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
        admit(module);
    }

    boolean hasProblems() {
        return !problems.isEmpty();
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
                Stream.of(nameClaim(module)), module.globals().stream().map(global -> "the global '" + global + "'"));
    }

    private static String nameClaim(SluiceModule module) {
        return "the module name '" + module.name() + "'";
    }
}
