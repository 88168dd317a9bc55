package dev.sluice.bench;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * Functions that use popular libraries, each from a cold start, beside workerd and plain Node. The arguments may name
 * some of them, or the part {@code isolation}.
 */
final class LibraryComparison {
    private static final List<String> LIBRARIES =
            List.of("zod", "lodash", "dayjs", "pako", "regex", "jsonata", "marked");
    private static final List<String> WEB_CRYPTO = List.of("jwt", "hmac");
    private static final String ISOLATION = "isolation";

    private static final int CONNECTIONS = 16;
    private static final int STEP_SECONDS = 5;
    private static final int STEPS = 6;
    private static final int AFTER_DEPLOYMENT_SECONDS = 3;

    /** Requests a second. The last two are shares of the rate just before a deployment. */
    private record Result(
            String name, double workerd, double node, List<Double> steps, double unchanged, double changed) {
        double ratioAt(int step) {
            return steps.get(step) / workerd;
        }
    }

    private LibraryComparison() {}

    static void run(List<String> arguments) throws IOException, InterruptedException {
        List<String> all = Stream.of(LIBRARIES, WEB_CRYPTO, List.of(ISOLATION))
                .flatMap(List::stream)
                .toList();
        List<String> names = arguments.isEmpty() ? all : arguments;
        if (!all.containsAll(names)) {
            throw new IllegalArgumentException("Use bench/run libraries [NAME...], with some of " + all + ".");
        }
        Figures.heading(
                "Function",
                "workerd",
                "Node",
                "Sluice, 0 to 5 s",
                "5 to 10 s",
                "10 to 15 s",
                "25 to 30 s",
                "Times workerd, 5 to 10 s",
                "25 to 30 s",
                "Kept through a deployment",
                "With its own code changed");
        List<Result> libraries = new ArrayList<>();
        for (String name :
                names.stream().filter(name -> !name.equals(ISOLATION)).toList()) {
            Result result = measure(name);
            List<Double> steps = result.steps();
            Figures.row(
                    name,
                    result.workerd(),
                    result.node(),
                    steps.get(0),
                    steps.get(1),
                    steps.get(2),
                    steps.getLast(),
                    result.ratioAt(1),
                    result.ratioAt(STEPS - 1),
                    result.unchanged(),
                    result.changed());
            if (LIBRARIES.contains(name)) {
                libraries.add(result);
            }
        }
        if (!libraries.isEmpty()) {
            printMeans(libraries);
        }
        if (names.contains(ISOLATION)) {
            compareIsolation();
        }
    }

    private static Result measure(String name) throws IOException, InterruptedException {
        try (LibraryProject project = new LibraryProject(name)) {
            JsonNode expected;
            double workerd;
            double node;
            try (Served peer = project.workerd()) {
                expected = answerOf(peer);
                workerd = warmRate(peer);
            }
            try (Served peer = project.node()) {
                Orders.requireEqual(name + " on Node", expected, answerOf(peer));
                node = warmRate(peer);
            }
            try (Served sluice = project.sluice()) {
                Orders.requireEqual(name, expected, answerOf(sluice));
                List<Double> steps = steps(sluice);
                Orders.requireEqual(name + ", once compiled", expected, answerOf(sluice));
                project.changeAndDeploy(sluice, "sluice.yaml", "vars: { RELEASE: two }");
                double unchanged = rate(sluice, AFTER_DEPLOYMENT_SECONDS) / steps.getLast();
                double before = rate(sluice, AFTER_DEPLOYMENT_SECONDS);
                project.changeAndDeploy(sluice, "work.js", "export const release = 3;");
                return new Result(
                        name, workerd, node, steps, unchanged, rate(sluice, AFTER_DEPLOYMENT_SECONDS) / before);
            }
        }
    }

    private static void printMeans(List<Result> results) {
        Figures.heading("Geometric mean of " + results.size() + " libraries", "Mean", "Worst");
        for (int step = 0; step < STEPS; step++) {
            int at = step;
            printMean(
                    "Times workerd, " + step * STEP_SECONDS + " to " + (step + 1) * STEP_SECONDS + " s",
                    results,
                    result -> result.ratioAt(at));
        }
        printMean("Kept through a deployment", results, Result::unchanged);
        printMean("With its own code changed", results, Result::changed);
    }

    private static void printMean(String what, List<Result> results, Function<Result, Double> figure) {
        List<Double> figures = results.stream().map(figure).toList();
        Figures.row(what, Figures.geometricMean(figures), Collections.min(figures));
    }

    private static void compareIsolation() throws IOException, InterruptedException {
        List<Double> rates = new ArrayList<>();
        for (String isolation : List.of("thread", "process")) {
            try (LibraryProject project = new LibraryProject("zod");
                    Served sluice = project.sluice("--isolation", isolation)) {
                rates.add(steps(sluice).getLast());
            }
        }
        Figures.heading("zod, 25 to 30 s, on threads", "In a child process", "Ratio");
        Figures.row(rates.getFirst(), rates.getLast(), rates.getLast() / rates.getFirst());
    }

    private static List<Double> steps(Served sluice) throws IOException, InterruptedException {
        List<Double> rates = new ArrayList<>();
        for (int step = 0; step < STEPS; step++) {
            rates.add(rate(sluice, STEP_SECONDS));
        }
        return rates;
    }

    /** V8 levels out within a second or two. */
    private static double warmRate(Served peer) throws IOException, InterruptedException {
        rate(peer, 2);
        return rate(peer, 4);
    }

    private static double rate(Served server, int seconds) throws IOException, InterruptedException {
        return Wrk.over(CONNECTIONS, server, LibraryProject.PATH, seconds).perSecond();
    }

    private static JsonNode answerOf(Served server) throws IOException, InterruptedException {
        return Orders.JSON.readTree(server.post(LibraryProject.PATH, Orders.small()));
    }
}
