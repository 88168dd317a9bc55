package dev.sluice.internal.kafka;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.internal.concurrent.Threads;
import dev.sluice.internal.connector.ConnectorContext;
import dev.sluice.internal.connector.SendResult;
import dev.sluice.internal.connector.SinkClient;
import dev.sluice.internal.connector.SinkRecord;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.atomic.AtomicReferenceArray;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.InvalidRecordException;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.errors.InvalidTopicException;
import org.apache.kafka.common.errors.RecordBatchTooLargeException;
import org.apache.kafka.common.errors.RecordTooLargeException;
import org.apache.kafka.common.header.Header;
import org.apache.kafka.common.header.internals.RecordHeader;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.jspecify.annotations.Nullable;

/**
 * A running sink. Its thread hands a batch to an idempotent producer, and waits for all replicas to have it.
 *
 * <p>The producer retries by itself, in order and without duplicates. When it gives a record up it would still send those
 * behind it, so it is then closed at once, and the next attempt makes another.
 */
final class KafkaSink implements SinkClient {
    private static final int MAX_BATCH = 5000;
    private static final Duration WAIT_FOR_CLUSTER = Duration.ofSeconds(10);

    private final KafkaSinkSettings settings;
    private final ClusterWatch watch;
    private final Threads threads = new Threads("kafka-sink");
    private final ExecutorService sender = Executors.newSingleThreadExecutor(threads);

    // Guarded by this.
    private @Nullable KafkaProducer<byte[], byte[]> producer;
    private boolean closed;

    KafkaSink(KafkaSinkSettings settings, ConnectorContext context) {
        this.settings = settings;
        watch = new ClusterWatch(settings.connection(), context, _ -> true);
    }

    KafkaSink start() {
        watch.start();
        return this;
    }

    @Override
    public int maxBatch() {
        return MAX_BATCH;
    }

    @Override
    public CompletableFuture<List<SendResult>> send(List<SinkRecord> batch) {
        return CompletableFuture.supplyAsync(() -> deliver(batch), sender);
    }

    private List<SendResult> deliver(List<SinkRecord> batch) {
        if (!watch.awaitCluster(WAIT_FOR_CLUSTER)) {
            return List.of(new SendResult.Retry(watch.problem()));
        }
        Delivery delivery = new Delivery(batch);
        // A broker that refuses one record fails those that travelled with it, which would meet it again in a retry.
        do {
            delivery.attempt();
        } while (delivery.failure.get() != null && delivery.refusedAny);
        return delivery.results();
    }

    /** One batch. The producer's thread writes its results and flags, and the sink's reads them after a flush. */
    private final class Delivery {
        private final List<SinkRecord> batch;
        private final AtomicReferenceArray<SendResult> results;
        private final AtomicReference<@Nullable String> failure = new AtomicReference<>();
        private final Map<String, Integer> partitionCounts = new HashMap<>();
        private volatile boolean refusedAny;

        Delivery(List<SinkRecord> batch) {
            this.batch = batch;
            results = new AtomicReferenceArray<>(batch.size());
        }

        /** Sends the records that have no result yet. */
        void attempt() {
            failure.set(null);
            refusedAny = false;
            KafkaProducer<byte[], byte[]> current = producer();
            try {
                for (int i = 0; i < batch.size() && failure.get() == null; i++) {
                    if (results.get(i) == null) {
                        send(current, i);
                    }
                }
            } catch (KafkaException | IllegalStateException e) {
                failure.compareAndSet(null, KafkaErrors.describe(e));
            }
            current.flush();
            if (failure.get() != null) {
                discardProducer();
            }
        }

        private void send(KafkaProducer<byte[], byte[]> current, int index) {
            SinkRecord record = batch.get(index);
            if (!partitionCounts.containsKey(record.topic()) && !KafkaTopics.isValid(record.topic())) {
                results.set(
                        index,
                        new SendResult.Refused(
                                "'" + record.topic() + "' cannot be a topic, whose name is " + KafkaTopics.RULE));
                return;
            }
            // This waits for the topic's metadata, so that a topic that is missing fails nothing before it.
            int partitions = partitionCounts.computeIfAbsent(
                    record.topic(), topic -> current.partitionsFor(topic).size());
            // Left to the producer, records with no key would be spread out, and lose their order.
            Integer partition =
                    record.key() == null ? Math.floorMod(record.channel().hashCode(), partitions) : null;
            List<Header> headers = new ArrayList<>(record.headers().size());
            record.headers().forEach((name, value) -> headers.add(new RecordHeader(name, value.getBytes(UTF_8))));
            var _ = current.send(
                    new ProducerRecord<>(record.topic(), partition, record.key(), record.payload(), headers),
                    (_, error) -> {
                        if (error == null) {
                            results.set(index, SendResult.SENT);
                        } else if (isRefusal(error)) {
                            results.set(index, new SendResult.Refused(KafkaErrors.describe(error)));
                            refusedAny = true;
                        } else if (failure.compareAndSet(null, KafkaErrors.describe(error))) {
                            current.close(Duration.ZERO);
                        }
                    });
        }

        List<SendResult> results() {
            List<SendResult> list = new ArrayList<>(batch.size());
            for (int i = 0; i < batch.size(); i++) {
                SendResult result = results.get(i);
                if (result == null) {
                    list.add(
                            new SendResult.Retry(Objects.requireNonNullElse(failure.get(), "the producer was closed")));
                    break;
                }
                list.add(result);
            }
            return list;
        }
    }

    private static boolean isRefusal(Exception error) {
        return error instanceof RecordTooLargeException
                || error instanceof RecordBatchTooLargeException
                || error instanceof InvalidRecordException
                || error instanceof InvalidTopicException;
    }

    private synchronized KafkaProducer<byte[], byte[]> producer() {
        if (closed) {
            throw new IllegalStateException("the sink is closed");
        }
        if (producer == null) {
            Map<String, Object> properties = settings.connection().properties();
            properties.put("acks", "all");
            properties.put("enable.idempotence", true);
            properties.put("compression.type", settings.compression());
            // Every batch ends with a flush, so this only keeps its first records from leaving alone.
            properties.put("linger.ms", 100);
            properties.put("batch.size", 128 << 10);
            properties.put("buffer.memory", 16 << 20);
            // More than any message, so that the topic's own limit decides.
            properties.put("max.request.size", 4 << 20);
            properties.put("send.buffer.bytes", -1);
            properties.put("max.block.ms", 5_000);
            properties.put("request.timeout.ms", 15_000);
            properties.put("delivery.timeout.ms", 40_000);
            producer = new KafkaProducer<>(properties, new ByteArraySerializer(), new ByteArraySerializer());
        }
        return producer;
    }

    private synchronized void discardProducer() {
        if (producer != null) {
            producer.close(Duration.ZERO);
            producer = null;
        }
    }

    @Override
    public void close() {
        synchronized (this) {
            closed = true;
        }
        discardProducer();
        watch.close();
        sender.shutdown();
        threads.awaitEnd();
    }
}
