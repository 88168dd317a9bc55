package dev.sluice.testkit;

import dev.sluice.SluiceException;
import dev.sluice.internal.cases.CaseResult;
import dev.sluice.internal.cases.CaseRunner;
import dev.sluice.internal.cases.TestFiles;
import dev.sluice.internal.cases.WrittenCase;
import dev.sluice.internal.manifest.DevVars;
import dev.sluice.internal.manifest.Manifest;
import dev.sluice.internal.manifest.ProjectException;
import dev.sluice.internal.manifest.ProjectFolder;
import dev.sluice.internal.server.Offline;
import dev.sluice.internal.server.ServerBuilder;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicContainer;
import org.junit.jupiter.api.DynamicNode;
import org.junit.jupiter.api.DynamicTest;
import org.opentest4j.AssertionFailedError;

/** A project's {@code *.test.yaml} as dynamic tests, with a container for each file. */
final class ProjectTests {
    private ProjectTests() {}

    /** JUnit closes the stream, and that closes the sandboxes. */
    static Stream<DynamicNode> of(ServerBuilder settings) {
        try {
            Path root = settings.projectFolder().root().toRealPath();
            ProjectFolder folder = new ProjectFolder(root);
            Manifest manifest = Manifest.read(folder, settings.projectEnvironment());
            Map<String, String> devVars = DevVars.read(folder, settings.projectEnvironment());
            Map<String, List<WrittenCase>> byFile = TestFiles.read(root, root, manifest, folder).stream()
                    .collect(Collectors.groupingBy(WrittenCase::file, LinkedHashMap::new, Collectors.toList()));
            if (byFile.isEmpty()) {
                throw new ProjectException(root + ": has no tests; add a file whose name ends in .test.yaml");
            }
            Offline offline = new Offline(settings.loadModules());
            CaseRunner runner = new CaseRunner(manifest, devVars, offline);
            return byFile.entrySet().stream()
                    .<DynamicNode>map(file -> DynamicContainer.dynamicContainer(
                            file.getKey(), file.getValue().stream().map(test -> toTest(root, test, runner))))
                    .onClose(offline::close);
        } catch (ProjectException | IOException e) {
            throw new SluiceException(String.valueOf(e.getMessage()), e);
        }
    }

    /** Its source is the case's line, which is where an editor then jumps to. */
    private static DynamicTest toTest(Path root, WrittenCase test, CaseRunner runner) {
        URI source = URI.create(root.resolve(test.file()).toUri() + "?line=" + test.line());
        String name = test.name().isBlank() ? "the case at line " + test.line() : test.name();
        return DynamicTest.dynamicTest(name, source, () -> {
            CaseResult result = test.run(runner);
            if (!result.passed()) {
                throw new AssertionFailedError(
                        result.place() + ": " + name + "\n" + String.join("\n", result.details()));
            }
            result.shownWarnings().forEach(warning -> System.err.println(result.place() + ": " + warning));
        });
    }
}
