package dev.sluice.internal.kafka;

import static dev.sluice.internal.kafka.TestTopic.ADMIN;
import static dev.sluice.internal.kafka.TestTopic.done;
import static dev.sluice.internal.kafka.TestTopic.numbers;
import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.internal.connector.SourceRecord;
import dev.sluice.testing.Waiting;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.kafka.clients.admin.RecordsToDelete;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;

@Execution(ExecutionMode.CONCURRENT)
class KafkaSourceTest {
    private final TestTopic topic = new TestTopic();
    private final TestNode node = new TestNode();

    @Test
    void commitsOnlyWhatIsFinishedAndKeepsItsPlaceInTheGroupWhilePaused() {
        topic.create(1).write(0, numbers(0, 10));
        node.holding = true;
        try (var _ = node.source(topic, ", sessionTimeout: 2s")) {
            node.awaitValues(10);
            assertThat(topic.committed(0).offset()).isZero();
            node.release(4);
            topic.awaitCommitted(0, 4);

            node.room = false;
            awaitTurns(2);
            var members = topic.members();
            topic.write(0, numbers(10, 30));
            Waiting.until(() -> node.lag == 26);
            // Each takes a tenth of a second, so this is longer than the session.
            awaitTurns(22);
            assertThat(node.records).hasSize(10);
            assertThat(topic.members()).hasSize(1).isEqualTo(members);

            node.release(6);
            node.holding = false;
            node.room = true;
            assertThat(node.awaitValues(30)).isEqualTo(numbers(0, 30));
        }
        assertThat(topic.committed(0).offset()).isEqualTo(30);
        assertThat(topic.members()).isEmpty();
    }

    private void awaitTurns(int turns) {
        int before = node.timesAskedForRoom.get();
        Waiting.until(() -> node.timesAskedForRoom.get() >= before + 2 * turns);
    }

    @Test
    void nodesShareThePartitionsAndTakeEachRecordOnceAndInOrder() {
        topic.create(4);
        TestNode other = new TestNode("two", node.positions);
        int[] written = {0};
        Runnable writeMore = () -> {
            for (int partition = 0; partition < 4; partition++) {
                topic.write(partition, numbers(written[0], written[0] + 5));
            }
            written[0] += 5;
        };
        try (var _ = node.source(topic, "")) {
            writeMore.run();
            node.awaitValues(20);
            try (var _ = other.source(topic, "")) {
                while (other.records.stream().map(SourceRecord::lane).distinct().count() < 2) {
                    writeMore.run();
                }
            }
            writeMore.run();
            Waiting.until(() -> node.records.size() + other.records.size() >= 4 * written[0]);
        }
        Map<String, List<Long>> offsets = new HashMap<>();
        for (TestNode each : List.of(node, other)) {
            var lanes = each.records.stream()
                    .collect(Collectors.groupingBy(
                            SourceRecord::lane, Collectors.mapping(SourceRecord::position, Collectors.toList())));
            lanes.forEach((lane, positions) -> {
                assertThat(positions).isSorted();
                offsets.computeIfAbsent(lane, _ -> new ArrayList<>()).addAll(positions);
            });
        }
        assertThat(offsets.values())
                .hasSize(4)
                .allSatisfy(all -> assertThat(all).hasSize(written[0]).doesNotHaveDuplicates());
    }

    @Test
    void twoNodesWithOneIdentityBothEndUpInTheGroup() {
        topic.create(2);
        try (var _ = node.source(topic, "")) {
            node.awaitState("connected");
            try (var _ = new TestNode().source(topic, "")) {
                Waiting.until(() -> topic.members().stream()
                                .filter(member ->
                                        member.assignment().topicPartitions().size() == 1)
                                .count()
                        == 2);
                assertThat(topic.members())
                        .filteredOn(member -> member.groupInstanceId().isPresent())
                        .hasSize(1);
            }
        }
    }

    @Test
    void startsAtATimeOrAtTheEndOnlyTheFirstTime() {
        long now = System.currentTimeMillis();
        topic.create(1)
                .write(IntStream.range(0, 3)
                        .mapToObj(n -> new ProducerRecord<String, String>(topic.name, 0, now + n, null, "" + n))
                        .toList());
        String entries = "url: '%s', topic: %s, group: %2$s-timed, start: '%s'"
                .formatted(TestTopic.URL, topic.name, Instant.ofEpochMilli(now + 1));
        try (var _ = node.source(entries)) {
            assertThat(node.awaitValues(2)).containsExactly("1", "2");
        }

        TestNode late = new TestNode();
        try (var _ = late.source(topic, ", start: latest")) {
            late.awaitState("connected");
        }
        topic.write(0, List.of("while it was away"));
        try (var _ = late.source(topic, ", start: latest")) {
            assertThat(late.awaitValues(1)).containsExactly("while it was away");
        }
    }

    @Test
    void readsTheWholeOfATopicThatIsMadeAgainWhileItRuns() {
        topic.create(1);
        try (var _ = node.source(topic, ", start: latest")) {
            node.awaitState("connected");
            topic.write(0, numbers(0, 3)).awaitCommitted(0, 3);
            // Paused, it next sees a topic in which its old offset is valid.
            node.room = false;
            awaitTurns(2);
            topic.recreate();
            topic.write(0, numbers(3, 10));
            node.room = true;
            Waiting.until(() -> node.values().contains("9"));
            assertThat(node.values()).isEqualTo(numbers(0, 10));
            assertThat(node.positions.values()).containsExactlyInAnyOrder(2L, 6L);
        }
    }

    @Test
    void ignoresAnOffsetThatWasCommittedForAnEarlierTopicOfTheName() {
        topic.create(1).write(0, numbers(0, 3));
        try (var _ = node.source(topic, "")) {
            node.awaitValues(3);
        }
        OffsetAndMetadata old = topic.committed(0);
        topic.recreate();
        topic.write(0, numbers(3, 10)).commit(old);
        try (var _ = node.source(topic, "")) {
            Waiting.until(() -> node.values().contains("9"));
            assertThat(node.values()).isEqualTo(numbers(0, 10));
        }
    }

    @Test
    void goesOnPastWhatRetentionTookAndBackOverATruncatedLog() {
        topic.create(1).write(0, numbers(0, 10)).rewind(2);
        done(ADMIN.deleteRecords(Map.of(topic.partition(0), RecordsToDelete.beforeOffset(6)))
                .all());
        try (var _ = node.source(topic, "")) {
            assertThat(node.awaitValues(4)).isEqualTo(numbers(6, 10));
        }
        // To a source, a log that has lost its end looks like this.
        node.positions.replaceAll((_, _) -> 19L);
        node.records.clear();
        topic.loseCommitsAfter(20);
        try (var _ = node.source(topic, "")) {
            assertThat(node.awaitValues(4)).isEqualTo(numbers(6, 10));
        }
    }

    @Test
    void skipsAbortedTransactionsAndCommitsPastTheirMarkers() {
        topic.create(1);
        try (var producer = TestTopic.producer(Map.of("transactional.id", topic.name))) {
            producer.initTransactions();
            producer.beginTransaction();
            var _ = producer.send(new ProducerRecord<>(topic.name, "kept"));
            producer.commitTransaction();
            producer.beginTransaction();
            var _ = producer.send(new ProducerRecord<>(topic.name, "aborted"));
            producer.flush();
            producer.abortTransaction();
        }
        try (var _ = node.source(topic, "")) {
            topic.awaitCommitted(0, 4);
            assertThat(node.values()).containsExactly("kept");
        }
    }

    @Test
    void waitsForItsTopicAndForTheStore() {
        node.storeAway = true;
        try (var _ = node.source(topic, ", start: latest")) {
            node.awaitState("error: the topic '" + topic.name + "' does not exist");
            topic.create(1).write(0, List.of("first"));
            node.awaitState("error: the store failed: it is away");
            assertThat(node.records).isEmpty();
            node.storeAway = false;
            assertThat(node.awaitValues(1)).containsExactly("first");
            node.awaitState("connected");
        }
    }
}
