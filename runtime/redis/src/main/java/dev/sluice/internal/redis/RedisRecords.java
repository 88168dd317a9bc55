package dev.sluice.internal.redis;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.api.Json;
import dev.sluice.internal.store.Entry;
import dev.sluice.internal.store.Jobs;
import dev.sluice.internal.store.StoredMessage;
import io.vertx.redis.client.Response;
import java.nio.ByteBuffer;
import java.time.Instant;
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

    /** The part of the index that a message goes in. */
    static String shelf(StoredMessage message) {
        return message.inHistory() ? "h" : "t";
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

    /** The context with its length, and the message. */
    static byte[] of(Jobs.Task task) {
        byte[] context = task.context().bytes();
        byte[] message = task.message().bytes();
        ByteBuffer record = ByteBuffer.allocate(sizeOf(context) + message.length);
        putPart(record, context);
        return record.put(message).array();
    }

    /** From an item of one of the script's pages. */
    static Jobs.Job job(Response item) {
        ByteBuffer record = ByteBuffer.wrap(item.get(3).toBytes());
        Json context = Json.trusted(take(record, record.getInt()));
        Json message = Json.trusted(take(record, record.remaining()));
        return new Jobs.Job(number(item.get(0)), new Jobs.Task(item.get(1).toString(UTF_8), message, context), (int)
                number(item.get(2)));
    }

    static Jobs.DeadLetter deadLetter(Response item) {
        return new Jobs.DeadLetter(job(item), item.get(5).toString(UTF_8), Instant.ofEpochMilli(number(item.get(4))));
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
