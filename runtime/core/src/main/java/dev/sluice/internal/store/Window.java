package dev.sluice.internal.store;

import dev.sluice.api.Json;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;

/**
 * One part of a tumbling window. Times are Unix milliseconds, and {@code end} is not included.
 *
 * @param part counting from 1. Only a window that is too large for one run has more than one
 * @param count of its messages
 */
public record Window(long start, long end, int part, boolean last, int count) {
    public static final int MAX_COUNT = 10_000;
    public static final int MAX_BYTES = 4 << 20;

    /** The empty first part of the window that a timetoken falls in. */
    public static Window around(long timetoken, long everyMillis) {
        long start = Timetokens.toMillis(timetoken) / everyMillis * everyMillis;
        return new Window(start, start + everyMillis, 1, true, 0);
    }

    /** Whether a part with so many messages, which come to so many bytes, is within the limits. */
    public static boolean holds(int count, long bytes) {
        return count <= MAX_COUNT && bytes <= MAX_BYTES;
    }

    /** The array that a window's job gives as its message. Each piece is one message, or several with commas between. */
    public static Json join(List<byte[]> pieces) {
        ByteBuffer array = ByteBuffer.allocate(
                1 + pieces.stream().mapToInt(piece -> piece.length + 1).sum());
        pieces.forEach(
                piece -> array.put((byte) (array.position() == 0 ? '[' : ',')).put(piece));
        return Json.trusted(array.put((byte) ']').array());
    }

    /** The one piece that {@link #join} would make this array from. */
    public static byte[] pieceOf(Json array) {
        return Arrays.copyOfRange(array.bytes(), 1, array.bytes().length - 1);
    }
}
