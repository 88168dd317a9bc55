package dev.sluice.internal.server;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.api.SluiceModule;
import dev.sluice.internal.manifest.ProjectException;
import java.io.IOException;
import java.lang.reflect.InvocationTargetException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;

/**
 * Loads users' modules from a folder of jars. They share a class loader, so a module's libraries can lie beside it. The
 * service files are read here and not by {@code ServiceLoader}, which cannot tell which jar a fault is in.
 */
public final class ModuleJars {
    private static final String SERVICE_FILE = "META-INF/services/" + SluiceModule.class.getName();
    private static final Pattern NAME = Pattern.compile("[A-Za-z@][\\w./-]*");

    private final List<SluiceModule> modules = new ArrayList<>();
    private final List<String> problems = new ArrayList<>();

    /** From a description such as "the module name 'xhr'" to who has it. */
    private final Map<String, String> owners = new HashMap<>();

    private ModuleJars() {}

    /** Throws a {@link ProjectException} that lists every jar and module that cannot be used. */
    public static List<SluiceModule> addTo(List<SluiceModule> builtIn, Path folder) {
        ModuleJars all = new ModuleJars();
        all.modules.addAll(builtIn);
        builtIn.stream().flatMap(ModuleJars::claims).forEach(claim -> all.owners.put(claim, "a built-in module"));
        List<Path> jars = jarsIn(folder);
        // Never closed: modules load classes for as long as the process runs.
        ClassLoader loader = new URLClassLoader("modules", urls(jars), SluiceModule.class.getClassLoader());
        jars.forEach(jar -> all.classesIn(jar).forEach(className -> all.load(loader, jar, className)));
        if (!all.problems.isEmpty()) {
            throw new ProjectException(all.problems);
        } else if (!jars.isEmpty() && all.modules.size() == builtIn.size()) {
            throw new ProjectException(
                    folder + ": no jar here declares a module; name its class in the jar's " + SERVICE_FILE);
        }
        return all.modules;
    }

    private static List<Path> jarsIn(Path folder) {
        if (!Files.isDirectory(folder)) {
            throw new ProjectException(folder
                    + (Files.exists(folder) ? ": is not a folder" : ": no such folder")
                    + "; --modules takes the folder that the jars are in");
        }
        try (Stream<Path> files = Files.list(folder)) {
            return files.filter(file -> file.toString().endsWith(".jar"))
                    .sorted()
                    .toList();
        } catch (IOException e) {
            throw new ProjectException(folder + ": cannot be read; check its permissions");
        }
    }

    private static URL[] urls(List<Path> jars) {
        URL[] urls = new URL[jars.size()];
        for (int i = 0; i < urls.length; i++) {
            try {
                urls[i] = jars.get(i).toUri().toURL();
            } catch (IOException e) {
                throw new ProjectException(jars.get(i) + ": " + e.getMessage());
            }
        }
        return urls;
    }

    private List<String> classesIn(Path jar) {
        try (ZipFile zip = new ZipFile(jar.toFile())) {
            ZipEntry entry = zip.getEntry(SERVICE_FILE);
            String listing =
                    entry == null ? "" : new String(zip.getInputStream(entry).readAllBytes(), UTF_8);
            return listing.lines()
                    .map(line -> line.replaceFirst("#.*", "").strip())
                    .filter(line -> !line.isEmpty())
                    .distinct()
                    .toList();
        } catch (IOException e) {
            problems.add(jar + ": cannot be read as a jar: " + e.getMessage());
            return List.of();
        }
    }

    private void load(ClassLoader loader, Path jar, String className) {
        try {
            Class<?> type = loader.loadClass(className);
            if (SluiceModule.class.isAssignableFrom(type)) {
                add(jar, type.asSubclass(SluiceModule.class).getConstructor().newInstance());
            } else {
                problems.add(jar + ": " + className + " does not implement " + SluiceModule.class.getName());
            }
        } catch (ReflectiveOperationException | LinkageError | RuntimeException e) {
            problems.add(jar + ": " + className + " " + explain(e));
        }
    }

    private static String explain(Throwable failure) {
        return switch (failure) {
            case InvocationTargetException _, ExceptionInInitializerError _
            when failure.getCause() != null -> explain(failure.getCause());
            case ClassNotFoundException _ -> "is named in " + SERVICE_FILE + ", but there is no such class";
            case NoSuchMethodException _, IllegalAccessException _, InstantiationException _ ->
                "must be a public class with a public constructor that takes no arguments";
            case UnsupportedClassVersionError _ ->
                "was compiled for a newer Java; compile it with --release "
                        + Runtime.version().feature();
            case NoClassDefFoundError _ ->
                "needs the class " + String.valueOf(failure.getMessage()).replace('/', '.')
                        + "; put its jar in the same folder";
            default -> "failed to start: " + failure;
        };
    }

    private void add(Path jar, SluiceModule module) {
        if (!NAME.matcher(module.name()).matches()) {
            problems.add(jar + ": '" + module.name() + "' cannot be a module's name; use one like geo or acme/geo");
            return;
        }
        claims(module).forEach(claim -> {
            String owner = owners.putIfAbsent(claim, jar.toString());
            if (owner != null) {
                problems.add(jar + ": " + claim + " is taken by " + owner + "; rename it or remove the jar");
            }
        });
        modules.add(module);
    }

    private static Stream<String> claims(SluiceModule module) {
        return Stream.concat(
                Stream.of("the module name '" + module.name() + "'"),
                module.globals().stream().map(global -> "the global '" + global + "'"));
    }
}
