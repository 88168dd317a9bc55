package dev.sluice.internal.standard.web;

import dev.sluice.api.ModuleException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.function.Consumer;
import java.util.zip.CRC32;
import java.util.zip.DataFormatException;
import java.util.zip.Inflater;

/** Inflates chunks as they come. The JDK's own reader of gzip would block for the next one. */
final class Decompressor implements Codec {
    /** The largest array that a script can make. */
    private static final int MAX_OUTPUT_BYTES = 32 << 20;

    private static final int FIXED_HEADER_BYTES = 10;
    private static final int TRAILER_BYTES = 8;
    private static final int HAS_CHECKSUM = 2;
    private static final int HAS_EXTRA = 4;
    private static final int HAS_NAME = 8;
    private static final int HAS_COMMENT = 16;

    private enum Part {
        HEADER,
        DATA,
        TRAILER,
        END
    }

    /** Larger than what zlib keeps off the heap, so that the budgets see what a stream costs. */
    private final byte[] buffer = new byte[64 << 10];

    private final Inflater inflater;
    private final CRC32 checksum = new CRC32();
    private final boolean isGzip;
    private Part part;
    private ByteBuffer input = ByteBuffer.allocate(0);
    private long outputBytes;

    Decompressor(Format format) {
        inflater = new Inflater(format != Format.DEFLATE);
        isGzip = format == Format.GZIP;
        part = isGzip ? Part.HEADER : Part.DATA;
    }

    @Override
    public void write(byte[] bytes, Consumer<byte[]> output) {
        input = ByteBuffer.allocate(input.remaining() + bytes.length)
                .order(ByteOrder.LITTLE_ENDIAN)
                .put(input)
                .put(bytes)
                .flip();
        // A part that is not all there is left in the input, for the next chunk to finish.
        Part before;
        do {
            before = part;
            part = switch (part) {
                case HEADER -> skipHeader() ? Part.DATA : Part.HEADER;
                case DATA -> !inflate(output) ? Part.DATA : isGzip ? Part.TRAILER : Part.END;
                case TRAILER -> checkTrailer() ? Part.END : Part.TRAILER;
                case END -> input.hasRemaining() ? nextMember() : Part.END;
            };
        } while (part != before);
    }

    private boolean skipHeader() {
        int start = input.position();
        if (input.remaining() >= 3 && (input.getShort(start) != (short) 0x8B1F || input.get(start + 2) != 8)) {
            throw malformed(outputBytes == 0 ? "it does not begin as gzip does" : "there are bytes after its end");
        } else if (input.remaining() < FIXED_HEADER_BYTES) {
            return false;
        }
        int flags = input.get(start + 3);
        int at = start + FIXED_HEADER_BYTES;
        if ((flags & HAS_EXTRA) != 0) {
            at += 2 + (at + 2 <= input.limit() ? input.getChar(at) : 0);
        }
        at = (flags & HAS_NAME) != 0 ? afterZero(at) : at;
        at = (flags & HAS_COMMENT) != 0 ? afterZero(at) : at;
        at += (flags & HAS_CHECKSUM) != 0 ? 2 : 0;
        if (at > input.limit()) {
            return false;
        }
        input.position(at);
        return true;
    }

    private int afterZero(int from) {
        int at = from;
        while (at < input.limit() && input.get(at) != 0) {
            at++;
        }
        return at + 1;
    }

    /** Gives whether the data has ended. */
    private boolean inflate(Consumer<byte[]> output) {
        inflater.setInput(input);
        try {
            for (int count; (count = inflater.inflate(buffer)) > 0; ) {
                outputBytes += count;
                if (outputBytes > MAX_OUTPUT_BYTES) {
                    throw new ModuleException(
                            "RangeError", "the data inflates to more than " + (MAX_OUTPUT_BYTES >> 20) + " MiB");
                }
                checksum.update(buffer, 0, count);
                output.accept(Arrays.copyOf(buffer, count));
            }
        } catch (DataFormatException e) {
            throw malformed(String.valueOf(e.getMessage()));
        }
        if (inflater.needsDictionary()) {
            throw malformed("it needs a dictionary");
        }
        return inflater.finished();
    }

    private boolean checkTrailer() {
        if (input.remaining() < TRAILER_BYTES) {
            return false;
        } else if (input.getInt() != (int) checksum.getValue() || input.getInt() != (int) inflater.getBytesWritten()) {
            throw malformed("its checksum or its length is wrong");
        }
        return true;
    }

    /** Files of gzip may be joined end to end. */
    private Part nextMember() {
        if (!isGzip) {
            throw malformed("there are bytes after its end");
        }
        inflater.reset();
        checksum.reset();
        return Part.HEADER;
    }

    @Override
    public void finish(Consumer<byte[]> output) {
        if (part != Part.END) {
            throw malformed("it is cut short");
        }
    }

    private static ModuleException malformed(String problem) {
        return new ModuleException("TypeError", "the data cannot be inflated: " + problem);
    }

    @Override
    public void close() {
        inflater.end();
    }
}
