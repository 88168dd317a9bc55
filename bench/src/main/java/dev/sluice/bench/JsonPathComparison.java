package dev.sluice.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.net.URLEncoder;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.TimeValue;
import org.openjdk.jmh.runner.options.VerboseMode;

/** JSONPath inside a function beside jsonpath-plus on Node, and as a library beside Jayway's. */
final class JsonPathComparison {
    private static final List<String> QUERIES = List.of(
            "$.shipping.address.city",
            "$.items[*].productId",
            "$.items[1:4].name",
            "$.items[?(@.price > 100)].productId",
            "$.items[?(@.quantity >= 2 && @.price < 100)].name",
            "$..price");
    private static final List<Integer> SIZES = List.of(1, 100);
    private static final int MILLIS = 500;
    private static final int WARM_UP_PASSES = 3;

    private record Timing(double peerNanos, double sluiceNanos) {}

    @FunctionalInterface
    private interface Measurement {
        Timing of(String query, int size) throws IOException, InterruptedException, RunnerException;
    }

    private JsonPathComparison() {}

    static void run() throws IOException, InterruptedException, RunnerException {
        try (Scratch scratch = Scratch.create();
                Served server = Served.sluice(Processes.SLUICE, "serve", Served.PROJECT, "--data", scratch.folder())) {
            for (int pass = 0; pass < WARM_UP_PASSES * SIZES.size(); pass++) {
                for (String query : QUERIES) {
                    inFunction(server, query, Orders.larger(SIZES.get(pass % SIZES.size())));
                }
            }
            table("jsonpath-plus on Node", "In a function", (query, size) -> {
                String document = Orders.larger(size);
                Path file = scratch.write("order.json", document);
                JsonNode node = Orders.JSON.readTree(
                        Processes.output("node", "bench/peers/jsonpath-plus.mjs", file, query, MILLIS));
                JsonNode sluice = inFunction(server, query, document);
                Orders.requireEqual(query, node.get("result"), sluice.get("result"));
                return new Timing(
                        node.get("nanoseconds").doubleValue(),
                        sluice.get("nanoseconds").doubleValue());
            });
        }
        table(
                "Jayway",
                "As a library",
                (query, size) -> new Timing(jmh("jayway", query, size), jmh("sluice", query, size)));
    }

    private static JsonNode inFunction(Served server, String query, String document)
            throws IOException, InterruptedException {
        return Orders.JSON.readTree(
                server.post("/fn/query?ms=" + MILLIS + "&path=" + URLEncoder.encode(query, UTF_8), document));
    }

    private static double jmh(String method, String query, int size) throws RunnerException {
        return new Runner(new OptionsBuilder()
                        .include(JsonPathLibraries.class.getName() + "." + method)
                        .param("query", query)
                        .param("size", Integer.toString(size))
                        .mode(Mode.AverageTime)
                        .timeUnit(TimeUnit.NANOSECONDS)
                        .forks(1)
                        .warmupIterations(3)
                        .warmupTime(TimeValue.milliseconds(MILLIS))
                        .measurementIterations(2)
                        .measurementTime(TimeValue.milliseconds(MILLIS))
                        .shouldFailOnError(true)
                        .verbosity(VerboseMode.SILENT)
                        .build())
                .runSingle()
                .getPrimaryResult()
                .getScore();
    }

    private static void table(String peer, String sluice, Measurement measurement)
            throws IOException, InterruptedException, RunnerException {
        Figures.heading("Query", "Size", peer + " (µs)", sluice + " (µs)", "Times as fast");
        for (int size : SIZES) {
            List<Double> ratios = new ArrayList<>();
            for (String query : QUERIES) {
                Timing timing = measurement.of(query, size);
                ratios.add(timing.peerNanos() / timing.sluiceNanos());
                Figures.row(
                        "`" + query + "`",
                        size + "x",
                        timing.peerNanos() / 1000,
                        timing.sluiceNanos() / 1000,
                        ratios.getLast());
            }
            Figures.row("Geometric mean", size + "x", "", "", Figures.geometricMean(ratios));
        }
    }
}
