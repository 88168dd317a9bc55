package dev.sluice.bench;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** What becomes of the cost of a request when one thing is ten times as large, and what many functions take. */
final class Growth {
    private static final int ROUNDS = 3;
    private static final int SECONDS = 3;
    private static final int WARM_UP_SECONDS = 12;
    private static final int FUNCTIONS = 1000;

    @FunctionalInterface
    private interface Load {
        Wrk run(Served server, int scale, int seconds) throws IOException, InterruptedException;
    }

    @FunctionalInterface
    private interface Filling {
        void fill(Served server, int scale) throws IOException, InterruptedException;
    }

    private Growth() {}

    static void run() throws IOException, InterruptedException {
        Figures.heading("What grows", "CPU for each (µs)", "At ten times", "Ratio");
        try (Scratch files = Scratch.create()) {
            files.write("1", Orders.larger(10));
            files.write("10", Orders.larger(100));
            compare(
                    "Message through a Before function, from 9 kB",
                    (_, _) -> {},
                    (server, scale, seconds) -> Wrk.run(
                            List.of(),
                            server,
                            Served.messagesOf("before"),
                            files.folder().resolve("" + scale),
                            seconds));
        }
        compare(
                "Channels published to, from 1,000",
                (_, _) -> {},
                (server, scale, seconds) ->
                        Wrk.spread(server, Served.messagesOf("c.NUMBER"), Orders.FILE, 1000 * scale, seconds));
        compare(
                "Keys read and written, from 10,000",
                (_, _) -> {},
                (server, scale, seconds) ->
                        Wrk.spread(server, "/fn/keyed?id=NUMBER", Orders.FILE, 10_000 * scale, seconds));
        compare(
                "History behind a publish, from 100,000",
                Growth::fillHistory,
                (server, _, seconds) -> Wrk.run(List.of(), server, Served.messagesOf("plain"), Orders.FILE, seconds));
        compare(
                "History behind a read of 10, from 100,000",
                Growth::fillHistory,
                (server, _, seconds) -> Wrk.get(server, Served.messagesOf("late") + "?limit=10", seconds));

        double few = residentMegabytesWith(1);
        double many = residentMegabytesWith(FUNCTIONS);
        Figures.heading("Resident memory (MB)", "One function", "1,000 functions", "More");
        Figures.row("Each loaded from a file of its own, and called once", few, many, many - few);
    }

    /** Two servers take turns, so that neither is measured with the other's data or a warmer JVM. */
    private static void compare(String name, Filling filling, Load load) throws IOException, InterruptedException {
        try (Scratch data = Scratch.create();
                Served small = serve(Served.PROJECT, data.folder().resolve("small"));
                Served large = serve(Served.PROJECT, data.folder().resolve("large"))) {
            filling.fill(small, 1);
            filling.fill(large, 10);
            load.run(small, 1, WARM_UP_SECONDS);
            load.run(large, 10, WARM_UP_SECONDS);
            List<Wrk> before = new ArrayList<>();
            List<Wrk> after = new ArrayList<>();
            for (int round = 0; round < ROUNDS; round++) {
                before.add(load.run(small, 1, SECONDS));
                after.add(load.run(large, 10, SECONDS));
            }
            double cost = Figures.median(before, Wrk::cpuMicros);
            double grown = Figures.median(after, Wrk::cpuMicros);
            Figures.row(name, cost, grown, grown / cost);
        }
    }

    private static void fillHistory(Served server, int scale) throws IOException, InterruptedException {
        for (long stored = 0; stored < 100_000L * scale; ) {
            stored += (long) Wrk.run(List.of(), server, Served.messagesOf("plain"), Orders.FILE, 1)
                    .perSecond();
        }
        for (int i = 0; i < 10; i++) {
            server.post(Served.messagesOf("late"), Orders.small());
        }
    }

    private static double residentMegabytesWith(int functions) throws IOException, InterruptedException {
        try (Scratch project = Scratch.create()) {
            String summarise =
                    Files.readString(Served.PROJECT.resolve("summarise.js")).replace("export ", "");
            StringBuilder manifest = new StringBuilder("functions:\n");
            for (int i = 0; i < functions; i++) {
                project.write(
                        "f" + i + ".js",
                        summarise
                                + "export default (r, reply) => reply.send([%d, summarise(JSON.parse(r.body))]);"
                                        .formatted(i));
                manifest.append("  f%1$d: { file: f%1$d.js, trigger: request, path: f%1$d }\n".formatted(i));
            }
            project.write("sluice.yaml", manifest.toString());
            try (Served server = serve(project.folder(), project.folder().resolve("data"))) {
                // As many calls in both cases, so that only the number of functions differs.
                for (int i = 0; i < FUNCTIONS; i++) {
                    server.post("/fn/f" + i % functions, Orders.small());
                }
                return Processes.status(server.process(), "VmRSS") * 1024 / 1e6;
            }
        }
    }

    private static Served serve(Path project, Path data) throws IOException {
        return Served.sluice(Processes.SLUICE, "serve", project, "--data", data);
    }
}
