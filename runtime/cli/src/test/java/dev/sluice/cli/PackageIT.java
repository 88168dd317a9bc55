package dev.sluice.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.sluice.docs.Walkthrough;
import dev.sluice.testing.Cli;
import dev.sluice.testing.Folders;
import dev.sluice.testing.RedisProcess;
import dev.sluice.testing.Scripts;
import dev.sluice.testing.ServerProcess;
import java.io.IOException;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.io.TempDir;

/** The archive, unpacked outside the checkout, and what docker/ does with it. */
@EnabledIfSystemProperty(named = "sluice.archive", matches = ".+", disabledReason = "it needs the archive profile")
class PackageIT {
    private static final Path DOCKER = Folders.ROOT.resolve("docker");

    private static Path installation;

    @TempDir
    Path folder;

    @BeforeAll
    static void unpack(@TempDir Path home) throws IOException, InterruptedException {
        installation = Files.createDirectory(home.resolve("sluice"));
        String archive = System.getProperty("sluice.archive");
        assertThat(finish(new ProcessBuilder(
                                "tar", "-xzf", archive, "--strip-components=1", "-C", installation.toString()))
                        .status())
                .isZero();
    }

    private static Cli finish(ProcessBuilder command) throws IOException, InterruptedException {
        Process process = command.redirectErrorStream(true).start();
        process.getOutputStream().close();
        String said = new String(process.getInputStream().readAllBytes(), UTF_8);
        return new Cli(process.waitFor(), said, "");
    }

    private static String example(String path) {
        return installation.resolve("functions-examples").resolve(path).toString();
    }

    /** A path with nothing on it but these, and the few tools that the launcher uses. */
    private String pathWith(String... others) throws IOException {
        Path tools = Files.createTempDirectory(folder, "bin");
        for (String tool : Stream.concat(
                        Stream.of("readlink", "grep", "find", "cksum", "mkdir", "mv"), Stream.of(others))
                .toList()) {
            Path original = Stream.of(System.getenv("PATH").split(":"))
                    .map(each -> Path.of(each, tool))
                    .filter(Files::isExecutable)
                    .findFirst()
                    .orElseThrow();
            Files.copy(original, tools.resolve(tool));
        }
        return tools.toString();
    }

    private ProcessBuilder sluice(String... arguments) throws IOException {
        ProcessBuilder command =
                new ProcessBuilder(installation.resolve("bin/sluice").toString()).directory(folder.toFile());
        command.command().addAll(List.of(arguments));
        command.environment().clear();
        command.environment().putAll(Map.of("PATH", pathWith(), "JAVA_HOME", System.getProperty("java.home")));
        return command;
    }

    @Test
    void itsReadmeWorksAsPrintedWithNoMaven() throws IOException {
        try (Walkthrough walkthrough = new Walkthrough(installation, installation, pathWith("curl", "env"), folder)) {
            walkthrough.follow("README.md");
        }
    }

    @Test
    void shortCommandsMakeTheirCacheAndSurviveADamagedOne() throws IOException, InterruptedException {
        ProcessBuilder path = sluice("path", "$.orderId", example("samples/order.json"));
        Cli expected = finish(path);
        assertThat(expected.out()).containsIgnoringWhitespaces("ord-100234").hasLineCount(1);

        // With this, Java refuses to start unless it can use the cache.
        path.environment().put("SLUICE_JAVA_OPTS", "-XX:AOTMode=on");
        assertThat(finish(path)).isEqualTo(expected);

        try (Stream<Path> caches = Files.list(installation.resolve("cache"))) {
            Path cache = caches.findFirst().orElseThrow();
            Files.delete(cache);
            Files.writeString(cache, "damaged");
        }
        assertThat(finish(path).status()).isNotZero();
        path.environment().remove("SLUICE_JAVA_OPTS");
        assertThat(finish(path)).isEqualTo(expected);
    }

    @Test
    void theExamplesTypeSettingsNameOnlyFilesThatItHolds() throws IOException {
        for (String name : List.of("tsconfig.json", "tsconfig.clients.json", "webhooks/tsconfig.json")) {
            Path settings = Path.of(example(name));
            assertThat(Pattern.compile("\"(\\.\\.?/[^\"]+)\"")
                            .matcher(Files.readString(settings))
                            .results())
                    .isNotEmpty()
                    .allSatisfy(named ->
                            assertThat(settings.resolveSibling(named.group(1))).exists());
        }
    }

    @Test
    void theNoticeNamesEveryLibrary() throws IOException {
        List<String> patterns = Pattern.compile("(?<=\\s)([\\w-]+\\*|compiler\\.jar)")
                .matcher(Files.readString(installation.resolve("NOTICE")))
                .results()
                .map(found -> "glob:" + found.group())
                .toList();
        try (Stream<Path> files = Files.walk(installation.resolve("lib"))) {
            assertThat(files.filter(Files::isRegularFile)
                            .map(Path::getFileName)
                            .filter(jar -> !jar.toString().startsWith("sluice")))
                    .isNotEmpty()
                    .allMatch(jar -> patterns.stream()
                            .anyMatch(glob -> FileSystems.getDefault()
                                    .getPathMatcher(glob)
                                    .matches(jar)));
        }
        assertThat(installation.resolve("LICENSE")).content().contains("Apache License");
    }

    private static String dockerfile(String start) throws IOException {
        return Files.readAllLines(DOCKER.resolve("Dockerfile")).stream()
                .filter(line -> line.startsWith(start))
                .findFirst()
                .orElseThrow();
    }

    @Test
    void theImagesSettingsSizeTheHeapAndItsHealthCheckTellsUpFromDown() throws IOException, InterruptedException {
        Map<String, String> settings = new HashMap<>();
        Pattern.compile("(SLUICE_\\w+)=(\\S+)")
                .matcher(dockerfile("ENV "))
                .results()
                .forEach(found -> settings.put(found.group(1), found.group(2)));
        settings.putAll(Map.of(
                "SLUICE_HOST",
                "127.0.0.1",
                "SLUICE_PORT",
                "" + RedisProcess.freePort(),
                "SLUICE_DATA",
                "data",
                "SLUICE_PUBLISH_KEY",
                "p",
                "SLUICE_SUBSCRIBE_KEY",
                "s",
                "SLUICE_SECRET_KEY",
                "k"));
        ProcessBuilder check =
                new ProcessBuilder(Scripts.tree(dockerfile("HEALTHCHECK ").replaceFirst(".* CMD ", ""))
                        .valueStream()
                        .map(JsonNode::textValue)
                        .toList());
        check.environment().putAll(settings);
        ProcessBuilder serve = sluice("serve", example(""));
        serve.environment().putAll(settings);

        try (ServerProcess server = ServerProcess.start(serve)) {
            assertThat(server.readyLine()).contains("with the Graal compiler");
            assertThat(finish(check).status()).isZero();
        }
        assertThat(finish(check).status()).isNotZero();

        // MaxRAM stands in for the container's limit.
        ProcessBuilder flags = sluice("--version");
        flags.environment()
                .put("SLUICE_JAVA_OPTS", settings.get("SLUICE_JAVA_OPTS") + " -XX:MaxRAM=6g -XX:+PrintFlagsFinal");
        assertThat(finish(flags).out()).containsPattern(" MaxHeapSize += " + (3L << 30));
    }
}
