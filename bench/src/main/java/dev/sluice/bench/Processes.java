package dev.sluice.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collection;
import java.util.List;
import java.util.stream.Stream;

/** Runs other programs. An argument that is a collection stands for its items. */
final class Processes {
    /** The installation that ./sluice builds, without the check for changed sources. */
    static final List<String> SLUICE = List.of("sh", "runtime/target/dist/bin/sluice");

    private Processes() {}

    static ProcessBuilder command(Object... arguments) {
        return new ProcessBuilder(Stream.of(arguments)
                        .flatMap(each -> each instanceof Collection<?> items ? items.stream() : Stream.of(each))
                        .map(String::valueOf)
                        .toList())
                .redirectError(ProcessBuilder.Redirect.INHERIT);
    }

    /** What a command prints. It must succeed. */
    static String output(Object... arguments) throws IOException, InterruptedException {
        ProcessBuilder command = command(arguments);
        Process process = command.start();
        String output = new String(process.getInputStream().readAllBytes(), UTF_8);
        if (process.waitFor() != 0) {
            throw new IOException(command.command() + " failed: " + output);
        }
        return output;
    }

    /** A number in the kernel's status of a process, such as VmRSS, which is in KiB. */
    static long status(Process process, String field) throws IOException {
        return Files.readAllLines(Path.of("/proc/" + process.pid() + "/status")).stream()
                .filter(line -> line.startsWith(field + ":"))
                .mapToLong(line -> Long.parseLong(line.replaceAll("\\D", "")))
                .findFirst()
                .orElseThrow();
    }

    static double cpuSeconds(Process process) {
        return process.info().totalCpuDuration().orElseThrow().toNanos() / 1e9;
    }

    static void killAll() {
        ProcessHandle.current().descendants().forEach(ProcessHandle::destroyForcibly);
    }
}
