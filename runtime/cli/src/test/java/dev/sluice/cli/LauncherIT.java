package dev.sluice.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.testing.Cli;
import dev.sluice.testing.Folders;
import dev.sluice.testing.ServerProcess;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Instant;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class LauncherIT {
    @TempDir
    Path folder;

    /** Maven is running this very test, so a script that puts its finished work in place stands in for it. */
    private Path checkOut(String firstStep) throws IOException {
        Path checkout = folder.resolve("check out");
        for (String file : List.of("sluice", "runtime/cli/src/main/dist/bin/find-jdk.sh")) {
            Folders.write(checkout.resolve(file), Files.readString(Folders.ROOT.resolve(file)));
        }
        for (String file : List.of(
                "pom.xml",
                "runtime/pom.xml",
                "runtime/a/pom.xml",
                "runtime/a/src/main/A.java",
                "modules/a/pom.xml",
                "modules/a/src/main/A.java",
                "types/a.d.ts",
                ".mvn/x")) {
            Folders.write(checkout.resolve(file), "");
        }
        Path maven = Folders.write(
                folder.resolve("bin/mvn"),
                "#!/bin/sh\n" + firstStep + "\necho built with \"$JAVA_HOME\"; mkdir -p runtime/target; ln -s '"
                        + ServerProcess.DIST + "' runtime/target/dist");
        Files.setPosixFilePermissions(maven, PosixFilePermissions.fromString("rwx------"));
        Files.createSymbolicLink(folder.resolve("link"), checkout.resolve("sluice"));

        return checkout;
    }

    @Test
    void buildsOnlyWhenSourcesChangedAndKeepsStandardOutputClean() throws IOException, InterruptedException {
        Path checkout = checkOut("");
        Cli first = launch();
        assertThat(first.out()).matches("sluice \\d\\S*\n");
        assertThat(first.err()).contains("built with " + System.getProperty("java.home"));
        assertThat(launch()).isEqualTo(new Cli(0, first.out(), ""));

        // Timestamps are coarse, so the past is moved away from the change that follows.
        try (Stream<Path> files = Files.walk(checkout)) {
            for (Path file : files.filter(each -> !Files.isSymbolicLink(each)).toList()) {
                Files.setLastModifiedTime(file, FileTime.from(Instant.EPOCH));
            }
        }
        Files.delete(checkout.resolve("modules/a/src/main/A.java"));
        assertThat(launch().err()).contains("built with");
    }

    @Test
    void aSignalStopsTheBuildAndAKillLeavesItItsLock() throws IOException, InterruptedException {
        Path lock = checkOut("[ -e ../go ] || { echo $$; exec sleep 600; }").resolve(".mvn/building");

        Process stopped = start();
        ProcessHandle first = mavenOf(stopped);
        stopped.toHandle().destroy();
        assertThat(stopped.waitFor()).isEqualTo(143);
        assertThat(first.isAlive()).isFalse();
        assertThat(Files.isSymbolicLink(lock)).isFalse();

        Process killed = start();
        ProcessHandle second = mavenOf(killed);
        try {
            killed.toHandle().destroyForcibly();
            killed.waitFor();
            assertThat(Files.readSymbolicLink(lock))
                    .hasToString(String.valueOf(second.parent().orElseThrow().pid()));
        } finally {
            second.destroy();
        }
        Files.createFile(folder.resolve("go"));
        assertThat(launch().status()).isZero();
    }

    private static ProcessHandle mavenOf(Process launcher) {
        String pid = launcher.errorReader()
                .lines()
                .filter(line -> line.matches("\\d+"))
                .findFirst()
                .orElseThrow();
        return ProcessHandle.of(Long.parseLong(pid)).orElseThrow();
    }

    private Process start() throws IOException {
        ProcessBuilder command = new ProcessBuilder("sh", "./link", "--version").directory(folder.toFile());
        command.environment().put("JAVA_HOME", folder.toString());
        command.environment()
                .put("PATH", folder + "/bin:" + System.getProperty("java.home") + "/bin:" + System.getenv("PATH"));
        return command.start();
    }

    private Cli launch() throws IOException, InterruptedException {
        Process process = start();
        String out = new String(process.getInputStream().readAllBytes(), UTF_8);
        String err = new String(process.getErrorStream().readAllBytes(), UTF_8);
        return new Cli(process.waitFor(), out, err);
    }

    @Test
    void runStreamsMoreThanItsHeapHolds() throws IOException, InterruptedException {
        Path script = Folders.write(folder.resolve("f.js"), "export default (request) => request.ok()");
        ProcessBuilder command =
                ServerProcess.command(ServerProcess.DIST, "run", script).redirectError(ProcessBuilder.Redirect.INHERIT);
        command.environment().put("SLUICE_JAVA_OPTS", "-Xms96m -Xmx96m -Xmn16m");
        Process run = command.start();
        byte[] line = ("\"" + "x".repeat(100_000) + "\"\n").getBytes(UTF_8);
        Thread.ofPlatform().start(() -> {
            try (OutputStream in = run.getOutputStream()) {
                for (int i = 0; i < 3000; i++) {
                    in.write(line);
                }
            } catch (IOException e) {
                run.destroy();
            }
        });
        assertThat(run.getInputStream().transferTo(OutputStream.nullOutputStream()))
                .isEqualTo(3000L * line.length);
        assertThat(run.waitFor()).isZero();
    }

    @Test
    void aLongPipeLosesNothingOnItsWayToTheCompiler() throws IOException, InterruptedException {
        Path script = Folders.write(folder.resolve("f.js"), """
                let seen = 0;
                export default (request) => {
                  if (request.message.n !== seen++) throw new Error('out of order');
                  if (request.message.n === 99) throw new Error('the last');
                  return request.ok();
                };""");
        List<String> lines = IntStream.range(0, 100)
                .mapToObj(n -> "{\"n\":" + n + ",\"text\":\"" + "x".repeat(700_000) + "\"}")
                .toList();
        Path input = Files.write(folder.resolve("in.jsonl"), lines);
        ProcessBuilder run = ServerProcess.command(ServerProcess.DIST, "run", script)
                .redirectOutput(folder.resolve("out").toFile())
                .redirectError(folder.resolve("err").toFile());

        assertThat(ProcessBuilder.startPipeline(List.of(new ProcessBuilder("cat", input.toString()), run))
                        .getLast()
                        .waitFor())
                .isOne();
        assertThat(Files.readAllLines(folder.resolve("out")).equals(lines.subList(0, 99)))
                .isTrue();
        assertThat(folder.resolve("err"))
                .content()
                .startsWith("stdin: line 100: ")
                .contains("the last");
    }
}
