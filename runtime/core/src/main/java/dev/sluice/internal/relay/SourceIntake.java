package dev.sluice.internal.relay;

import static java.util.concurrent.CompletableFuture.completedFuture;

import com.fasterxml.jackson.databind.JsonNode;
import dev.sluice.api.Json;
import dev.sluice.internal.connector.Intake;
import dev.sluice.internal.connector.SourceRecord;
import dev.sluice.internal.json.JsonOutput;
import dev.sluice.internal.json.JsonTrees;
import dev.sluice.internal.manifest.SourceSpec;
import dev.sluice.internal.memory.MemoryAccount;
import dev.sluice.internal.store.Commit;
import dev.sluice.internal.store.Table;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;

/** One client's lanes, and the bound on what is under way in them together. */
final class SourceIntake implements Intake {
    static final int MAX_RECORDS = 1024;
    private static final String NOTES = "source-notes";
    private static final long MAX_BYTES = 16 << 20;

    /** What a record under way costs in objects. */
    private static final int OVERHEAD_BYTES = 1024;

    /** How long records that are being written get to finish, where nothing else would end the wait. */
    private static final long GRACE_SECONDS = 3;

    private final SourceSpec source;
    private final RelayParts parts;
    private final RelayStatus status;
    private final PassThrough sinks;
    private final Table positions;
    private final MemoryAccount.Holder memory;

    // Guarded by this.
    private final Map<String, SourceLane> lanes = new HashMap<>();
    private final Set<SourceLane> ending = new HashSet<>();
    private CompletableFuture<Void> room = completedFuture(null);
    private int records;
    private long bytes;
    /** While paused, how few records must be left. Waiting for half keeps a client from pausing for each one. */
    private int resumeAt;

    private boolean closed;

    SourceIntake(SourceSpec source, RelayParts parts, RelayStatus status, PassThrough sinks) {
        this.source = source;
        this.parts = parts;
        this.status = status;
        this.sinks = sinks;
        this.positions = parts.backend().table(Commit.Position.TABLE);
        this.memory = parts.services().memory().newHolder(MemoryAccount.Use.REQUESTS);
    }

    /** Begins the rows of lanes whose records have no positions. They only keep commits in order, and go with their lanes. */
    static String scratchPrefix(SourceSpec source, RelayParts parts) {
        return source.name() + "~" + parts.identity().node() + "/";
    }

    private String rowOf(String lane) {
        return source.name() + "/" + lane;
    }

    @Override
    public CompletableFuture<Void> accept(SourceRecord record) {
        Arrival arrival = Arrival.of(source.name(), record);
        // Once as it came, and once as the message that is made of it.
        long weight = 2 * arrival.weight() + OVERHEAD_BYTES;
        MemoryAccount.Reservation granted = memory.tryReserve(weight);
        MemoryAccount.Reservation held = granted != null ? granted : memory.charge(weight);
        SourceLane lane;
        CompletableFuture<Void> result;
        synchronized (this) {
            if (closed) {
                held.close();
                result = new CompletableFuture<>();
                result.cancel(false);
                return result;
            }
            lane = lanes.computeIfAbsent(record.lane(), _ -> newLane(record));
            result = lane.add(arrival, record.position());
            records++;
            bytes += weight;
            if (room.isDone() && (granted == null || records >= MAX_RECORDS || bytes >= MAX_BYTES)) {
                room = new CompletableFuture<>();
                resumeAt = records / 2;
                status.paused = true;
            }
        }
        CompletableFuture<Void> answer = new CompletableFuture<>();
        var _ = result.whenComplete((_, failure) -> {
            held.close();
            var _ = failure == null ? answer.complete(null) : answer.cancel(false);
            release(weight);
        });
        lane.advance();
        return answer;
    }

    private SourceLane newLane(SourceRecord record) {
        String row = record.position() == SourceRecord.NO_POSITION
                ? scratchPrefix(source, parts) + UUID.randomUUID()
                : rowOf(record.lane());
        return new SourceLane(source, parts, status, sinks, row);
    }

    private void release(long weight) {
        CompletableFuture<Void> freed;
        synchronized (this) {
            records--;
            bytes -= weight;
            if (closed || room.isDone() || records > resumeAt || bytes >= MAX_BYTES) {
                return;
            }
            freed = room;
            room = completedFuture(null);
            status.paused = false;
        }
        freed.complete(null);
    }

    @Override
    public synchronized boolean hasRoom() {
        return room.isDone() && !closed;
    }

    @Override
    public synchronized CompletableFuture<Void> whenRoom() {
        return closed ? new CompletableFuture<>() : room.copy();
    }

    @Override
    public CompletableFuture<OptionalLong> position(String lane) {
        return !source.stores()
                ? completedFuture(OptionalLong.empty())
                : positions
                        .get(rowOf(lane))
                        .thenApply(
                                row -> row.isEmpty() ? OptionalLong.empty() : OptionalLong.of(Commit.Position.of(row)));
    }

    @Override
    public CompletableFuture<Void> forget(String lane) {
        return source.stores() ? positions.remove(rowOf(lane)).thenAccept(_ -> {}) : completedFuture(null);
    }

    @Override
    public CompletableFuture<List<String>> recall(String key) {
        return parts.backend()
                .table(NOTES)
                .get(noteOf(key))
                .thenApply(row -> row.flatMap(JsonTrees::read).stream()
                        .flatMap(note -> note.path("words").valueStream())
                        .map(JsonNode::asText)
                        .toList());
    }

    @Override
    public CompletableFuture<Void> remember(String key, List<String> words) {
        Json note = JsonOutput.object(out -> JsonOutput.writeListField(out, "words", words));
        return parts.backend().table(NOTES).put(noteOf(key), note).thenAccept(_ -> {});
    }

    /** The key may be long, or come from a secret. */
    private String noteOf(String key) {
        return source.name() + "/" + NodeIdentity.digest(key);
    }

    @Override
    public CompletableFuture<Void> revoke(String name) {
        SourceLane lane;
        synchronized (this) {
            lane = lanes.remove(name);
            if (lane == null) {
                return completedFuture(null);
            }
            ending.add(lane);
        }
        if (!source.stores()) {
            // A sink that is away would hold them for ever.
            CompletableFuture.delayedExecutor(GRACE_SECONDS, TimeUnit.SECONDS).execute(lane::abandon);
        }
        return lane.revoke().thenRun(() -> discard(lane));
    }

    private void discard(SourceLane lane) {
        boolean isLast;
        synchronized (this) {
            ending.remove(lane);
            isLast = records == 0;
        }
        if (isLast) {
            status.flowing();
        }
        if (lane.row().startsWith(scratchPrefix(source, parts))) {
            // If this fails, the next start removes it.
            var _ = positions.remove(lane.row());
        }
    }

    /** To be called now and then, since a client may have a lane for each topic. */
    void dropIdleLanes() {
        List<SourceLane> idle = new ArrayList<>();
        synchronized (this) {
            lanes.values().removeIf(lane -> lane.isEmpty() && idle.add(lane));
        }
        idle.forEach(this::discard);
    }

    /** Takes no more records and begins no more writes. It does not block. */
    CompletableFuture<Void> stop() {
        List<SourceLane> all;
        synchronized (this) {
            closed = true;
            ending.addAll(lanes.values());
            lanes.clear();
            all = List.copyOf(ending);
        }
        return CompletableFuture.allOf(all.stream()
                .map(lane -> lane.revoke().thenRun(() -> discard(lane)))
                .toArray(CompletableFuture<?>[]::new));
    }

    /** Blocks until every record has been acknowledged or cancelled. */
    void close() {
        CompletableFuture<Void> ended = stop();
        ended.copy().completeOnTimeout(null, GRACE_SECONDS, TimeUnit.SECONDS).join();
        List<SourceLane> left;
        synchronized (this) {
            left = List.copyOf(ending);
        }
        left.forEach(SourceLane::abandon);
        ended.join();
        status.paused = false;
    }
}
