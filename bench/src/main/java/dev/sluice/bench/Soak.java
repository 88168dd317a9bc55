package dev.sluice.bench;

import dev.sluice.bench.SteadyLoad.Answer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** {@code sluice dev} under steady load while its function is saved again and again: 1,000 times in ten minutes. */
final class Soak {
    private static final Duration BETWEEN_SAVES = Duration.ofMillis(600);
    private static final int PER_SECOND = 300;
    private static final int SAMPLES = 10;

    private Soak() {}

    static void run(List<String> arguments) throws IOException, InterruptedException {
        int reloads = arguments.isEmpty() ? 1000 : Integer.parseInt(arguments.getFirst());
        try (Scratch project = Scratch.create()) {
            project.write("sluice.yaml", """
                    functions:
                      before: { file: f.js, trigger: before-publish, channel: orders }
                      version: { file: f.js, trigger: request, path: version }
                    """);
            save(project, 0);
            try (Served server = Served.sluice(Processes.SLUICE, "dev", project.folder())) {
                soak(project, server, reloads);
            }
        }
    }

    private static void soak(Scratch project, Served server, int reloads) throws IOException, InterruptedException {
        CompletableFuture<List<Answer>> load = SteadyLoad.start(
                server.request("/v1/channels/orders/messages", Orders.small()),
                PER_SECOND,
                BETWEEN_SAVES.multipliedBy(reloads));
        List<Double> reloadMillis = new ArrayList<>();
        Figures.heading("Reloads", "Live heap (MB)", "Threads", "Resident (MB)");
        long start = System.nanoTime();
        for (int version = 1; version <= reloads; version++) {
            Thread.sleep(BETWEEN_SAVES.multipliedBy(version).minusNanos(System.nanoTime() - start));
            long saved = System.nanoTime();
            save(project, version);
            while (!server.get("/fn/version").equals(Integer.toString(version))) {
                Thread.sleep(10);
            }
            reloadMillis.add((System.nanoTime() - saved) / 1e6);
            if (version % Math.max(1, reloads / SAMPLES) == 0) {
                Process process = server.process();
                Figures.row(
                        version,
                        liveHeapMegabytes(process),
                        Processes.status(process, "Threads"),
                        Processes.status(process, "VmRSS") * 1024 / 1e6);
            }
        }
        System.out.printf(
                "%n%d publishes, %d failed. From a save to the new answer: median %s ms, p99 %s ms.%n",
                load.join().size(),
                load.join().stream().filter(answer -> answer.status() != 200).count(),
                Figures.round(Figures.median(reloadMillis, Double::doubleValue)),
                Figures.round(Figures.percentile(reloadMillis, Double::doubleValue, 0.99)));
    }

    private static void save(Scratch project, int version) throws IOException {
        Path draft = project.write("f.js.draft", """
                const kvstore = require('kvstore');
                export default async (request, response) => {
                  if (response) return response.send(%d);
                  request.message.number = await kvstore.incrCounter('orders');
                  return request.ok();
                };
                """.formatted(version));
        Files.move(draft, project.folder().resolve("f.js"), StandardCopyOption.ATOMIC_MOVE);
    }

    private static double liveHeapMegabytes(Process server) throws IOException, InterruptedException {
        Path jcmd = Path.of(System.getProperty("java.home"), "bin", "jcmd");
        // The histogram collects first, and ends with the total of what is left.
        String total = Processes.output(jcmd, server.pid(), "GC.class_histogram")
                .strip()
                .lines()
                .toList()
                .getLast();
        return Long.parseLong(total.substring(total.lastIndexOf(' ') + 1)) / 1e6;
    }
}
