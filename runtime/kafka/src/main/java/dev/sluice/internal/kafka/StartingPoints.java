package dev.sluice.internal.kafka;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.internal.connector.ConnectorContext;
import dev.sluice.internal.connector.Intake;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.TopicDescription;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.clients.consumer.OffsetAndTimestamp;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.Uuid;
import org.apache.kafka.common.errors.UnknownTopicOrPartitionException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Settles where each newly assigned partition is read from.
 *
 * <p>There are two records of that. The store's position is committed with each message, and the group's offset follows a
 * moment later. So after a crash the store is ahead, and is right. It is also ahead after an operator has rewound the group,
 * and then the group is right. To tell these apart, every commit carries a <em>mark</em> in its metadata, which names the
 * topic's id and the store. An offset with another mark, or none, was set by someone else, and wins.
 *
 * <p>The topic's id is in the lane too, so a topic that is deleted and made again has no position, whatever its name.
 */
final class StartingPoints {
    /**
     * The broker had no record at {@code offset}.
     *
     * @param divergence where its log parts from the one that was read, if it could tell
     */
    record OutOfRange(String topicId, long offset, @Nullable OffsetAndMetadata divergence) {}

    private record Range(long beginning, long end) {}

    /** A topic as it was when this source first looked. What has come since is read whole, whatever {@code start} says. */
    private record FirstSight(String topicId, int partitions) {}

    private static final Logger LOG = LoggerFactory.getLogger(StartingPoints.class);
    private static final String MARK = "sluice ";

    private final KafkaSourceSettings settings;
    private final Intake intake;
    private final String store;
    private final Map<String, FirstSight> firstSights = new ConcurrentHashMap<>();

    StartingPoints(KafkaSourceSettings settings, ConnectorContext context, Intake intake) {
        this.settings = settings;
        this.intake = intake;
        store = settings.stores() ? context.installation() : "-";
    }

    /** Any thread may call it. Null if there is no such topic. */
    @Nullable
    TopicDescription describe(Admin admin, String topic) {
        try {
            TopicDescription found = Objects.requireNonNull(
                    KafkaErrors.await(admin.describeTopics(List.of(topic)).allTopicNames(), "the cluster")
                            .get(topic));
            firstSights.putIfAbsent(
                    topic, new FirstSight(idOf(found), found.partitions().size()));
            return found;
        } catch (UnknownTopicOrPartitionException e) {
            firstSights.putIfAbsent(topic, new FirstSight("", 0));
            return null;
        }
    }

    /** Before Kafka 2.8 it is the same for all topics. */
    static String idOf(TopicDescription topic) {
        return Objects.requireNonNullElse(topic.topicId(), Uuid.ZERO_UUID).toString();
    }

    /**
     * Settles partitions of one topic, and moves the consumer there. If it fails midway it can be called again, since no
     * record is read until the store and the group agree.
     */
    Map<TopicPartition, AssignedPartition> settle(
            KafkaConsumer<?, ?> consumer,
            String topicId,
            Set<TopicPartition> partitions,
            Map<TopicPartition, OutOfRange> misses) {
        Map<TopicPartition, OffsetAndMetadata> committed = consumer.committed(partitions, KafkaErrors.PATIENCE);
        Map<TopicPartition, Long> beginnings = consumer.beginningOffsets(partitions, KafkaErrors.PATIENCE);
        Map<TopicPartition, Long> ends = consumer.endOffsets(partitions, KafkaErrors.PATIENCE);
        Map<TopicPartition, OffsetAndMetadata> starts = new HashMap<>();
        for (TopicPartition partition : partitions) {
            Range range = new Range(
                    Objects.requireNonNull(beginnings.get(partition)), Objects.requireNonNull(ends.get(partition)));
            KafkaErrors.await(intake.revoke(lane(partition, topicId)), "the store");
            OutOfRange miss = misses.get(partition);
            OffsetAndMetadata start = miss != null && miss.topicId().equals(topicId)
                    ? recover(partition, range, miss)
                    : resume(partition, topicId, range, committed.get(partition))
                            .orElseGet(() -> new OffsetAndMetadata(first(consumer, partition, topicId, range)));
            starts.put(partition, new OffsetAndMetadata(start.offset(), start.leaderEpoch(), mark(topicId)));
        }
        consumer.commitSync(starts, KafkaErrors.PATIENCE);
        Map<TopicPartition, AssignedPartition> settled = new HashMap<>();
        starts.forEach((partition, start) -> {
            consumer.seek(partition, start);
            settled.put(partition, new AssignedPartition(topicId, lane(partition, topicId), start));
        });
        return settled;
    }

    /** Empty if the partition has never been read. */
    private Optional<OffsetAndMetadata> resume(
            TopicPartition partition, String topicId, Range range, @Nullable OffsetAndMetadata committed) {
        String lane = lane(partition, topicId);
        long afterStored = KafkaErrors.await(intake.position(lane), "the store").orElse(-1) + 1;
        OffsetAndMetadata group = committed;
        if (group != null
                && group.metadata().startsWith(MARK)
                && !group.metadata().startsWith(MARK + topicId)) {
            // It was committed for an earlier topic of this name, after Kafka had removed that one's offsets.
            group = new OffsetAndMetadata(range.beginning());
        } else if (group != null && !group.metadata().equals(mark(topicId))) {
            if (group.offset() < afterStored) {
                LOG.info(
                        "Source {}: the group was moved back to offset {} of {}, so records from there on are stored again",
                        settings.name(),
                        group.offset(),
                        partition);
                forget(lane);
            }
            return Optional.of(group);
        }
        if (afterStored > range.end()) {
            LOG.warn(
                    "Source {}: {} ends at offset {}, but was stored up to {}. Its log has been truncated",
                    settings.name(),
                    partition,
                    range.end(),
                    afterStored);
            forget(lane);
            return Optional.of(group == null ? new OffsetAndMetadata(range.beginning()) : group);
        }
        return afterStored > (group == null ? 0 : group.offset())
                ? Optional.of(new OffsetAndMetadata(afterStored))
                : Optional.ofNullable(group);
    }

    private OffsetAndMetadata recover(TopicPartition partition, Range range, OutOfRange miss) {
        if (miss.offset() < range.beginning()) {
            LOG.warn(
                    "Source {}: Kafka removed offsets {} to {} of {} before they were read",
                    settings.name(),
                    miss.offset(),
                    range.beginning() - 1,
                    partition);
            return new OffsetAndMetadata(range.beginning());
        }
        // If it is not known where the new records begin, reading some twice is better than missing any.
        OffsetAndMetadata from =
                Objects.requireNonNullElse(miss.divergence(), new OffsetAndMetadata(range.beginning()));
        LOG.warn(
                "Source {}: {} has been truncated to before offset {}, and is read again from {}",
                settings.name(),
                partition,
                miss.offset(),
                from.offset());
        forget(lane(partition, miss.topicId()));
        return from;
    }

    private long first(KafkaConsumer<?, ?> consumer, TopicPartition partition, String topicId, Range range) {
        FirstSight sight = Objects.requireNonNull(firstSights.get(partition.topic()));
        if (settings.start().equals(KafkaSourceSettings.EARLIEST)) {
            return range.beginning();
        }
        if (settings.start().equals(KafkaSourceSettings.LATEST)) {
            boolean isNew = !sight.topicId().equals(topicId) || partition.partition() >= sight.partitions();
            return isNew ? range.beginning() : range.end();
        }
        OffsetAndTimestamp found = consumer.offsetsForTimes(
                        Map.of(partition, settings.start().toEpochMilli()), KafkaErrors.PATIENCE)
                .get(partition);
        return found == null ? range.end() : found.offset();
    }

    private void forget(String lane) {
        KafkaErrors.await(intake.forget(lane), "the store");
    }

    private String mark(String topicId) {
        return MARK + topicId + " " + store;
    }

    /** A group's name may be of any length and hold any character, so it goes in as a digest. */
    private String lane(TopicPartition partition, String topicId) {
        return partition + "/" + topicId + "/"
                + UUID.nameUUIDFromBytes(settings.group().getBytes(UTF_8));
    }
}
