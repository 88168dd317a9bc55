package dev.sluice.internal.access;

import com.fasterxml.jackson.databind.JsonNode;
import dev.sluice.api.Json;
import dev.sluice.api.ModuleException;
import dev.sluice.internal.json.JsonOutput;
import dev.sluice.internal.json.JsonTrees;
import dev.sluice.internal.memory.HeapShare;
import dev.sluice.internal.store.Table;
import dev.sluice.internal.store.TableMirror;
import java.util.Collection;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** Legacy grants and revocations: a table, with a copy in memory for decisions to read. */
final class GrantTable {
    private static final long BYTES_PER_LINE = 250;
    private static final long MAX_LINES = HeapShare.upTo(500_000 * BYTES_PER_LINE) / BYTES_PER_LINE;
    private static final int MAX_SWEPT = 5000;
    private static final String REVOKED = "revoked,";

    /** A revocation has no bits. Either kind of line means nothing after {@code until}. */
    record Line(int bits, long until) {
        static Line ofRow(Json row) {
            JsonNode fields = JsonTrees.read(row).orElseThrow();
            return new Line(fields.path("bits").asInt(), fields.path("until").asLong());
        }

        Json toRow() {
            return JsonOutput.object(out -> {
                out.writeNumberField("bits", bits);
                out.writeNumberField("until", until);
            });
        }

        boolean covers(Line other) {
            return (bits & other.bits) == other.bits && until >= other.until;
        }
    }

    private final Table table;
    private final Runnable onLoss;
    private final long maxLines;
    private final Map<String, Line> lines = new ConcurrentHashMap<>();
    private final TableMirror mirror;

    /** Blocks until the table has been read. {@code onLoss} runs after each change that takes access away. */
    GrantTable(Table table, Runnable onLoss) {
        this(table, onLoss, MAX_LINES);
    }

    GrantTable(Table table, Runnable onLoss, long maxLines) {
        this.maxLines = maxLines;
        this.table = table;
        this.onLoss = onLoss;
        this.mirror = TableMirror.load(table, new Copy());
    }

    @Nullable
    Line grant(String holder, Need.Kind kind, String name) {
        return lines.get(key(holder, kind, name));
    }

    /** A line with no bits removes the grant. */
    CompletableFuture<Void> setGrant(String holder, Need.Kind kind, String name, Line line) {
        String key = key(holder, kind, name);
        if (line.bits() != 0 && lines.size() >= maxLines && !lines.containsKey(key)) {
            throw new ModuleException("there are " + maxLines + " grants already; use tokens, which take no room");
        }
        return mirror.inOrder(
                key,
                () -> (line.bits() == 0 ? table.remove(key) : table.put(key, line.toRow()))
                        .thenCompose(_ -> mirror.reread(key)));
    }

    boolean isRevoked(String tokenId) {
        return lines.containsKey(REVOKED + tokenId);
    }

    /** It is never refused for lack of room, and is kept only while the token would have lasted. */
    CompletableFuture<Void> revoke(String tokenId, long until) {
        String key = REVOKED + tokenId;
        return mirror.inOrder(
                key, () -> table.put(key, new Line(0, until).toRow()).thenCompose(_ -> mirror.reread(key)));
    }

    /** Frees the room of lines that have lapsed. */
    void sweep(long now) {
        lines.entrySet().stream()
                .filter(line -> line.getValue().until() <= now)
                .limit(MAX_SWEPT)
                .forEach(line -> {
                    // The store logs a failure, and the next sweep tries again.
                    var _ = table.compareAndSet(line.getKey(), line.getValue().toRow(), null);
                });
    }

    private static String key(String holder, Need.Kind kind, String name) {
        return "grant," + holder + "," + kind + "," + name;
    }

    private final class Copy implements TableMirror.Copy {
        @Override
        public Collection<String> keys() {
            return lines.keySet();
        }

        @Override
        public void set(String key, @Nullable Json row) {
            Line after = row == null ? null : Line.ofRow(row);
            Line before = after == null ? lines.remove(key) : lines.put(key, after);
            boolean isLoss = key.startsWith(REVOKED)
                    ? before == null && after != null
                    : before != null && (after == null || !after.covers(before));
            if (isLoss) {
                onLoss.run();
            }
        }
    }
}
