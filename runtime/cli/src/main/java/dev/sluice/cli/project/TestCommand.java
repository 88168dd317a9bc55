package dev.sluice.cli.project;

import dev.sluice.cli.common.EnvironmentOption;
import dev.sluice.cli.common.ExitStatus;
import dev.sluice.cli.common.ModuleOptions;
import dev.sluice.cli.common.Projects;
import dev.sluice.cli.common.Terminal;
import dev.sluice.internal.cases.CaseResult;
import dev.sluice.internal.cases.CaseRunner;
import dev.sluice.internal.cases.GeneratedMessages;
import dev.sluice.internal.cases.JunitReport;
import dev.sluice.internal.cases.TestCase;
import dev.sluice.internal.cases.TestFiles;
import dev.sluice.internal.manifest.DevVars;
import dev.sluice.internal.manifest.Manifest;
import dev.sluice.internal.manifest.ProjectException;
import dev.sluice.internal.manifest.ProjectFolder;
import dev.sluice.internal.server.Offline;
import dev.sluice.internal.text.Printable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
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
        description = "Run a project's *.test.yaml, with a fixed clock, no network and no stored data.",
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
    public Integer call() throws IOException {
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
        Manifest manifest = Projects.ofFolder(root, environment.name);
        Projects.warn(terminal, manifest.warnings());
        Map<String, String> devVars = DevVars.read(new ProjectFolder(root), environment.name);
        List<TestCase> tests = tests(root, start, manifest);

        List<CaseResult> results = new ArrayList<>();
        try (Offline offline = new Offline(modules.load())) {
            CaseRunner runner = new CaseRunner(manifest, devVars, offline);
            for (TestCase test : tests) {
                CaseResult result = test.run(runner);
                print(result, results.isEmpty() || !results.getLast().file().equals(result.file()));
                results.add(result);
            }
        }
        long failed = results.stream().filter(result -> !result.passed()).count();
        show("\n" + (results.size() - failed) + " passed, " + failed + " failed");
        if (junit != null) {
            writeReport(junit, results);
        }
        return failed == 0 ? ExitStatus.SUCCESS : ExitStatus.FAILURE;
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

    private List<TestCase> tests(Path root, Path start, Manifest manifest) throws IOException {
        List<TestCase> tests = new ArrayList<>(TestFiles.read(root, start, manifest));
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

    private void print(CaseResult result, boolean isNewFile) throws IOException {
        if (isNewFile) {
            show(Printable.of(result.file()));
        }
        String remark = result.remark().isEmpty() ? "" : " (" + result.remark() + ")";
        show((result.passed() ? "  ok    " : "  FAIL  ") + Printable.of(result.name() + remark));
        String margin = " ".repeat(8);
        List<String> details = result.passed() ? result.shownWarnings() : result.details();
        if (!details.isEmpty()) {
            show(margin + "at " + Printable.of(result.place()));
        }
        for (String detail : details) {
            show(margin + Printable.of(detail).replace("\n", "\n" + margin));
        }
    }

    /** A reader that leaves early, as head does, must not turn failing tests into a success. */
    private void show(String line) throws IOException {
        try {
            terminal.println(line);
        } catch (IOException e) {
            if (!"Broken pipe".equals(e.getMessage())) {
                throw e;
            }
        }
    }

    private static void writeReport(Path file, List<CaseResult> results) throws IOException {
        try {
            Path folder = file.toAbsolutePath().resolveSibling("");
            if (!Files.isDirectory(folder)) {
                Files.createDirectories(folder);
            }
            Files.writeString(file, JunitReport.of(results));
        } catch (IOException e) {
            throw new IOException("cannot write the report to " + file + ": " + e.getMessage(), e);
        }
    }
}
