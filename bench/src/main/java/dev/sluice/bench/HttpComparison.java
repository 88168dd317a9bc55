package dev.sluice.bench;

import static dev.sluice.bench.Figures.median;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** Sluice beside workerd, both with their default settings, taking turns under wrk. {@code pinned} gives each one core. */
final class HttpComparison {
    private static final int ROUNDS = 3;
    private static final int SECONDS = 3;
    private static final int WARM_UP_STEPS = 12;
    private static final int STEP_SECONDS = 2;

    private record Work(String name, Served server, String path, List<Wrk> runs) {
        Work(String name, Served server, String path) {
            this(name, server, path, new ArrayList<>());
        }
    }

    private final List<String> load;

    private HttpComparison(List<String> load) {
        this.load = load;
    }

    static void run(boolean pinned) throws IOException, InterruptedException {
        List<String> prefix = pinned ? List.of("taskset", "-c", "0") : List.of();
        try (Scratch data = Scratch.create();
                Served workerd = Served.workerd(prefix, Path.of("bench/peers/workerd.capnp"));
                Served sluice =
                        Served.sluice(prefix, Processes.SLUICE, "serve", Served.PROJECT, "--data", data.folder())) {
            requireSameAnswers(workerd, sluice);
            List<Work> works = List.of(
                    new Work("workerd, request", workerd, "/"),
                    new Work("Request function", sluice, "/fn/summarise"),
                    new Work("Before-publish function, stored", sluice, Served.messagesOf("before")),
                    new Work("The same with a query, a counter and a publish", sluice, Served.messagesOf("busy")),
                    new Work("No function, stored", sluice, Served.messagesOf("plain")),
                    new Work("Skipped by `when`, stored", sluice, Served.messagesOf("skipped")));
            new HttpComparison(pinned ? List.of("taskset", "-c", "1") : List.of())
                    .compare(pinned ? works.subList(0, 2) : works);
            System.out.println("Sluice's peak resident memory: "
                    + Processes.status(sluice.process(), "VmHWM") * 1024 / 1_000_000 + " MB");
        }
    }

    private static void requireSameAnswers(Served workerd, Served sluice) throws IOException, InterruptedException {
        JsonNode expected = Orders.JSON.readTree(workerd.post("/", Orders.small()));
        Orders.requireEqual("a request", expected, Orders.JSON.readTree(sluice.post("/fn/summarise", Orders.small())));
        for (String name : List.of("before", "busy")) {
            sluice.post(Served.messagesOf(name), Orders.small());
            Orders.requireEqual(
                    name,
                    expected,
                    Orders.JSON.readTree(sluice.get(Served.messagesOf(name))).at("/messages/0/message"));
        }
    }

    private void compare(List<Work> works) throws IOException, InterruptedException {
        List<String> warmUp = new ArrayList<>();
        for (int step = 0; step < WARM_UP_STEPS; step++) {
            warmUp.add(Figures.round(burst(works.get(1), STEP_SECONDS).perSecond()));
        }
        for (Work work : works) {
            burst(work, 2 * SECONDS);
        }
        for (int round = 0; round < ROUNDS; round++) {
            for (Work work : works) {
                work.runs().add(burst(work, SECONDS));
            }
        }
        double peer = median(works.getFirst().runs(), Wrk::perSecond);
        Figures.heading("Work", "Requests a second", "Times workerd", "p99 (ms)", "CPU for each (µs)");
        for (Work work : works) {
            double rate = median(work.runs(), Wrk::perSecond);
            Figures.row(
                    work.name(),
                    rate,
                    rate / peer,
                    median(work.runs(), Wrk::p99Millis),
                    median(work.runs(), Wrk::cpuMicros));
        }
        System.out.println(
                "\nThe request function from a cold start, every " + STEP_SECONDS + " s: " + String.join("; ", warmUp));
    }

    private Wrk burst(Work work, int seconds) throws IOException, InterruptedException {
        return Wrk.run(load, work.server(), work.path(), Orders.FILE, seconds);
    }
}
