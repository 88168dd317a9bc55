package dev.sluice.release;

import dev.sluice.api.SluiceModule;
import dev.sluice.testing.Cli;
import dev.sluice.testing.Folders;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ServiceLoader;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What a script can reach: the members of each module, the globals, and what handlers are given. */
class ModulesPinTest {
    @Test
    void members(@TempDir Path folder) throws IOException {
        String modules = ServiceLoader.load(SluiceModule.class).stream()
                .map(ServiceLoader.Provider::get)
                .map(module -> "'%s': '%s'".formatted(module.name(), String.join(" ", module.globals())))
                .collect(Collectors.joining(", "));
        Folders.project(
                folder,
                """
                functions:
                  message: { file: f.js, trigger: before-publish, channel: c, limits: { cpu: 1m, timeout: 2m } }
                  request: { file: f.js, trigger: request, path: p }
                  interval: { file: f.js, trigger: interval, every: 1h }""",
                "f.js",
                "const modules = { " + modules + " };\n" + Files.readString(Pin.FOLDER.resolve("members.mjs")),
                "f.test.yaml",
                """
                cases:
                  - { channel: c, message: {}, expect: { outcome: passed } }
                  - { request: { path: p }, expect: { outcome: passed } }
                  - { interval: interval, expect: { outcome: passed } }""");
        Path report = folder.resolve("report.xml");
        Cli.run("", "test", folder, "--junit", report);

        Pin.check(
                "members.txt",
                Files.readAllLines(report).stream()
                        .filter(line -> line.contains("fact: "))
                        .map(line -> line.replaceAll(".*fact: |</.*", ""))
                        .sorted()
                        .toList());
    }
}
