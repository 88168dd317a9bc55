package dev.sluice.bench;

import dev.sluice.bench.SteadyLoad.Answer;
import java.io.IOException;
import java.net.http.HttpRequest;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** What a function that loops forever, and is called all the while, does to the latency of a healthy one. */
final class RunawayLatency {
    private static final Duration PERIOD = Duration.ofSeconds(15);
    private static final int HEALTHY_PER_SECOND = 500;
    private static final int RUNAWAY_PER_SECOND = 20;

    private RunawayLatency() {}

    static void run() throws IOException, InterruptedException {
        Figures.heading(
                "Isolation",
                "Healthy requests",
                "Failed",
                "p50 (ms)",
                "p99 (ms)",
                "Runaways stopped",
                "Refused by the breaker");
        for (String isolation : List.of("thread", "process")) {
            try (Scratch data = Scratch.create();
                    Served server = Served.sluice(
                            Processes.SLUICE,
                            "serve",
                            Served.PROJECT,
                            "--data",
                            data.folder(),
                            "--isolation",
                            isolation)) {
                HttpRequest healthy = server.request("/fn/summarise", Orders.small());
                Wrk.run(List.of(), server, "/fn/summarise", Orders.FILE, 10);
                SteadyLoad.start(healthy, HEALTHY_PER_SECOND, Duration.ofSeconds(8))
                        .join();

                CompletableFuture<List<Answer>> runaway =
                        SteadyLoad.start(server.request("/fn/runaway", ""), RUNAWAY_PER_SECOND, PERIOD);
                List<Answer> answers =
                        SteadyLoad.start(healthy, HEALTHY_PER_SECOND, PERIOD).join();
                Figures.row(
                        isolation,
                        answers.size(),
                        answers.size() - count(answers, 200),
                        Figures.median(answers, Answer::millis),
                        Figures.percentile(answers, Answer::millis, 0.99),
                        count(runaway.join(), 500),
                        count(runaway.join(), 503));
            }
        }
    }

    private static long count(List<Answer> answers, int status) {
        return answers.stream().filter(answer -> answer.status() == status).count();
    }
}
