package dev.sluice.bench;

import java.io.BufferedReader;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/** Whole processes, from start to exit: {@code sluice run} beside jq, and how quickly the commands start. */
final class CommandComparison {
    private static final int LINES = 1_000_000;
    private static final int STARTS = 5;
    private static final String JQ = ".total = (reduce .items[] as $item (0; . + $item.price * $item.quantity))"
            + " | .expensive = [.items[] | select(.price > 100) | .productId]";

    private CommandComparison() {}

    static void run() throws IOException, InterruptedException {
        Path function = Served.PROJECT.resolve("before.js");
        try (Scratch scratch = Scratch.create()) {
            Path input = Files.write(scratch.folder().resolve("in.jsonl"), Collections.nCopies(LINES, Orders.small()));
            Path fromJq = scratch.folder().resolve("jq.jsonl");
            Path fromSluice = scratch.folder().resolve("sluice.jsonl");
            double jq = seconds(fromJq, "jq", "-c", JQ, input);
            double sluice = seconds(fromSluice, Processes.SLUICE, "run", function, input);
            requireSameLines(fromJq, fromSluice);
            double piped =
                    seconds(fromSluice, "sh", "-c", "cat \"$0\" | \"$@\"", input, Processes.SLUICE, "run", function);
            requireSameLines(fromJq, fromSluice);

            Figures.heading("Command", "Seconds", "Times as fast as jq");
            Figures.row("jq, 1,000,000 lines", jq, "");
            Figures.row("`sluice run`, 1,000,000 lines", sluice, jq / sluice);
            Figures.row("The same from a pipe", piped, jq / piped);
            Figures.row(
                    "`sluice run`, one line",
                    medianSeconds(fromSluice, Processes.SLUICE, "run", function, Orders.FILE),
                    "");
            Figures.row(
                    "`sluice path`", medianSeconds(fromSluice, Processes.SLUICE, "path", "$..price", Orders.FILE), "");
            Figures.row("`sluice serve` of the examples, until ready", medianStartUp(), "");
        }
    }

    private static double medianStartUp() throws IOException {
        List<Double> runs = new ArrayList<>();
        for (int i = 0; i < STARTS; i++) {
            long start = System.nanoTime();
            try (Scratch data = Scratch.create();
                    Served _ =
                            Served.sluice(Processes.SLUICE, "serve", "functions-examples", "--data", data.folder())) {
                runs.add((System.nanoTime() - start) / 1e9);
            }
        }
        return Figures.median(runs, Double::doubleValue);
    }

    private static double medianSeconds(Path output, Object... command) throws IOException, InterruptedException {
        List<Double> runs = new ArrayList<>();
        for (int i = 0; i < STARTS; i++) {
            runs.add(seconds(output, command));
        }
        return Figures.median(runs, Double::doubleValue);
    }

    private static double seconds(Path output, Object... command) throws IOException, InterruptedException {
        Files.deleteIfExists(output);
        long start = System.nanoTime();
        if (Processes.command(command).redirectOutput(output.toFile()).start().waitFor() != 0) {
            throw new IOException(List.of(command) + " failed");
        }
        return (System.nanoTime() - start) / 1e9;
    }

    private static void requireSameLines(Path expected, Path actual) throws IOException {
        try (BufferedReader first = Files.newBufferedReader(expected);
                BufferedReader second = Files.newBufferedReader(actual)) {
            for (int line = 1; line <= LINES; line++) {
                String a = first.readLine();
                String b = String.valueOf(second.readLine());
                if (!b.equals(a)) {
                    Orders.requireEqual("line " + line, Orders.JSON.readTree(a), Orders.JSON.readTree(b));
                }
            }
        }
    }
}
