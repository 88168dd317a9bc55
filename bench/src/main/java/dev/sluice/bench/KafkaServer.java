package dev.sluice.bench;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ExecutionException;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.common.KafkaFuture;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.Uuid;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.apache.kafka.common.serialization.StringSerializer;

/** A Kafka broker that a benchmark started, on loopback, from the jars on this class path. */
final class KafkaServer implements AutoCloseable {
    static final int PARTITIONS = 4;

    private static final List<String> JAVA = List.of(
            Path.of(System.getProperty("java.home"), "bin", "java").toString(),
            "-XX:TieredStopAtLevel=1",
            "-XX:+UseSerialGC",
            "-Xmx512m",
            "--sun-misc-unsafe-memory-access=allow",
            "-Dlog4j2.loggerContextFactory=org.apache.logging.log4j.simple.SimpleLoggerContextFactory",
            "-cp",
            System.getProperty("java.class.path"));

    private final Scratch folder = Scratch.create();
    private final int port = freePort();
    private final Path settings;
    private final Admin admin;
    private Process process;

    KafkaServer() throws IOException, InterruptedException {
        // A broker that comes back waits for its old session to end, so that is short.
        settings = folder.write("broker.properties", """
                process.roles=broker,controller
                node.id=1
                listeners=PLAINTEXT://%s,CONTROLLER://127.0.0.1:%d
                controller.listener.names=CONTROLLER
                controller.quorum.voters=1@127.0.0.1:%2$d
                log.dirs=%s
                offsets.topic.replication.factor=1
                offsets.topic.num.partitions=1
                group.initial.rebalance.delay.ms=0
                log.cleaner.dedupe.buffer.size=2097152
                log.segment.delete.delay.ms=0
                message.max.bytes=8388608
                broker.heartbeat.interval.ms=300
                broker.session.timeout.ms=2000
                """.formatted(
                        address(), freePort(), folder.folder().resolve("data")));
        Processes.output(
                JAVA, "kafka.tools.StorageTool", "format", "--cluster-id=" + Uuid.randomUuid(), "-c", settings);
        process = start();
        admin = Admin.create(client());
    }

    private static int freePort() throws IOException {
        try (ServerSocket free = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            return free.getLocalPort();
        }
    }

    private Process start() throws IOException, InterruptedException {
        Process started = Processes.command(JAVA, "kafka.Kafka", settings)
                .redirectOutput(ProcessBuilder.Redirect.DISCARD)
                .start();
        while (started.isAlive()) {
            try {
                new Socket(InetAddress.getLoopbackAddress(), port).close();
                return started;
            } catch (IOException notYet) {
                Thread.sleep(50);
            }
        }
        throw new IOException("Kafka did not start");
    }

    String address() {
        return "127.0.0.1:" + port;
    }

    private Map<String, Object> client() {
        return new HashMap<>(Map.of("bootstrap.servers", address(), "reconnect.backoff.max.ms", 200));
    }

    void killAndRestart() throws IOException, InterruptedException {
        process.destroyForcibly().onExit().join();
        process = start();
    }

    private static <T> T answer(KafkaFuture<T> result) throws IOException, InterruptedException {
        try {
            return result.get();
        } catch (ExecutionException e) {
            throw new IOException(e);
        }
    }

    void create(String topic) throws IOException, InterruptedException {
        answer(admin.createTopics(List.of(new NewTopic(topic, PARTITIONS, (short) 1)))
                .all());
        Awaiting.until(
                "the broker has the topic",
                () -> answer(admin.listTopics().names()).contains(topic));
    }

    void delete(String topic) throws IOException, InterruptedException {
        answer(admin.deleteTopics(List.of(topic)).all());
    }

    private static List<TopicPartition> partitionsOf(String topic) {
        return IntStream.range(0, PARTITIONS)
                .mapToObj(number -> new TopicPartition(topic, number))
                .toList();
    }

    /** How many records the topic holds. */
    long size(String topic) throws IOException, InterruptedException {
        var ends = partitionsOf(topic).stream().collect(Collectors.toMap(each -> each, _ -> OffsetSpec.latest()));
        return answer(admin.listOffsets(ends).all()).values().stream()
                .mapToLong(end -> end.offset())
                .sum();
    }

    /** How many records the group has committed. */
    long committed(String group) throws IOException, InterruptedException {
        return answer(admin.listConsumerGroupOffsets(group).partitionsToOffsetAndMetadata()).values().stream()
                .mapToLong(OffsetAndMetadata::offset)
                .sum();
    }

    /** It is idempotent, and waits for all replicas. */
    KafkaProducer<String, String> producer() {
        Map<String, Object> properties = client();
        properties.put("batch.size", 128 << 10);
        return new KafkaProducer<>(properties, new StringSerializer(), new StringSerializer());
    }

    /** Goes through all that the topic holds. */
    void read(String topic, Consumer<ConsumerRecord<String, String>> each) throws IOException, InterruptedException {
        try (var consumer = new KafkaConsumer<>(client(), new StringDeserializer(), new StringDeserializer())) {
            consumer.assign(partitionsOf(topic));
            consumer.seekToBeginning(List.of());
            for (long left = size(topic); left > 0; ) {
                ConsumerRecords<String, String> records = consumer.poll(Duration.ofSeconds(1));
                records.forEach(each);
                left -= records.count();
            }
        }
    }

    @Override
    public void close() throws IOException {
        admin.close(Duration.ZERO);
        process.destroyForcibly().onExit().join();
        folder.close();
    }
}
