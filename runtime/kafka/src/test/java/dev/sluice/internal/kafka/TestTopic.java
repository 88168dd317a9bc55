package dev.sluice.internal.kafka;

import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.testing.Folders;
import dev.sluice.testing.Futures;
import dev.sluice.testing.KafkaProcess;
import dev.sluice.testing.Waiting;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.stream.IntStream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.MemberDescription;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.KafkaFuture;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.apache.kafka.common.serialization.StringSerializer;

/** A topic of one test's own, on the broker that all the tests share. Its group has the same name. */
final class TestTopic {
    static final KafkaProcess BROKER = startBroker();
    static final String URL = "kafka://" + BROKER.plain;
    static final Admin ADMIN = Admin.create(Map.of("bootstrap.servers", BROKER.plain));

    private static final KafkaProducer<String, String> PRODUCER =
            producer(Map.of("enable.idempotence", false, "max.in.flight.requests.per.connection", 1));

    final String name = "t" + UUID.randomUUID();

    private static KafkaProcess startBroker() {
        try {
            Path target = Files.createDirectories(Folders.ROOT.resolve("runtime/kafka/target"));
            KafkaProcess broker = new KafkaProcess(Files.createTempDirectory(target, "broker"));
            Runtime.getRuntime().addShutdownHook(new Thread(broker::close));
            return broker;
        } catch (Exception e) {
            throw new AssertionError(e);
        }
    }

    static KafkaProducer<String, String> producer(Map<String, Object> more) {
        Map<String, Object> properties = new HashMap<>(more);
        properties.put("bootstrap.servers", BROKER.plain);
        return new KafkaProducer<>(properties, new StringSerializer(), new StringSerializer());
    }

    static <T> T done(KafkaFuture<T> result) {
        return Futures.await(result.toCompletionStage().toCompletableFuture());
    }

    static List<String> numbers(int from, int to) {
        return IntStream.range(from, to).mapToObj(String::valueOf).toList();
    }

    TestTopic create(int partitions) {
        return create(partitions, Map.of());
    }

    TestTopic create(int partitions, Map<String, String> settings) {
        done(ADMIN.createTopics(List.of(new NewTopic(name, partitions, (short) 1).configs(settings)))
                .all());
        return this;
    }

    void recreate() {
        done(ADMIN.deleteTopics(List.of(name)).all());
        create(1);
    }

    TopicPartition partition(int number) {
        return new TopicPartition(name, number);
    }

    /** Returns once the broker has them. */
    TestTopic write(int partition, List<String> values) {
        return write(values.stream()
                .map(value -> new ProducerRecord<String, String>(name, partition, null, value))
                .toList());
    }

    TestTopic write(List<ProducerRecord<String, String>> records) {
        var results = records.stream().map(PRODUCER::send).toList();
        assertThat(results)
                .allSatisfy(result -> assertThat(result.get().hasOffset()).isTrue());
        return this;
    }

    /** All that it holds, a partition after another. */
    List<ConsumerRecord<String, String>> records() {
        try (var consumer = new KafkaConsumer<>(
                Map.<String, Object>of("bootstrap.servers", BROKER.plain, "fetch.max.wait.ms", 10),
                new StringDeserializer(),
                new StringDeserializer())) {
            List<ConsumerRecord<String, String>> records = new ArrayList<>();
            for (int number = 0; number < consumer.partitionsFor(name).size(); number++) {
                List<TopicPartition> one = List.of(partition(number));
                consumer.assign(one);
                consumer.seekToBeginning(one);
                long end = consumer.endOffsets(one).get(one.getFirst());
                while (consumer.position(one.getFirst()) < end) {
                    consumer.poll(Duration.ofMillis(100)).forEach(records::add);
                }
            }
            return records;
        }
    }

    List<String> values() {
        return records().stream().map(ConsumerRecord::value).toList();
    }

    OffsetAndMetadata committed(int partition) {
        return done(ADMIN.listConsumerGroupOffsets(name).partitionsToOffsetAndMetadata())
                .get(partition(partition));
    }

    void awaitCommitted(int partition, long offset) {
        Waiting.until(() -> {
            OffsetAndMetadata now = committed(partition);
            return now != null && now.offset() == offset;
        });
    }

    /** As kafka-consumer-groups does with --reset-offsets, which gives no metadata. */
    void rewind(long offset) {
        commit(new OffsetAndMetadata(offset));
    }

    /** Leaves the group as a crash would that came before the last commits. */
    void loseCommitsAfter(long offset) {
        commit(new OffsetAndMetadata(offset, committed(0).metadata()));
    }

    void commit(OffsetAndMetadata offset) {
        done(ADMIN.alterConsumerGroupOffsets(name, Map.of(partition(0), offset)).all());
    }

    Collection<MemberDescription> members() {
        return done(ADMIN.describeConsumerGroups(List.of(name)).all()).get(name).members();
    }
}
