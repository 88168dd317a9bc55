package dev.sluice.bench;

import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.Callable;
import java.util.concurrent.locks.LockSupport;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;

/** The Kafka parts of {@code connectors}. Each has a broker of its own, and orders that come from a thousand customers. */
final class KafkaConnectors implements AutoCloseable {

    private static final int ROUNDS = 3;
    private static final String QUICK_START = "-XX:TieredStopAtLevel=1 -Dpolyglot.engine.Compilation=false";

    /** One run. The second half leaves out most of the compilers' warming up. */
    private record Rate(double whole, double secondHalf, double cpuMicros) {}

    private final KafkaServer broker = new KafkaServer();
    private final Scratch project = Scratch.create();
    private final ObjectNode order = (ObjectNode) Orders.JSON.readTree(Orders.small());
    private volatile boolean stopPublishing;

    private KafkaConnectors() throws Exception {
        for (String file : List.of("before.js", "summarise.js")) {
            project.write(file, Files.readString(Served.PROJECT.resolve(file)));
        }
        broker.create("in");
    }

    /** Kills Sluice and the broker in turn, each that many times, under a route that stores and one that does not. */
    static void kills(int kills) throws Exception {
        try (KafkaConnectors benchmark = new KafkaConnectors()) {
            benchmark.measureKills(kills);
        }
    }

    /** Has Sluice, with {@code store: false}, and Node each work through a backlog of that many orders. */
    static void rate(int orders) throws Exception {
        try (KafkaConnectors benchmark = new KafkaConnectors()) {
            benchmark.measureRates(orders);
        }
    }

    private ProducerRecord<String, String> order(int number) {
        String customer = "cus-" + number % OrderTally.CUSTOMERS;
        return new ProducerRecord<>(
                "in",
                customer,
                order.put("orderId", number).put("customerId", customer).toString());
    }

    private Served serve(String javaOptions) throws IOException {
        return Served.sluice("env", "SLUICE_JAVA_OPTS=" + javaOptions, Processes.SLUICE, "serve", project.folder());
    }

    private void measureKills(int kills) throws Exception {
        broker.create("stored");
        broker.create("passed");
        project.write("sluice.yaml", """
                functions:
                  summarise: { file: before.js, trigger: before-publish, channel: orders.* }
                sources:
                  storing: { url: "kafka://%s", topic: in, group: stored, channel: orders.stored }
                  passing: { url: "kafka://%1$s", topic: in, group: passed, channel: orders.passed, store: false }
                sinks:
                  stored: { url: "kafka://%1$s", channel: orders.stored, topic: stored, key: $.customerId }
                  passed: { url: "kafka://%1$s", channel: orders.passed, topic: passed, key: $.customerId }
                """.formatted(broker.address()));
        BitSet accepted = new BitSet();
        Thread publisher = Thread.ofPlatform().daemon().start(() -> publish(accepted));
        Random random = new Random(1);
        for (int kill = 0; kill < kills; kill++) {
            try (Served _ = serve(QUICK_START)) {
                awaitMoreOutput(50 + random.nextInt(300));
                broker.killAndRestart();
                awaitMoreOutput(50 + random.nextInt(300));
            }
        }
        stopPublishing = true;
        publisher.join();
        try (Served server = serve(QUICK_START)) {
            long written = broker.size("in");
            Awaiting.until(
                    "orders have arrived",
                    () -> broker.committed("stored") == written && broker.committed("passed") == written);
            // A sink sends one batch at a time, so the second of these comes after all else.
            for (int end = 1; end <= 2; end++) {
                int ends = end;
                server.post(
                        Served.messagesOf("orders.stored"),
                        order(OrderTally.END).value());
                Awaiting.until("orders have arrived", () -> tally("stored").ends >= ends);
            }
            OrderTally history = new OrderTally();
            Audit.forEachEntry(server, "orders.stored", entry -> history.add(entry.path("message")));
            OrderTally stored = tally("stored");
            OrderTally passed = tally("passed");
            Figures.heading(
                    "Kafka to Kafka",
                    "Kills of Sluice",
                    "Of Kafka",
                    "Accepted",
                    "Lost",
                    "Stored twice",
                    "Sent twice",
                    "Out of order");
            double count = accepted.cardinality();
            Figures.row(
                    "Stored",
                    kills,
                    kills,
                    count,
                    stored.missingOf(accepted),
                    history.duplicates,
                    stored.duplicates,
                    stored.outOfOrder);
            Figures.row(
                    "`store: false`",
                    kills,
                    kills,
                    count,
                    passed.missingOf(accepted),
                    "",
                    passed.duplicates,
                    passed.outOfOrder);
            if (history.missingOf(accepted)
                            + stored.missingOf(accepted)
                            + passed.missingOf(accepted)
                            + history.duplicates
                    > 0) {
                throw new IOException("Orders were lost, or stored twice");
            }
        }
    }

    private void publish(BitSet accepted) {
        try (KafkaProducer<String, String> producer = broker.producer()) {
            for (int next = 0; !stopPublishing; next++) {
                int number = next;
                var _ = producer.send(order(number), (_, failure) -> accepted.set(number, failure == null));
                LockSupport.parkNanos(3_000_000);
            }
        }
    }

    private void awaitMoreOutput(int more) throws Exception {
        long stored = broker.size("stored") + more;
        long passed = broker.size("passed") + more;
        Awaiting.until("orders have arrived", () -> broker.size("stored") >= stored && broker.size("passed") >= passed);
    }

    private OrderTally tally(String topic) throws IOException, InterruptedException {
        OrderTally tally = new OrderTally();
        broker.read(topic, record -> {
            try {
                tally.add(Orders.JSON.readTree(record.value()));
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        });
        return tally;
    }

    private void measureRates(int orders) throws Exception {
        try (KafkaProducer<String, String> producer = broker.producer()) {
            for (int number = 0; number < orders; number++) {
                var _ = producer.send(order(number));
            }
        }
        List<Rate> sluice = new ArrayList<>();
        List<Rate> node = new ArrayList<>();
        for (int round = 0; round < ROUNDS; round++) {
            String ours = "sluice" + round;
            String theirs = "node" + round;
            project.write("sluice.yaml", """
                    functions:
                      summarise: { file: before.js, trigger: before-publish, channel: orders }
                    sources:
                      in: { url: "kafka://%s", topic: in, group: %s, channel: orders, store: false }
                    sinks:
                      out: { url: "kafka://%1$s", channel: orders, topic: %2$s, key: $.customerId }
                    """.formatted(broker.address(), ours));
            sluice.add(time(ours, orders, () -> serve("").process()));
            Map<String, Long> output = digestAndDelete(ours);
            node.add(time(
                    theirs,
                    orders,
                    () -> Processes.command(
                                    "node", "bench/peers/kafka-relay.mjs", broker.address(), "in", theirs, theirs)
                            .start()));
            if (!output.equals(digestAndDelete(theirs))) {
                throw new IOException("The outputs differ");
            }
        }
        Figures.heading("Kafka to Kafka", "Orders a second", "In the second half", "CPU for each, µs");
        print("Sluice, `store: false`", sluice);
        print("Node and kafkajs", node);
        Figures.row(
                "Sluice ÷ Node",
                Figures.median(sluice, Rate::whole) / Figures.median(node, Rate::whole),
                Figures.median(sluice, Rate::secondHalf) / Figures.median(node, Rate::secondHalf),
                Figures.median(sluice, Rate::cpuMicros) / Figures.median(node, Rate::cpuMicros));
    }

    private static void print(String name, List<Rate> runs) {
        Figures.row(
                name,
                Figures.median(runs, Rate::whole),
                Figures.median(runs, Rate::secondHalf),
                Figures.median(runs, Rate::cpuMicros));
    }

    /** The clock runs from the first output to the last. */
    private Rate time(String topic, int orders, Callable<Process> start) throws Exception {
        broker.create(topic);
        Process relay = start.call();
        try {
            Mark first = awaitSize(topic, 1, relay);
            Mark half = awaitSize(topic, orders / 2, relay);
            Mark last = awaitSize(topic, orders, relay);
            return new Rate(
                    last.rateSince(first),
                    last.rateSince(half),
                    (last.cpuSeconds - first.cpuSeconds) * 1e6 / (last.size - first.size));
        } finally {
            relay.destroyForcibly().onExit().join();
        }
    }

    private record Mark(long size, long nanos, double cpuSeconds) {
        double rateSince(Mark earlier) {
            return (size - earlier.size) * 1e9 / (nanos - earlier.nanos);
        }
    }

    private Mark awaitSize(String topic, long size, Process relay) throws Exception {
        Awaiting.until("orders have arrived", () -> broker.size(topic) >= size);
        return new Mark(broker.size(topic), System.nanoTime(), Processes.cpuSeconds(relay));
    }

    /** For each partition and key, a hash of its values in their order. */
    private Map<String, Long> digestAndDelete(String topic) throws IOException, InterruptedException {
        Map<String, Long> hashes = new HashMap<>();
        broker.read(
                topic,
                record -> hashes.merge(
                        record.partition() + " " + record.key(),
                        (long) record.value().hashCode(),
                        (before, next) -> before * 1_000_003 + next));
        broker.delete(topic);
        return hashes;
    }

    @Override
    public void close() throws IOException {
        try (project) {
            broker.close();
        }
    }
}
