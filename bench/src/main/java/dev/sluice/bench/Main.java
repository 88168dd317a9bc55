package dev.sluice.bench;

import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** Runs the benchmark that is named. Each prints a Markdown table, and fails if the answers it compares differ. */
final class Main {
    @FunctionalInterface
    private interface Benchmark {
        void run(List<String> arguments) throws Exception;
    }

    private static final Map<String, Benchmark> BY_NAME = new TreeMap<>(Map.of(
            "http",
            HttpComparison::run,
            "commands",
            _ -> CommandComparison.run(),
            "jsonpath",
            _ -> JsonPathComparison.run(),
            "fanout",
            FanOut::run,
            "runaway",
            _ -> RunawayLatency.run(),
            "soak",
            Soak::run,
            "cluster",
            arguments -> {
                if (!arguments.contains("throughput")) {
                    ClusterCrashes.run();
                }
                BackendComparison.run();
            },
            "crash",
            arguments -> Crashes.run(arguments.isEmpty() ? 50 : Integer.parseInt(arguments.getFirst()))));

    private Main() {}

    static void main(String[] arguments) throws Exception {
        Runtime.getRuntime().addShutdownHook(new Thread(Processes::killAll));
        List<String> names = arguments.length == 0 ? List.of("http", "commands", "jsonpath") : List.of(arguments[0]);
        for (String name : names) {
            Benchmark benchmark = BY_NAME.get(name);
            if (benchmark == null) {
                System.err.println("There is no benchmark '" + name + "'. Use one of " + BY_NAME.keySet() + ".");
                System.exit(2);
                return;
            }
            benchmark.run(List.of(arguments).subList(Math.min(1, arguments.length), arguments.length));
        }
    }
}
