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
import java.util.List;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;

/**
 * Loads users' modules from a folder of jars. They share a class loader, so a module's libraries can lie beside it. The
 * service files are read here and not by {@code ServiceLoader}, which cannot tell which jar a fault is in.
 */
final class ModuleJars {
    private static final String SERVICE_FILE = "META-INF/services/" + SluiceModule.class.getName();
    private final ModuleSet modules;

    private ModuleJars(ModuleSet modules) {
        this.modules = modules;
    }

    static void addTo(ModuleSet modules, Path folder) {
        ModuleJars reader = new ModuleJars(modules);
        int before = modules.admitted();
        List<Path> jars = jarsIn(folder);
        // Never closed: a module may load classes for as long as anything refers to it.
        ClassLoader loader = new URLClassLoader("modules", urls(jars), SluiceModule.class.getClassLoader());
        jars.forEach(jar -> reader.classesIn(jar).forEach(className -> reader.load(loader, jar, className)));
        if (!jars.isEmpty() && modules.admitted() == before && !modules.hasProblems()) {
            throw new ProjectException(
                    folder + ": no jar here declares a module; name its class in the jar's " + SERVICE_FILE);
        }
    }

    private static List<Path> jarsIn(Path folder) {
        if (!Files.isDirectory(folder)) {
            throw new ProjectException(folder
                    + (Files.exists(folder) ? ": is not a folder" : ": no such folder")
                    + "; name the folder that the jars are in");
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
            modules.noteProblem(jar + ": cannot be read as a jar: " + e.getMessage());
            return List.of();
        }
    }

    private void load(ClassLoader loader, Path jar, String className) {
        try {
            Class<?> type = loader.loadClass(className);
            if (SluiceModule.class.isAssignableFrom(type)) {
                modules.add(
                        jar.toString(),
                        type.asSubclass(SluiceModule.class).getConstructor().newInstance());
            } else {
                modules.noteProblem(jar + ": " + className + " does not implement " + SluiceModule.class.getName());
            }
        } catch (ReflectiveOperationException | LinkageError | RuntimeException e) {
            modules.noteProblem(jar + ": " + className + " " + explain(e));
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
}
