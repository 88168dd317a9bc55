package dev.sluice.internal.cases;

import dev.sluice.api.Json;
import dev.sluice.internal.manifest.Manifest;
import dev.sluice.internal.manifest.ProjectException;
import dev.sluice.internal.manifest.ProjectFiles;
import dev.sluice.internal.manifest.YamlValue;
import java.io.IOException;
import java.nio.file.FileVisitResult;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.SimpleFileVisitor;
import java.nio.file.attribute.BasicFileAttributes;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/** Finds and reads {@code *.test.yaml}. */
public final class TestFiles {
    private static final List<String> CASE_KEYS =
            List.of("name", "channel", "message", "kind", "request", "interval", "params", "given", "expect");

    private record Case(String file, int line, String name, Given given, CaseEvent stimulus, Expectations expectations)
            implements TestCase {
        @Override
        public CaseResult run(CaseRunner rig) {
            long start = System.nanoTime();
            CaseRecord trace = rig.run(given, stimulus);
            return new CaseResult(
                    file,
                    line,
                    name,
                    "",
                    expectations.problems(trace),
                    trace.logs,
                    Duration.ofNanos(System.nanoTime() - start));
        }
    }

    private TestFiles() {}

    public static boolean isTest(Path file) {
        return file.toString().endsWith(".test.yaml") || file.toString().endsWith(".test.yml");
    }

    /** The tests at or below {@code start}, by name. Hidden folders, packages and other projects are left out. */
    public static List<Path> find(Path start) throws IOException {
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
     * The cases in the project's files of these {@code paths}.
     *
     * @throws ProjectException with the first mistake of each case that has one
     */
    public static List<TestCase> read(ProjectFiles files, List<String> paths, Manifest manifest) {
        List<TestCase> cases = new ArrayList<>();
        List<String> problems = new ArrayList<>();
        for (String path : paths) {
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

    private static TestCase readCase(YamlValue test, Manifest manifest) {
        test.allowOnly(CASE_KEYS);
        CaseEvent stimulus = CaseEvent.read(test, manifest);
        return new Case(
                test.file(),
                test.line(),
                test.get("name").map(YamlValue::text).orElse("the case at line " + test.line()),
                test.get("given").map(Given::read).orElse(Given.NOTHING),
                stimulus,
                new Expectations(Fields.required(test, "expect"), stimulus));
    }
}
