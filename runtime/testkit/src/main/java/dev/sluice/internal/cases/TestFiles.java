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
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** Finds and reads {@code *.test.yaml}. */
public final class TestFiles {
    private static final List<String> CASE_KEYS = withRecordKeys(
            "name",
            "channel",
            "message",
            "kind",
            "request",
            "interval",
            "source",
            "params",
            "meta",
            "given",
            "steps",
            "expect");
    private static final List<String> STEP_KEYS = withRecordKeys(
            "channel", "message", "kind", "request", "interval", "source", "params", "meta", "advance", "expect");

    private TestFiles() {}

    private static List<String> withRecordKeys(String... keys) {
        return Stream.concat(Stream.of(keys), SourceEvent.KEYS.stream()).toList();
    }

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
     * The cases at or below {@code start}, which is in the project at {@code root} that {@code files} reads.
     *
     * @throws ProjectException with the first mistake of each case that has one
     */
    public static List<WrittenCase> read(Path root, Path start, Manifest manifest, ProjectFiles files)
            throws IOException {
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
        // Each case gives its own warnings.
        return root.warningOfInvisible(_ -> {}, () -> {
            root.allowOnly(List.of("cases"));
            return root.get("cases")
                    .filter(cases -> !cases.json().equals(Json.NULL))
                    .map(YamlValue::items)
                    .filter(cases -> !cases.isEmpty())
                    .orElseThrow(() -> root.error("the file " + advice));
        });
    }

    private static WrittenCase readCase(YamlValue test, Manifest manifest) {
        List<String> warnings = new ArrayList<>();
        return test.warningOfInvisible(warnings::add, () -> readCase(test, manifest, warnings));
    }

    private static WrittenCase readCase(YamlValue test, Manifest manifest, List<String> warnings) {
        test.allowOnly(CASE_KEYS);
        Optional<YamlValue> steps = test.get("steps");
        return new WrittenCase(
                test.file(),
                test.line(),
                test.get("name").map(YamlValue::text).orElse("the case at line " + test.line()),
                test.get("given").map(Given::read).orElse(Given.NOTHING),
                steps.map(listed -> readSteps(test, listed, manifest))
                        .orElseGet(() -> List.of(onlyStep(test, manifest))),
                steps.isPresent(),
                steps.flatMap(_ -> test.get("expect"))
                        .map(expect -> new Expectations(expect, null))
                        .orElseGet(Expectations::new),
                warnings);
    }

    private static WrittenCase.Step onlyStep(YamlValue test, Manifest manifest) {
        CaseEvent event = CaseEvent.read(test, manifest);
        return new WrittenCase.Step("", event, new Expectations(Fields.required(test, "expect"), event));
    }

    private static List<WrittenCase.Step> readSteps(YamlValue test, YamlValue listed, Manifest manifest) {
        STEP_KEYS.stream()
                .filter(key -> !key.equals("expect"))
                .forEach(key -> test.get(key).ifPresent(value -> {
                    throw value.error("'" + key + "' does not go with 'steps'; move it into one of them");
                }));
        List<WrittenCase.Step> steps = new ArrayList<>();
        for (YamlValue step : listed.items()) {
            step.allowOnly(STEP_KEYS);
            CaseEvent event = CaseEvent.read(step, manifest);
            steps.add(new WrittenCase.Step(
                    "step " + (steps.size() + 1) + " (line " + step.line() + "): ",
                    event,
                    step.get("expect")
                            .map(expect -> new Expectations(expect, event))
                            .orElse(null)));
        }
        if (steps.isEmpty()
                || (test.get("expect").isEmpty() && steps.stream().allMatch(step -> step.expectations() == null))) {
            throw listed.error(
                    "this case checks nothing; give it steps, and an 'expect' on one of them or on the case");
        }
        return steps;
    }
}
