package dev.sluice;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.api.Json;
import dev.sluice.testing.Folders;
import dev.sluice.testing.Futures;
import dev.sluice.testing.MockService;
import dev.sluice.testing.RedisProcess;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What Sluice leaves in its JVM. That takes a JVM with nothing else in it, started here with no options. */
class FootprintTest {
    /** The JDK starts these for timers, virtual threads, child processes and cleaners, and nobody can end them. */
    private static final String THE_JDKS_OWN =
            "MasterPoller|ForkJoinPool\\.commonPool-.*|ForkJoinPool-\\d+-(worker-\\d+|delayScheduler)|VirtualThread-unblocker|process reaper.*|Cleaner-\\d+";

    /** The JDK sets this when it is first asked for the time zone. */
    private static final String SET_BY_THE_JDK = "user.timezone";

    @Test
    void closingLeavesNoThreadNoProcessAndNoSetting(@TempDir Path folder) throws Exception {
        try (RedisProcess redis = new RedisProcess(Files.createDirectory(folder.resolve("redis")));
                MockService service = new MockService()) {
            Folders.project(
                    folder,
                    """
                    functions:
                      f: { file: f.js, trigger: before-publish, channel: in, limits: { cpu: 30s, timeout: 2m } }
                      g: { file: f.js, trigger: after-publish, channel: in, limits: { cpu: 30s, timeout: 2m } }
                      h: { file: f.js, trigger: interval, every: 1h }
                    outbound: { allow: ['%s'] }""".formatted(service.hostAndPort()),
                    "f.js",
                    "export default async (r) => { if (r.message) { await fetch(r.message); await new Promise((go) => setTimeout(go, 1)); } return r.ok(); }");
            Process embedder = new ProcessBuilder(
                            Path.of(System.getProperty("java.home"), "bin", "java")
                                    .toString(),
                            "-cp",
                            System.getProperty("java.class.path"),
                            FootprintTest.class.getName(),
                            folder.toString(),
                            redis.url(),
                            service.url().replace("127.0.0.1", "localhost"))
                    .redirectError(folder.resolve("log").toFile())
                    .start();
            try {
                String report = Futures.await(CompletableFuture.supplyAsync(
                        () -> embedder.inputReader(UTF_8).lines().collect(Collectors.joining("\n"))));

                assertThat(report).as(Files.readString(folder.resolve("log"))).isEqualTo("""
                        memory: GraalJS, interpreted; left []
                        port and SQLite: GraalJS, interpreted; left []
                        Redis and children: GraalJS, interpreted, in child processes; left []
                        port taken; left []""");
                assertThat(embedder.waitFor()).isZero();
            } finally {
                embedder.destroyForcibly();
            }
        }
    }

    static void main(String[] arguments) throws IOException {
        Path folder = Path.of(arguments[0]);
        Json call = Json.parse('"' + arguments[2] + '"');
        Set<String> before = footprint(".^");
        use("memory", Sluice.builder().project(folder), Json.NULL);
        // With no timers and no outbound calls, not even the JDK's shared threads are started.
        report(before, ".^");
        use(
                "port and SQLite",
                Sluice.builder()
                        .project(folder)
                        .backend("sqlite:" + folder.resolve("data"))
                        .listen(0),
                call);
        report(before, THE_JDKS_OWN);
        use(
                "Redis and children",
                Sluice.builder().project(folder).backend(arguments[1]).isolateInProcesses(256 << 20),
                call);
        report(before, THE_JDKS_OWN);
        try (ServerSocket taken = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            Sluice.builder()
                    .project(folder)
                    .listen(taken.getLocalPort())
                    .start()
                    .close();
        } catch (SluiceException e) {
            System.out.print("port taken");
        }
        report(before, THE_JDKS_OWN);
    }

    private static void use(String name, Sluice.Builder builder, Json message) {
        try (Sluice sluice = builder.start()) {
            CompletableFuture<Message> seen = new CompletableFuture<>();
            sluice.subscribe("in", seen::complete);
            sluice.publish("in", message).join();
            seen.join();
            System.out.print(name + ": " + sluice.toString().replaceAll("Sluice\\[|(; http.*)?]", ""));
        }
    }

    private static void report(Set<String> before, String ignoredThreads) {
        Set<String> left = footprint(ignoredThreads);
        left.removeAll(before);
        System.out.println("; left " + left);
    }

    private static Set<String> footprint(String ignoredThreads) {
        Set<String> all = new TreeSet<>();
        Thread.getAllStackTraces().keySet().stream()
                .map(Thread::getName)
                .filter(name -> !name.matches(ignoredThreads))
                .forEach(all::add);
        ProcessHandle.current().children().forEach(child -> all.add("process " + child.pid()));
        System.getProperties().forEach((name, value) -> all.add(name + "=" + value));
        all.removeIf(fact -> fact.startsWith(SET_BY_THE_JDK));
        all.addAll(List.of(
                "out " + System.out, "err " + System.err, "handler " + Thread.getDefaultUncaughtExceptionHandler()));
        return all;
    }
}
