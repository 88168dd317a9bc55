package dev.sluice.internal.kafka;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.internal.connector.Intake;
import dev.sluice.internal.connector.SourceRecord;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Base64;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.header.Header;

/**
 * A partition that this node reads, from when its place is settled until it is given up or must be settled anew. It knows
 * how far the group's offset may go. Only the consumer's thread uses it, but for {@link #topicId} and {@link #next}.
 */
final class AssignedPartition {
    private record UnderWay(CompletableFuture<Void> result, long offset, Optional<Integer> leaderEpoch) {}

    private final String topicId;
    private final String lane;
    private final String mark;
    private final Deque<UnderWay> underWay = new ArrayDeque<>();

    /** Where the consumer has got to, which may be past the last record: transactions leave gaps. */
    private OffsetAndMetadata fetched;

    private volatile OffsetAndMetadata acknowledged;
    private long committed;

    /** {@code start} has been committed, and its metadata is what all later commits carry. */
    AssignedPartition(String topicId, String lane, OffsetAndMetadata start) {
        this.topicId = topicId;
        this.lane = lane;
        mark = start.metadata();
        fetched = start;
        acknowledged = start;
        committed = start.offset();
    }

    String topicId() {
        return topicId;
    }

    String lane() {
        return lane;
    }

    /** The first offset that has not been acknowledged. */
    long next() {
        return acknowledged.offset();
    }

    OffsetAndMetadata fetched() {
        return fetched;
    }

    boolean isIdle() {
        advance();
        return underWay.isEmpty();
    }

    void offer(List<ConsumerRecord<byte[], byte[]>> records, OffsetAndMetadata after, Intake intake) {
        for (ConsumerRecord<byte[], byte[]> record : records) {
            underWay.add(new UnderWay(intake.accept(toSource(record)), record.offset(), record.leaderEpoch()));
        }
        fetched = new OffsetAndMetadata(after.offset(), after.leaderEpoch(), mark);
    }

    private SourceRecord toSource(ConsumerRecord<byte[], byte[]> record) {
        Map<String, String> headers = new LinkedHashMap<>();
        for (Header header : record.headers()) {
            headers.put(header.key(), header.value() == null ? "" : asText(header.value()));
        }
        Map<String, Object> details = new LinkedHashMap<>(4);
        details.put("partition", record.partition());
        details.put("offset", record.offset());
        details.put("timestamp", record.timestamp());
        return new SourceRecord(record.topic(), record.value(), record.key(), headers, details, lane, record.offset());
    }

    private static String asText(byte[] bytes) {
        String text = new String(bytes, UTF_8);
        boolean isText = text.indexOf('\uFFFD') < 0 || Arrays.equals(text.getBytes(UTF_8), bytes);
        return isText ? text : "base64:" + Base64.getEncoder().encodeToString(bytes);
    }

    /** Takes note of the records that the pipeline has finished with. It never passes one that was cancelled. */
    void advance() {
        UnderWay last = null;
        while (!underWay.isEmpty() && underWay.element().result().state() == Future.State.SUCCESS) {
            last = underWay.remove();
        }
        if (underWay.isEmpty()) {
            acknowledged = fetched;
        } else if (last != null) {
            acknowledged = new OffsetAndMetadata(last.offset() + 1, last.leaderEpoch(), mark);
        }
    }

    /** Completes when all that is under way has, in either way. */
    CompletableFuture<Void> whenIdle() {
        return underWay.isEmpty()
                ? CompletableFuture.completedFuture(null)
                : underWay.getLast().result();
    }

    /** The offset to commit, if it has moved. */
    Optional<OffsetAndMetadata> uncommitted() {
        advance();
        return next() > committed ? Optional.of(acknowledged) : Optional.empty();
    }

    void committed(long offset) {
        committed = Math.max(committed, offset);
    }
}
