package dev.sluice.cli.project;

import dev.sluice.api.SluiceModule;
import dev.sluice.cli.common.Colour;
import dev.sluice.cli.common.EnvironmentOption;
import dev.sluice.cli.common.ExitStatus;
import dev.sluice.cli.common.ModuleOptions;
import dev.sluice.cli.common.Projects;
import dev.sluice.cli.common.Saves;
import dev.sluice.cli.common.Terminal;
import dev.sluice.internal.cases.CaseResult;
import dev.sluice.internal.cases.CaseRunner;
import dev.sluice.internal.cases.CoverageReport;
import dev.sluice.internal.cases.GeneratedMessages;
import dev.sluice.internal.cases.JunitReport;
import dev.sluice.internal.cases.TestCase;
import dev.sluice.internal.cases.TestFiles;
import dev.sluice.internal.manifest.DevVars;
import dev.sluice.internal.manifest.Manifest;
import dev.sluice.internal.manifest.ProjectException;
import dev.sluice.internal.manifest.ProjectFiles;
import dev.sluice.internal.manifest.ProjectFolder;
import dev.sluice.internal.manifest.RecordedFiles;
import dev.sluice.internal.sandbox.StatementCount;
import dev.sluice.internal.server.Offline;
import dev.sluice.internal.text.Printable;
import java.io.IOException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
        name = "test",
        description = "Run a project's *.test.yaml, with a clock of their own, no network and no stored data.",
        sortOptions = false)
public final class TestCommand implements Callable<Integer> {
    private static final int MAX_GENERATED = 100_000;

    private final Terminal terminal;

    @Spec
    CommandSpec spec;

    @Parameters(
            paramLabel = "DIR|FILE.test.yaml",
            arity = "0..1",
            defaultValue = ".",
            description = "A project, a folder in one, or one test file (here).")
    Path target;

    @Option(
            names = "--filter",
            paramLabel = "TEXT",
            description = "Run only the cases whose names have this in them, in upper or lower case.")
    @Nullable
    String filter;

    @Option(names = "--watch", description = "Run again whenever a file of the project or a test is saved.")
    boolean watch;

    @Option(
            names = "--coverage",
            description = "Show which lines ran, and write them to coverage/lcov.info in the project.")
    boolean coverage;

    @Option(names = "--lcov", paramLabel = "FILE", description = "As --coverage, but write to this file.")
    @Nullable
    Path lcov;

    @Option(names = "--junit", paramLabel = "FILE", description = "Also write the results as JUnit XML.")
    @Nullable
    Path junit;

    @Option(
            names = "--generate",
            paramLabel = "N",
            description =
                    "Also try N messages made from each channel's schema, and show the smallest that makes a function fail.")
    @Nullable
    Integer generate;

    @Option(names = "--seed", paramLabel = "NUMBER", description = "Decides which messages --generate makes (1).")
    @Nullable
    Long seed;

    @Mixin
    EnvironmentOption environment;

    @Mixin
    ModuleOptions modules;

    public TestCommand(Terminal terminal) {
        this.terminal = terminal;
    }

    @Override
    public Integer call() throws IOException, InterruptedException {
        checkUsage();
        Path start = start();
        Path root = start;
        while (root != null && !Files.isRegularFile(root.resolve(Manifest.FILE_NAME))) {
            root = root.getParent();
        }
        if (root == null) {
            throw new ProjectException(
                    target + ": there is no " + Manifest.FILE_NAME + " here or above; 'sluice init' starts a project");
        }
        ProjectFolder folder = new ProjectFolder(root);
        List<SluiceModule> loaded = modules.load();
        if (watch) {
            watch(folder, start, loaded);
        }
        return run(folder.root(), folder, start, loaded) ? ExitStatus.SUCCESS : ExitStatus.FAILURE;
    }

    /** Ends only by being interrupted. */
    private void watch(ProjectFolder folder, Path start, List<SluiceModule> loaded)
            throws IOException, InterruptedException {
        while (true) {
            RecordedFiles files = new RecordedFiles(folder);
            List<Path> testFiles = testFilesAt(start);
            try {
                run(folder.root(), files, start, loaded);
            } catch (ProjectException e) {
                e.problems()
                        .forEach(problem -> terminal.err().println(Colour.RED.err(terminal, Printable.of(problem))));
            } catch (FileSystemException e) {
                terminal.err().println(Colour.RED.err(terminal, Printable.of(e.getFile() + ": cannot be read")));
            }
            terminal.err().println("Waiting for a change; Ctrl+C stops");
            Saves.await(() -> files.isStale()
                    || folder.havePackagesChanged()
                    || !testFilesAt(start).equals(testFiles));
            terminal.println("");
        }
    }

    /** None if they cannot be listed just now, which the run then reports. */
    private static List<Path> testFilesAt(Path start) {
        try {
            return TestFiles.find(start);
        } catch (IOException e) {
            return List.of();
        }
    }

    /** Runs the tests once, and says whether all passed. */
    private boolean run(Path root, ProjectFiles files, Path start, List<SluiceModule> loaded) throws IOException {
        Manifest manifest = Manifest.read(files, environment.name);
        Projects.warn(terminal, manifest.warnings());
        Map<String, String> devVars = DevVars.read(files, environment.name);
        List<TestCase> all = tests(root, files, start, manifest);
        List<TestCase> tests = filtered(all);
        TestPrinter printer = new TestPrinter(terminal);
        List<CaseResult> results = new ArrayList<>();
        CoverageReport covered;
        try (Offline offline = new Offline(loaded)) {
            Supplier<List<StatementCount>> counts = coverage || lcov != null ? offline.measureCoverage(manifest) : null;
            CaseRunner runner = new CaseRunner(manifest, devVars, offline);
            for (TestCase test : tests) {
                results.add(test.run(runner));
                printer.print(results.getLast());
            }
            covered = counts == null ? null : new CoverageReport(counts.get());
        }
        if (covered != null) {
            printer.print(covered);
        }
        printer.printTotals(results, all.size() - tests.size());
        if (junit != null) {
            writeReport(junit, JunitReport.of(results));
        }
        if (covered != null) {
            writeReport(lcov != null ? lcov : root.resolve("coverage/lcov.info"), covered.toLcov());
        }
        return results.stream().allMatch(CaseResult::passed);
    }

    private List<TestCase> filtered(List<TestCase> all) {
        if (filter == null) {
            return all;
        }
        String wanted = filter.toLowerCase(Locale.ROOT);
        List<TestCase> tests = all.stream()
                .filter(test -> test.name().toLowerCase(Locale.ROOT).contains(wanted))
                .toList();
        if (tests.isEmpty()) {
            throw new ProjectException(target + ": no case has '" + filter + "' in its name");
        }
        return tests;
    }

    private void checkUsage() {
        if (generate != null && (generate < 1 || generate > MAX_GENERATED)) {
            throw new ParameterException(spec.commandLine(), "--generate must be from 1 to " + MAX_GENERATED);
        }
        if (generate == null && seed != null) {
            throw new ParameterException(spec.commandLine(), "--seed has no effect without --generate");
        }
    }

    private Path start() throws IOException {
        if (!Files.exists(target)) {
            throw new ProjectException(target + ": no such file or folder");
        } else if (ProjectFolder.isManifest(target)) {
            return target.toAbsolutePath().resolveSibling("").toRealPath();
        } else if (!Files.isDirectory(target) && !TestFiles.isTest(target)) {
            throw new ProjectException(target + ": is not a test; give a project's folder or a *.test.yaml");
        }
        return target.toRealPath();
    }

    private List<TestCase> tests(Path root, ProjectFiles files, Path start, Manifest manifest) throws IOException {
        List<TestCase> tests = new ArrayList<>(TestFiles.read(root, start, manifest, files));
        if (generate != null && !tests.addAll(GeneratedMessages.of(manifest, generate, seed == null ? 1 : seed))) {
            throw new ProjectException(
                    Manifest.FILE_NAME
                            + ": --generate needs a channel with both a schema and a publish function; add a 'schema' under 'channels'");
        }
        if (tests.isEmpty()) {
            throw new ProjectException(target + ": has no tests; add a file whose name ends in .test.yaml");
        }
        return tests;
    }

    private static void writeReport(Path file, String text) throws IOException {
        try {
            Path folder = file.toAbsolutePath().resolveSibling("");
            if (!Files.isDirectory(folder)) {
                Files.createDirectories(folder);
            }
            Files.writeString(file, text);
        } catch (IOException e) {
            throw new IOException("cannot write the report to " + file + ": " + e.getMessage(), e);
        }
    }
}
