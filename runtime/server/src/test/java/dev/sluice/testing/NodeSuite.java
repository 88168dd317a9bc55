package dev.sluice.testing;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.TimeUnit;

/** Runs a node:test file, and fails with its report. */
public final class NodeSuite {
    private NodeSuite() {}

    public static void run(Path suite, Map<String, String> environment, Path scratch)
            throws IOException, InterruptedException {
        assertThat(Folders.ROOT.resolve("node_modules"))
                .as("the packages that `npm ci` installs")
                .exists();
        Path report = scratch.resolve("report.txt");
        ProcessBuilder builder = new ProcessBuilder("node", "--test-reporter=tap", suite.toString())
                .directory(suite.getParent().toFile())
                .redirectErrorStream(true)
                .redirectOutput(report.toFile());
        builder.environment().putAll(environment);
        Process node = builder.start();
        try {
            boolean passed = node.waitFor(150, TimeUnit.SECONDS) && node.exitValue() == 0;
            String output = Files.readString(report);
            assertThat(passed).as(output).isTrue();
            assertThat(output).containsPattern("# pass [1-9]").contains("# fail 0");
        } finally {
            node.descendants().forEach(ProcessHandle::destroyForcibly);
            node.destroyForcibly();
        }
    }
}
