package dev.sluice.internal.kafka;

import static dev.sluice.internal.kafka.TestTopic.numbers;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.sluice.Sluice;
import dev.sluice.testing.Client;
import dev.sluice.testing.Folders;
import dev.sluice.testing.Scripts;
import dev.sluice.testing.Waiting;
import java.nio.file.Path;
import java.util.List;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;

/** Kafka with the whole server: its pipeline, its functions and its store. */
@Execution(ExecutionMode.CONCURRENT)
class KafkaRoutesTest {
    private final TestTopic in = new TestTopic().create(1);
    private final TestTopic out = new TestTopic();

    @TempDir
    Path folder;

    private Sluice start(String moreOfSource) {
        Folders.project(
                folder.resolve("project"),
                """
                functions:
                  wrap: { file: wrap.js, trigger: before-publish, channel: orders }
                sources:
                  in: { url: "%s", topic: %s, group: %2$s, channel: orders%s }
                sinks:
                  out: { url: "%1$s", channel: orders, topic: %s, key: $.n }
                """.formatted(TestTopic.URL, in.name, moreOfSource, out.name),
                "wrap.js",
                "export default (r) => { if (r.message === 'drop') return r.abort(); r.message = { n: r.message }; return r.ok(); }");
        return Sluice.builder()
                .project(folder.resolve("project"))
                .backend("sqlite:" + folder.resolve("data"))
                .listen(0)
                .start();
    }

    private static JsonNode history(Sluice sluice) {
        return new Client(sluice.url().toString()).history("orders");
    }

    private static List<String> stored(Sluice sluice) {
        return history(sluice)
                .valueStream()
                .map(entry -> entry.at("/message/n").asText())
                .toList();
    }

    @Test
    void aCrashStoresNothingTwiceButARewindDoes() {
        out.create(1);
        in.write(0, numbers(0, 4));
        try (Sluice _ = start("")) {
            in.awaitCommitted(0, 4);
        }
        in.loseCommitsAfter(1);
        in.write(0, List.of("4"));
        try (Sluice sluice = start("")) {
            in.awaitCommitted(0, 5);
            assertThat(stored(sluice)).isEqualTo(numbers(0, 5));
        }
        in.rewind(3);
        try (Sluice sluice = start("")) {
            in.awaitCommitted(0, 5);
            assertThat(stored(sluice)).containsExactly("0", "1", "2", "3", "4", "3", "4");

            in.recreate();
            in.write(0, List.of("5"));
            Waiting.until(() -> out.values().contains("{\"n\":5}"));
            assertThat(stored(sluice)).hasSize(8).endsWith("5");
            assertThat(out.records().getLast().key()).isEqualTo("5");
        }
    }

    @Test
    void theMetaHasWhatKafkaKnowsAndABadRecordBlocksNothing() {
        out.create(1);
        ProducerRecord<String, String> full = new ProducerRecord<>(in.name, 0, 1_700_000_000_000L, "clé", "1");
        full.headers()
                .add("text", "né".getBytes(UTF_8))
                .add("bytes", new byte[] {-1, 0})
                .add("none", null);
        in.write(0, List.of("not JSON", "\"drop\"")).write(List.of(full));
        try (Sluice sluice = start("")) {
            in.awaitCommitted(0, 3);
            assertThat(history(sluice))
                    .singleElement()
                    .extracting(entry -> entry.get("meta"))
                    .isEqualTo(Scripts.tree("""
                    {"source": "in", "topic": "%s", "key": "clé", "headers": {"text": "né", "bytes": "base64:/wA=", "none": ""},
                     "partition": 0, "offset": 2, "timestamp": 1700000000000}""".formatted(in.name)));
        }
    }

    @Test
    void withoutTheStoreAnOffsetWaitsForTheSink() {
        in.write(0, List.of("\"drop\"")).write(0, numbers(0, 50));
        try (Sluice sluice = start(", store: false")) {
            in.awaitCommitted(0, 1);
            Client client = new Client(sluice.url().toString());
            client.getUntil("/healthz", out.name);
            assertThat(in.committed(0).offset()).isEqualTo(1);
            out.create(1);
            in.awaitCommitted(0, 51);
            assertThat(out.records()).extracting(ConsumerRecord::key).isEqualTo(numbers(0, 50));
            assertThat(history(sluice)).isEmpty();
        }
    }
}
