package dev.sluice.internal.redis;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.api.Json;
import dev.sluice.internal.store.Entry;
import dev.sluice.internal.store.Item;
import dev.sluice.internal.store.Jobs;
import dev.sluice.internal.store.StoredMessage;
import dev.sluice.internal.store.Window;
import io.vertx.redis.client.Response;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Messages and tasks as the bytes that Redis holds, which the script never looks into. Part of the stored format. */
final class RedisRecords {
    private static final List<StoredMessage.Kind> KINDS = List.of(StoredMessage.Kind.values());
    private static final int ABSENT = -1;

    private RedisRecords() {}

    /** As the script takes one: 19 digits. */
    static String timetoken(long timetoken) {
        String digits = Long.toString(Math.max(0, timetoken));
        return "0".repeat(19 - digits.length()) + digits;
    }

    /** From the script's digits, or from the id of a stream's entry. */
    static long timetoken(Response reply) {
        String text = reply.toString();
        return Long.parseLong(text, 0, text.endsWith("-0") ? text.length() - 2 : text.length(), 10);
    }

    static long number(Response reply) {
        return Objects.requireNonNull(reply.toLong());
    }

    static boolean flag(Response reply) {
        return number(reply) == 1;
    }

    /** Where a range of a sorted set starts, for the members that begin with {@code prefix} and come after {@code after}. */
    static String lowerBound(String prefix, String after) {
        return Arrays.compareUnsigned(prefix.getBytes(UTF_8), after.getBytes(UTF_8)) > 0 ? "[" + prefix : "(" + after;
    }

    /** The part of the index that a message goes in. */
    static String shelf(boolean inHistory) {
        return inHistory ? "h" : "t";
    }

    /** The kind, whether it is in history, the publisher and the meta with their lengths, and the body. */
    @SuppressWarnings("EnumOrdinal") // Message.Kind promises its order.
    static byte[] of(StoredMessage message) {
        byte[] publisher =
                message.publisher() == null ? null : message.publisher().getBytes(UTF_8);
        byte[] meta = message.meta() == null ? null : message.meta().bytes();
        byte[] body = message.body().bytes();
        ByteBuffer record = ByteBuffer.allocate(2 + sizeOf(publisher) + sizeOf(meta) + body.length)
                .put((byte) message.kind().ordinal())
                .put((byte) (message.inHistory() ? 1 : 0));
        putPart(record, publisher);
        putPart(record, meta);
        return record.put(body).array();
    }

    static StoredMessage message(String channel, byte[] bytes) {
        ByteBuffer record = ByteBuffer.wrap(bytes);
        StoredMessage.Kind kind = KINDS.get(record.get());
        boolean inHistory = record.get() == 1;
        byte[] publisher = takePart(record);
        byte[] meta = takePart(record);
        return new StoredMessage(
                kind,
                channel,
                Json.trusted(take(record, record.remaining())),
                meta == null ? null : Json.trusted(meta),
                publisher == null ? null : new String(publisher, UTF_8),
                inHistory);
    }

    /** From an item of one of the script's pages. */
    static Entry entry(Response item) {
        return new Entry(
                timetoken(item.get(0)),
                message(item.get(1).toString(UTF_8), item.get(2).toBytes()));
    }

    /** The context with its length, and the message unless it is kept with a window's others. */
    static byte[] of(Jobs.Task task, boolean isWindow) {
        byte[] context = task.context().bytes();
        byte[] message = isWindow ? new byte[0] : task.message().bytes();
        ByteBuffer record = ByteBuffer.allocate(sizeOf(context) + message.length);
        putPart(record, context);
        return record.put(message).array();
    }

    /** From what {@code jobItem} in queue.lua gives. */
    static Jobs.Job job(Response item) {
        ByteBuffer record = ByteBuffer.wrap(item.get(4).toBytes());
        Json context = Json.trusted(take(record, record.getInt()));
        Response window = item.get(9);
        Json message = window == null
                ? Json.trusted(take(record, record.remaining()))
                : Window.join(List.of(window.get(5).toBytes()));
        return new Jobs.Job(
                number(item.get(1)),
                new Jobs.Task(
                        item.get(2).toString(UTF_8),
                        message,
                        context,
                        item.get(8).toString(UTF_8)),
                (int) number(item.get(3)),
                timetoken(item.get(7)),
                window == null
                        ? null
                        : new Window(
                                number(window.get(0)),
                                number(window.get(1)),
                                (int) number(window.get(2)),
                                flag(window.get(3)),
                                (int) number(window.get(4))));
    }

    /** The same, with what it waits for or died of. */
    static Item jobOrDeadLetter(Response item) {
        return item.get(6) == null
                ? new Item.Waiting(job(item), number(item.get(5)))
                : new Item.Buried(deadLetter(item));
    }

    static Jobs.DeadLetter deadLetter(Response item) {
        return new Jobs.DeadLetter(job(item), item.get(6).toString(UTF_8), Instant.ofEpochMilli(number(item.get(5))));
    }

    private static int sizeOf(byte @Nullable [] part) {
        return Integer.BYTES + (part == null ? 0 : part.length);
    }

    private static void putPart(ByteBuffer record, byte @Nullable [] part) {
        if (part == null) {
            record.putInt(ABSENT);
        } else {
            record.putInt(part.length).put(part);
        }
    }

    private static byte @Nullable [] takePart(ByteBuffer record) {
        int length = record.getInt();
        return length == ABSENT ? null : take(record, length);
    }

    private static byte[] take(ByteBuffer record, int length) {
        byte[] bytes = new byte[length];
        record.get(bytes);
        return bytes;
    }
}
