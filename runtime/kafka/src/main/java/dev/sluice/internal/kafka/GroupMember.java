package dev.sluice.internal.kafka;

import dev.sluice.internal.connector.ConnectorContext;
import dev.sluice.internal.connector.Intake;
import java.time.Duration;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.ListOffsetsOptions;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.clients.admin.TopicDescription;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.CommitFailedException;
import org.apache.kafka.clients.consumer.ConsumerRebalanceListener;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.CooperativeStickyAssignor;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.consumer.LogTruncationException;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.clients.consumer.OffsetOutOfRangeException;
import org.apache.kafka.common.ClusterResource;
import org.apache.kafka.common.ClusterResourceListener;
import org.apache.kafka.common.IsolationLevel;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.AuthorizationException;
import org.apache.kafka.common.errors.RebalanceInProgressException;
import org.apache.kafka.common.errors.RetriableException;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * One consumer, for as long as it is in its group. All but {@link #report} and {@link #hasJoined} runs on the source's thread.
 *
 * <p>A partition is paused from its assignment until {@link StartingPoints} has settled it. All are paused while the intake
 * has no room. Polling goes on meanwhile, so the member keeps its place for however long Sluice is busy.
 */
final class GroupMember implements ConsumerRebalanceListener, AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(GroupMember.class);
    private static final Duration TURN = Duration.ofMillis(100);
    private static final long COMMIT_EVERY_NANOS = Duration.ofMillis(200).toNanos();
    private static final long SETTLE_EVERY_NANOS = Duration.ofMillis(200).toNanos();

    /** How long a partition's records get to finish before it is handed over. The next owner repeats what does not. */
    private static final Duration HANDOVER = Duration.ofSeconds(3);

    /** The client tells deserializers of each change in its metadata, and nobody else. */
    private final class ListeningDeserializer extends ByteArrayDeserializer implements ClusterResourceListener {
        @Override
        public void onUpdate(ClusterResource cluster) {
            metadataChanged.set(true);
        }
    }

    private final KafkaSourceSettings settings;
    private final boolean isStatic;
    private final Intake intake;
    private final ClusterWatch watch;
    private final StartingPoints startingPoints;
    private final KafkaConsumer<byte[], byte[]> consumer;

    private final Map<TopicPartition, AssignedPartition> reading = new ConcurrentHashMap<>();
    private final Set<TopicPartition> unsettled = ConcurrentHashMap.newKeySet();
    private final Map<TopicPartition, StartingPoints.OutOfRange> misses = new HashMap<>();
    private final AtomicBoolean metadataChanged = new AtomicBoolean();
    private final AtomicBoolean topicReplaced = new AtomicBoolean();
    private volatile boolean joined;
    private volatile @Nullable String obstacle;
    private volatile @Nullable String commitRefusal;

    private @Nullable CompletableFuture<Void> room;
    private boolean committing;
    private long lastCommit = System.nanoTime();
    private long nextSettling = System.nanoTime();

    /** With an {@code instanceId}, a node that restarts after a crash gets its partitions back at once. */
    GroupMember(
            KafkaSourceSettings settings,
            @Nullable String instanceId,
            Intake intake,
            ClusterWatch watch,
            StartingPoints startingPoints) {
        this.settings = settings;
        this.intake = intake;
        this.watch = watch;
        this.startingPoints = startingPoints;
        isStatic = instanceId != null;
        int session = (int) settings.sessionTimeout().toMillis();
        Map<String, Object> properties = settings.connection().properties();
        properties.put("group.id", settings.group());
        if (instanceId != null) {
            properties.put("group.instance.id", instanceId);
        }
        properties.put("session.timeout.ms", session);
        properties.put("heartbeat.interval.ms", Math.min(1000, session / 4));
        properties.put("partition.assignment.strategy", CooperativeStickyAssignor.class.getName());
        properties.put("enable.auto.commit", false);
        // Otherwise the client would skip or repeat records without a word.
        properties.put("auto.offset.reset", "none");
        properties.put("isolation.level", "read_committed");
        // A fetch is kept until its last record is taken, and a large one outlives young collections.
        properties.put("fetch.max.bytes", 1 << 20);
        properties.put("receive.buffer.bytes", -1);
        consumer = new KafkaConsumer<>(properties, new ByteArrayDeserializer(), new ListeningDeserializer());
    }

    void run(BooleanSupplier closed) {
        consumer.subscribe(settings.topics(), this);
        while (!closed.getAsBoolean()) {
            settle();
            boolean hasRoom = awaitRoom();
            if (hasRoom) {
                consumer.resume(reading.keySet());
            } else {
                consumer.pause(reading.keySet());
            }
            try {
                take(consumer.poll(hasRoom ? TURN : Duration.ZERO));
            } catch (OffsetOutOfRangeException e) {
                outOfRange(e);
            }
            commit();
        }
    }

    private boolean awaitRoom() {
        if (!intake.hasRoom()) {
            if (room == null || room.isDone()) {
                room = intake.whenRoom();
            }
            KafkaErrors.waitFor(room, TURN);
        }
        return intake.hasRoom();
    }

    private void settle() {
        if (unsettled.isEmpty()) {
            obstacle = null;
            return;
        }
        if (System.nanoTime() - nextSettling < 0) {
            return;
        }
        String problem = null;
        for (String topic : topicsOf(unsettled)) {
            try {
                settle(topic);
            } catch (RebalanceInProgressException | CommitFailedException e) {
                // The next polls complete the rebalance.
            } catch (RetriableException e) {
                problem = KafkaErrors.describe(e);
            }
        }
        obstacle = problem;
        nextSettling = System.nanoTime() + (unsettled.isEmpty() ? 0 : SETTLE_EVERY_NANOS);
        if (unsettled.isEmpty()) {
            watch.lookNow();
        }
    }

    private void settle(String topic) {
        TopicDescription description = startingPoints.describe(watch.admin(), topic);
        if (description == null) {
            throw KafkaSource.noSuchTopic(topic);
        }
        // One that has no leader must not hold up the rest.
        Set<TopicPartition> ready = description.partitions().stream()
                .filter(each -> each.leader() != null && !each.leader().isEmpty())
                .map(each -> new TopicPartition(topic, each.partition()))
                .filter(unsettled::contains)
                .collect(Collectors.toSet());
        if (ready.isEmpty()) {
            throw new KafkaErrors.NotYet("a partition of '" + topic + "' has no leader");
        }
        reading.putAll(startingPoints.settle(consumer, StartingPoints.idOf(description), ready, misses));
        unsettled.removeAll(ready);
        misses.keySet().removeAll(ready);
    }

    private static Set<String> topicsOf(Set<TopicPartition> partitions) {
        return partitions.stream().map(TopicPartition::topic).collect(Collectors.toSet());
    }

    /**
     * The client goes on at its old offset in a topic that was deleted and made again. It fetches by the topic's id, so it
     * cannot have such records before its metadata has changed, and that is the time to look.
     */
    private void take(ConsumerRecords<byte[], byte[]> records) {
        Map<TopicPartition, OffsetAndMetadata> after = records.nextOffsets();
        if (topicReplaced.getAndSet(false) || (!after.isEmpty() && metadataChanged.getAndSet(false))) {
            try {
                dropReplacedTopics();
            } catch (RetriableException e) {
                metadataChanged.set(true);
                after.keySet().forEach(this::putBack);
                return;
            }
        }
        after.forEach((partition, next) -> {
            AssignedPartition assigned = reading.get(partition);
            if (assigned != null) {
                assigned.offer(records.records(partition), next, intake);
            }
        });
    }

    private void putBack(TopicPartition partition) {
        AssignedPartition assigned = reading.get(partition);
        if (assigned != null) {
            consumer.seek(partition, assigned.fetched());
        }
    }

    private void dropReplacedTopics() {
        for (String topic : topicsOf(reading.keySet())) {
            TopicDescription description = startingPoints.describe(watch.admin(), topic);
            List<TopicPartition> stale = stale(topic, description == null ? "" : StartingPoints.idOf(description));
            if (!stale.isEmpty()) {
                LOG.warn(
                        "Source {}: the topic {} was deleted. A new one of that name is read as a new topic",
                        settings.name(),
                        topic);
                stale.forEach(this::unsettle);
            }
        }
    }

    private List<TopicPartition> stale(String topic, String id) {
        return reading.entrySet().stream()
                .filter(each -> each.getKey().topic().equals(topic)
                        && !each.getValue().topicId().equals(id))
                .map(Map.Entry::getKey)
                .toList();
    }

    private void outOfRange(OffsetOutOfRangeException failure) {
        Map<TopicPartition, OffsetAndMetadata> divergences =
                failure instanceof LogTruncationException truncation ? truncation.divergentOffsets() : Map.of();
        Map<TopicPartition, Long> offsets = failure.offsetOutOfRangePartitions();
        for (TopicPartition partition : offsets.keySet()) {
            AssignedPartition assigned = reading.get(partition);
            if (assigned != null) {
                // Records that are under way may now be nowhere else, so they must finish.
                if (!assigned.isIdle()) {
                    KafkaErrors.waitFor(assigned.whenIdle(), TURN);
                    consumer.seek(partition, assigned.fetched());
                    continue;
                }
                misses.put(
                        partition,
                        new StartingPoints.OutOfRange(
                                assigned.topicId(), assigned.fetched().offset(), divergences.get(partition)));
            }
            unsettle(partition);
        }
    }

    private void unsettle(TopicPartition partition) {
        unsettled.add(partition);
        reading.remove(partition);
        consumer.pause(List.of(partition));
        // A poll fails if any partition lacks a position, even a paused one.
        consumer.seek(partition, 0);
    }

    /** A commit that fails needs no retry, since the next one includes it. */
    private void commit() {
        reading.values().forEach(AssignedPartition::advance);
        if (committing || System.nanoTime() - lastCommit < COMMIT_EVERY_NANOS) {
            return;
        }
        Map<TopicPartition, AssignedPartition> partitions = Map.copyOf(reading);
        Map<TopicPartition, OffsetAndMetadata> offsets = uncommitted(partitions);
        lastCommit = System.nanoTime();
        if (offsets.isEmpty()) {
            return;
        }
        committing = true;
        consumer.commitAsync(offsets, (_, failure) -> {
            committing = false;
            if (failure == null) {
                offsets.forEach((partition, offset) ->
                        Objects.requireNonNull(partitions.get(partition)).committed(offset.offset()));
            }
            commitRefusal = failure instanceof AuthorizationException ? KafkaErrors.describe(failure) : null;
        });
    }

    private static Map<TopicPartition, OffsetAndMetadata> uncommitted(
            Map<TopicPartition, AssignedPartition> partitions) {
        Map<TopicPartition, OffsetAndMetadata> offsets = new HashMap<>();
        partitions.forEach(
                (partition, assigned) -> assigned.uncommitted().ifPresent(offset -> offsets.put(partition, offset)));
        return offsets;
    }

    @Override
    public void onPartitionsAssigned(Collection<TopicPartition> partitions) {
        partitions.forEach(this::unsettle);
        if (!joined && isStatic) {
            // After a crash it is handed its old share, which lacks any partition that has been added since.
            consumer.enforceRebalance("it has started");
        }
        joined = true;
        watch.lookNow();
    }

    @Override
    public void onPartitionsRevoked(Collection<TopicPartition> partitions) {
        Map<TopicPartition, AssignedPartition> leaving = remove(partitions);
        KafkaErrors.waitFor(all(leaving, AssignedPartition::whenIdle), HANDOVER);
        KafkaErrors.waitFor(all(leaving, each -> intake.revoke(each.lane())), HANDOVER);
        Map<TopicPartition, OffsetAndMetadata> offsets = uncommitted(leaving);
        try {
            if (!offsets.isEmpty()) {
                consumer.commitSync(offsets, HANDOVER);
            }
        } catch (KafkaException e) {
            LOG.warn(
                    "Source {} could not commit {}, so their last records will be read again: {}",
                    settings.name(),
                    offsets.keySet(),
                    KafkaErrors.describe(e));
        }
    }

    /** Another member may be reading them already. */
    @Override
    public void onPartitionsLost(Collection<TopicPartition> partitions) {
        var _ = all(remove(partitions), each -> intake.revoke(each.lane()));
    }

    private Map<TopicPartition, AssignedPartition> remove(Collection<TopicPartition> partitions) {
        Map<TopicPartition, AssignedPartition> removed = new HashMap<>();
        for (TopicPartition partition : partitions) {
            unsettled.remove(partition);
            misses.remove(partition);
            AssignedPartition assigned = reading.remove(partition);
            if (assigned != null) {
                removed.put(partition, assigned);
            }
        }
        return removed;
    }

    private static CompletableFuture<Void> all(
            Map<TopicPartition, AssignedPartition> partitions,
            Function<AssignedPartition, CompletableFuture<Void>> step) {
        return CompletableFuture.allOf(partitions.values().stream().map(step).toArray(CompletableFuture[]::new));
    }

    boolean hasJoined() {
        return joined;
    }

    /** For the watch's thread: reports the lag, and gives whether every partition is being read. */
    boolean report(Admin admin, List<TopicDescription> topics, ConnectorContext context) {
        if (topics.stream()
                .anyMatch(topic ->
                        !stale(topic.name(), StartingPoints.idOf(topic)).isEmpty())) {
            topicReplaced.set(true);
        }
        String problem = obstacle != null ? obstacle : commitRefusal;
        if (problem != null) {
            throw new KafkaErrors.NotYet(problem);
        }
        if (!joined || !unsettled.isEmpty()) {
            return false;
        }
        Map<TopicPartition, AssignedPartition> partitions = Map.copyOf(reading);
        Map<TopicPartition, OffsetSpec> asked = new HashMap<>();
        partitions.keySet().forEach(partition -> asked.put(partition, OffsetSpec.latest()));
        var ends = KafkaErrors.await(
                admin.listOffsets(asked, new ListOffsetsOptions(IsolationLevel.READ_COMMITTED))
                        .all(),
                "a partition's leader");
        context.lag(partitions.entrySet().stream()
                .mapToLong(each -> Math.max(
                        0,
                        Objects.requireNonNull(ends.get(each.getKey())).offset()
                                - each.getValue().next()))
                .sum());
        return true;
    }

    /** Commits, and leaves the group, which a member with an instance id does not do unless told to. */
    @Override
    public void close() {
        try {
            onPartitionsRevoked(List.copyOf(reading.keySet()));
        } finally {
            consumer.close(CloseOptions.timeout(HANDOVER)
                    .withGroupMembershipOperation(CloseOptions.GroupMembershipOperation.LEAVE_GROUP));
        }
    }
}
