package dev.sluice.internal.text;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;

/** Looks for a byte, eight at a time. */
public final class ByteSearch {
    private static final VarHandle LONGS = MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);
    private static final long LOW_BITS = 0x7F7F7F7F7F7F7F7FL;

    private ByteSearch() {}

    public static int count(byte[] bytes, char ascii) {
        int count = 0;
        int at = 0;
        for (; at <= bytes.length - Long.BYTES; at += Long.BYTES) {
            count += Long.bitCount(matches(bytes, at, ascii));
        }
        for (; at < bytes.length; at++) {
            count += bytes[at] == ascii ? 1 : 0;
        }
        return count;
    }

    /** The first place from {@code start} on, or {@code end} if there is none before that. */
    public static int find(byte[] bytes, int start, int end, char ascii) {
        int at = start;
        while (at <= end - Long.BYTES && matches(bytes, at, ascii) == 0) {
            at += Long.BYTES;
        }
        while (at < end && bytes[at] != ascii) {
            at++;
        }
        return at;
    }

    /** One bit for each match. Those bytes become zero, and only a zero keeps its top bit clear in the sum. */
    private static long matches(byte[] bytes, int at, char ascii) {
        long differences = (long) LONGS.get(bytes, at) ^ (ascii * 0x0101010101010101L);
        return ~(((differences & LOW_BITS) + LOW_BITS) | differences | LOW_BITS);
    }
}
