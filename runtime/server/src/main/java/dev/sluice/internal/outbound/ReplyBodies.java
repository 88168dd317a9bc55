package dev.sluice.internal.outbound;

import dev.sluice.api.ModuleException;
import dev.sluice.internal.text.Quantities;
import io.netty.handler.codec.http.HttpResponse;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.PushbackInputStream;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.zip.GZIPInputStream;
import java.util.zip.Inflater;
import java.util.zip.InflaterInputStream;

/** Reads a reply's body into memory that was reserved for it. The cap holds for what arrives and what it inflates to. */
final class ReplyBodies {
    static final int MAX_BYTES = 8 << 20;

    /** A body of unknown size is read in blocks of this size. The first counts as one of the connection's buffers. */
    private static final int BLOCK_BYTES = 16 * 1024;

    private static final int INFLATER_INPUT_BYTES = 4096;
    private static final Set<String> CODINGS = Set.of("gzip", "x-gzip", "deflate");

    private ReplyBodies() {}

    /** Undoes the {@code Content-Encoding}. A coding that was not asked for is left as it is. */
    static byte[] read(HttpResponse head, ReplyStream body, ReplyMemory memory)
            throws IOException, InterruptedException {
        long length = body.lengthOf(head);
        String coding = head.headers().get("content-encoding", "").toLowerCase(Locale.ROOT);
        if (length > MAX_BYTES) {
            throw tooLarge("the reply");
        }
        byte[] whole;
        if (CODINGS.contains(coding)) {
            whole = inflate(body, coding, memory);
        } else if (length < 0) {
            whole = collect(body, memory);
        } else {
            memory.growTo(length, length);
            whole = new byte[(int) length];
            body.readNBytes(whole, 0, whole.length);
        }
        // The end of the framing, and any padding after what was compressed.
        if (body.read() >= 0) {
            body.transferTo(OutputStream.nullOutputStream());
        }
        return whole;
    }

    /** Reads past a body that nobody wants, unless a new connection is cheaper than that. */
    static void discard(ReplyStream body) throws IOException {
        var _ = body.readNBytes(BLOCK_BYTES);
    }

    /** As it arrives, so that the compressed form is never held. */
    private static byte[] inflate(ReplyStream body, String coding, ReplyMemory memory) throws InterruptedException {
        int first = body.read();
        if (first < 0) {
            return new byte[0];
        }
        // Some servers send deflate without its zlib header, whose first byte ends in 8.
        try (Inflater inflater = new Inflater((first & 0x0f) != 8)) {
            PushbackInputStream packed = new PushbackInputStream(body);
            packed.unread(first);
            try (InputStream in = coding.equals("deflate")
                    ? new InflaterInputStream(packed, inflater, INFLATER_INPUT_BYTES)
                    : new GZIPInputStream(packed, INFLATER_INPUT_BYTES)) {
                return collect(in, memory);
            }
        } catch (IOException e) {
            throw new ModuleException("the reply says that it is in " + coding + ", but it cannot be decompressed");
        }
    }

    private static byte[] collect(InputStream in, ReplyMemory memory) throws IOException, InterruptedException {
        byte[] block = in.readNBytes(BLOCK_BYTES);
        int size = block.length;
        if (size < BLOCK_BYTES) {
            // Most replies end here, and need not wait until there is room for the largest.
            memory.growTo(size, size);
            return block;
        }
        List<byte[]> blocks = new ArrayList<>(List.of(block));
        while (block.length == BLOCK_BYTES) {
            memory.growTo(Math.min(size + BLOCK_BYTES, MAX_BYTES), MAX_BYTES);
            block = in.readNBytes(BLOCK_BYTES);
            blocks.add(block);
            size += block.length;
            if (size > MAX_BYTES) {
                throw tooLarge("the reply");
            }
        }
        ByteBuffer whole = ByteBuffer.allocate(size);
        blocks.forEach(whole::put);
        memory.shrinkTo(size);
        return whole.array();
    }

    static ModuleException tooLarge(String what) {
        return new ModuleException("RangeError", what + " is larger than " + Quantities.formatBytes(MAX_BYTES));
    }
}
