package dev.sluice.internal.cases;

import dev.sluice.api.Json;
import dev.sluice.internal.manifest.Manifest;
import dev.sluice.internal.manifest.ProjectException;
import dev.sluice.internal.manifest.ProjectFiles;
import dev.sluice.internal.manifest.ProjectFolder;
import dev.sluice.internal.manifest.YamlValue;
import java.io.IOException;
import java.nio.file.FileVisitResult;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.SimpleFileVisitor;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.ArrayList;
import java.util.List;

/** Finds and reads {@code *.test.yaml}. */
public final class TestFiles {
    private static final List<String> CASE_KEYS =
            List.of("name", "channel", "message", "kind", "request", "interval", "params", "given", "expect");

    private TestFiles() {}

    public static boolean isTest(Path file) {
        return file.toString().endsWith(".test.yaml") || file.toString().endsWith(".test.yml");
    }

    /** The tests at or below {@code start}, by name. Hidden folders, packages and other projects are left out. */
    private static List<Path> find(Path start) throws IOException {
        List<Path> found = new ArrayList<>();
        Files.walkFileTree(start, new SimpleFileVisitor<>() {
            @Override
            public FileVisitResult preVisitDirectory(Path folder, BasicFileAttributes attributes) {
                String name = String.valueOf(folder.getFileName());
                boolean isForeign = name.startsWith(".")
                        || name.equals("node_modules")
                        || Files.exists(folder.resolve(Manifest.FILE_NAME));
                return isForeign && !folder.equals(start) ? FileVisitResult.SKIP_SUBTREE : FileVisitResult.CONTINUE;
            }

            @Override
            public FileVisitResult visitFile(Path file, BasicFileAttributes attributes) {
                if (isTest(file)) {
                    found.add(file);
                }
                return FileVisitResult.CONTINUE;
            }
        });
        return found.stream().sorted().toList();
    }

    /**
     * The cases at or below {@code start}, which is in the project at {@code root}.
     *
     * @throws ProjectException with the first mistake of each case that has one
     */
    public static List<WrittenCase> read(Path root, Path start, Manifest manifest) throws IOException {
        ProjectFiles files = new ProjectFolder(root);
        List<WrittenCase> cases = new ArrayList<>();
        List<String> problems = new ArrayList<>();
        for (Path file : find(start)) {
            String path = root.relativize(file).toString();
            collecting(
                    problems,
                    () -> casesIn(files, path)
                            .forEach(test -> collecting(problems, () -> cases.add(readCase(test, manifest)))));
        }
        if (!problems.isEmpty()) {
            throw new ProjectException(problems);
        }
        return cases;
    }

    private static void collecting(List<String> problems, Runnable reading) {
        try {
            reading.run();
        } catch (ProjectException e) {
            problems.addAll(e.problems());
        }
    }

    private static List<YamlValue> casesIn(ProjectFiles files, String path) {
        String advice = "has no cases; list them under 'cases', each with a name, a channel, a message and an expect";
        YamlValue root = files.read(path)
                .flatMap(text -> YamlValue.parse(path, text))
                .orElseThrow(() -> new ProjectException(path + ":1:1: the file " + advice));
        root.allowOnly(List.of("cases"));
        return root.get("cases")
                .filter(cases -> !cases.json().equals(Json.NULL))
                .map(YamlValue::items)
                .filter(cases -> !cases.isEmpty())
                .orElseThrow(() -> root.error("the file " + advice));
    }

    private static WrittenCase readCase(YamlValue test, Manifest manifest) {
        test.allowOnly(CASE_KEYS);
        CaseEvent event = CaseEvent.read(test, manifest);
        return new WrittenCase(
                test.file(),
                test.line(),
                test.get("name").map(YamlValue::text).orElse("the case at line " + test.line()),
                test.get("given").map(Given::read).orElse(Given.NOTHING),
                event,
                new Expectations(Fields.required(test, "expect"), event));
    }
}
