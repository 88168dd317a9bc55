package dev.sluice;

import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.testing.Folders;
import dev.sluice.testing.ServerProcess;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The example of embedding, copied out of the checkout and built by Maven against this build's artifacts. */
class EmbeddingIT {
    private static final String VERSION = System.getProperty("sluice.version");

    @TempDir
    Path folder;

    @Test
    void theExampleBuildsPassesItsTestsAndRunsWithAndWithoutTheCompiler() throws IOException, InterruptedException {
        Path example = Folders.ROOT.resolve("runtime/testkit/example");
        try (Stream<Path> files = Files.walk(example)) {
            for (Path file : files.filter(Files::isRegularFile)
                    .filter(each -> !each.startsWith(example.resolve("target")))
                    .toList()) {
                Folders.write(folder.resolve("shop").resolve(example.relativize(file)), Files.readString(file));
            }
        }

        assertThat(run(
                        "mvn",
                        "--batch-mode",
                        "-Dmaven.repo.local=" + repositoryWithThisBuild(),
                        "test",
                        "dependency:build-classpath",
                        "-DincludeScope=runtime",
                        "-Dmdep.outputFile=classpath"))
                .contains("Tests run: 4, Failures: 0, Errors: 0, Skipped: 0");

        String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
        String libraries = Files.readString(folder.resolve("shop/classpath"));
        String classPath = "target/classes:" + libraries;
        Path compiler = ServerProcess.DIST.resolve("lib/compiler");
        assertThat(Stream.of(libraries.split(":"))
                        .map(jar -> Path.of(jar).getFileName().toString())
                        .filter(jar -> !jar.matches("(slf4j-simple|error_prone_annotations).*")))
                .noneMatch(jar -> jar.matches(".*(sqlite|redis|picocli|logback).*"))
                .as("the very versions that Sluice is tested with")
                .isSubsetOf(ServerProcess.DIST.resolve("lib").toFile().list());
        assertThat(run(java, "-cp", classPath, "com.example.shop.Shop"))
                .contains("Sluice[GraalJS, interpreted] stored {\"sku\":\"tea\",\"quantity\":3,\"total\":12}");
        assertThat(run(
                        java,
                        "-XX:+UnlockExperimentalVMOptions",
                        "-XX:+EnableJVMCI",
                        "--upgrade-module-path=" + compiler.resolve("compiler.jar"),
                        "--module-path=" + compiler.resolve("modules"),
                        "-cp",
                        classPath,
                        "com.example.shop.Shop"))
                .contains("Sluice[GraalJS with the Graal compiler] stored");
    }

    /** Others' artifacts are links into the usual local repository, so that nothing of Sluice is installed there. */
    private Path repositoryWithThisBuild() throws IOException {
        Path usual = Path.of(System.getProperty("maven.repository"));
        Path own = folder.resolve("repository");
        for (String group : List.of("", "dev")) {
            Files.createDirectories(own.resolve(group));
            try (Stream<Path> groups =
                    Files.isDirectory(usual.resolve(group)) ? Files.list(usual.resolve(group)) : Stream.empty()) {
                for (Path each : groups.map(usual::relativize)
                        .filter(name -> !name.toString().matches("dev(/sluice)?"))
                        .toList()) {
                    Files.createSymbolicLink(own.resolve(each), usual.resolve(each));
                }
            }
        }
        install(own, "parent", "");
        install(own, "runtime", "runtime");
        for (String module : List.of(
                "modules/api",
                "modules/jsonpath",
                "modules/common",
                "modules/schema",
                "modules/standard",
                "runtime/core",
                "runtime/server",
                "runtime/testkit")) {
            install(own, module.substring(module.indexOf('/') + 1), module);
        }
        return own;
    }

    private static void install(Path repository, String name, String module) throws IOException {
        String file = "sluice-" + name + "-" + VERSION;
        Path target = Files.createDirectories(repository.resolve("dev/sluice/sluice-" + name, VERSION));
        Files.copy(Folders.ROOT.resolve(module, "pom.xml"), target.resolve(file + ".pom"));
        if (module.contains("/")) {
            Files.copy(ServerProcess.DIST.resolve("lib", file + ".jar"), target.resolve(file + ".jar"));
        }
    }

    private String run(String... command) throws IOException, InterruptedException {
        Path log = folder.resolve("log");
        ProcessBuilder builder = new ProcessBuilder(command)
                .directory(folder.resolve("shop").toFile())
                .redirectErrorStream(true)
                .redirectOutput(log.toFile());
        builder.environment().put("JAVA_HOME", System.getProperty("java.home"));
        builder.environment().remove("MAVEN_PROJECTBASEDIR");
        Process process = builder.start();
        try {
            int status = process.waitFor();
            assertThat(status).as(Files.readString(log)).isZero();
            return Files.readString(log);
        } finally {
            process.destroyForcibly();
        }
    }
}
