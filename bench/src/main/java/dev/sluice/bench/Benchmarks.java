package dev.sluice.bench;

import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** Runs the benchmark that is named. Each prints a Markdown table, and fails if the answers it compares differ. */
final class Benchmarks {
    @FunctionalInterface
    private interface Benchmark {
        void run(List<String> arguments) throws Exception;
    }

    /** What is run when nothing is named. The others take many minutes, or are about something else than speed. */
    private static final List<String> SPEED =
            List.of("http", "pinned", "libraries", "latency", "commands", "growth", "jsonpath");

    private static final Map<String, Benchmark> BY_NAME = new TreeMap<>(Map.ofEntries(
            Map.entry("http", _ -> HttpComparison.run(false)),
            Map.entry("pinned", _ -> HttpComparison.run(true)),
            Map.entry("libraries", LibraryComparison::run),
            Map.entry("latency", _ -> DeliveryLatency.run()),
            Map.entry("commands", _ -> CommandComparison.run()),
            Map.entry("growth", _ -> Growth.run()),
            Map.entry("jsonpath", _ -> JsonPathComparison.run()),
            Map.entry("abuse", Abuse::run),
            Map.entry("fanout", FanOut::run),
            Map.entry("runaway", _ -> RunawayLatency.run()),
            Map.entry("connectors", Benchmarks::connectors),
            Map.entry("soak", Soak::run),
            Map.entry("crash", arguments -> Crashes.run(number(arguments, 50))),
            Map.entry("state", StateCosts::run),
            Map.entry("cluster", Benchmarks::cluster)));

    /** The parts of {@code connectors}. Each takes a size, so that it can be tried quickly. */
    private static final Map<String, Benchmark> CONNECTOR_PARTS = new TreeMap<>(Map.ofEntries(
            Map.entry("kafka-kills", size -> KafkaConnectors.kills(number(size, 20))),
            Map.entry("kafka-rate", size -> KafkaConnectors.rate(number(size, 400_000))),
            Map.entry("mqtt-backlog", size -> MqttBacklog.run(number(size, 1_000_000))),
            Map.entry("mqtt-kills", size -> MqttKills.run(number(size, 20))),
            Map.entry("mqtt-rate", size -> MqttRate.run(number(size, 10)))));

    private Benchmarks() {}

    private static int number(List<String> arguments, int otherwise) {
        return arguments.isEmpty() ? otherwise : Integer.parseInt(arguments.getFirst());
    }

    /** Runs the parts whose names begin with the first argument, or all of them. */
    private static void connectors(List<String> arguments) throws Exception {
        String prefix = arguments.isEmpty() ? "" : arguments.getFirst();
        List<Benchmark> parts = CONNECTOR_PARTS.entrySet().stream()
                .filter(part -> part.getKey().startsWith(prefix))
                .map(Map.Entry::getValue)
                .toList();
        if (parts.isEmpty() || (parts.size() > 1 && arguments.size() > 1)) {
            System.err.println("Use bench/run connectors [PART [SIZE]], with one of " + CONNECTOR_PARTS.keySet() + ".");
            System.exit(2);
        }
        for (Benchmark part : parts) {
            part.run(arguments.stream().skip(1).toList());
        }
    }

    /** The arguments may name one part: crashes, failovers with their number, or throughput. */
    private static void cluster(List<String> arguments) throws Exception {
        if (arguments.isEmpty() || arguments.contains("crashes")) {
            ClusterCrashes.run();
        }
        if (arguments.isEmpty() || arguments.contains("failovers")) {
            Failovers.run(arguments.size() > 1 ? Integer.parseInt(arguments.getLast()) : 20);
        }
        if (arguments.isEmpty() || arguments.contains("throughput")) {
            BackendComparison.run();
        }
    }

    static void main(String[] arguments) throws Exception {
        Runtime.getRuntime().addShutdownHook(new Thread(Processes::killAll));
        List<String> names = arguments.length == 0 ? SPEED : List.of(arguments[0]);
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
