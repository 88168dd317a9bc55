package dev.sluice.internal.standard.web;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.function.Consumer;
import java.util.zip.CRC32;
import java.util.zip.Deflater;

final class Compressor implements Codec {
    /** The magic number, deflate, no flags and no time, and Unix. */
    private static final byte[] GZIP_HEADER = {0x1F, (byte) 0x8B, 8, 0, 0, 0, 0, 0, 0, 3};

    /** Input is taken in slices, so that a script over its budget can be stopped between them. */
    private static final int SLICE_BYTES = 64 << 10;

    /** As large as what zlib keeps off the heap, so that the budgets see what a stream costs. */
    private final byte[] buffer = new byte[256 << 10];

    private final Deflater deflater;
    private final CRC32 checksum = new CRC32();
    private final boolean isGzip;
    private boolean started;

    Compressor(Format format) {
        deflater = new Deflater(Deflater.DEFAULT_COMPRESSION, format != Format.DEFLATE);
        isGzip = format == Format.GZIP;
    }

    @Override
    public void write(byte[] bytes, Consumer<byte[]> output) {
        start(output);
        checksum.update(bytes);
        for (int at = 0; at < bytes.length; at += SLICE_BYTES) {
            deflater.setInput(bytes, at, Math.min(SLICE_BYTES, bytes.length - at));
            while (!deflater.needsInput()) {
                output.accept(Arrays.copyOf(buffer, deflater.deflate(buffer)));
            }
        }
    }

    @Override
    public void finish(Consumer<byte[]> output) {
        start(output);
        deflater.finish();
        while (!deflater.finished()) {
            output.accept(Arrays.copyOf(buffer, deflater.deflate(buffer)));
        }
        if (isGzip) {
            output.accept(ByteBuffer.allocate(8)
                    .order(ByteOrder.LITTLE_ENDIAN)
                    .putInt((int) checksum.getValue())
                    .putInt((int) deflater.getBytesRead())
                    .array());
        }
    }

    private void start(Consumer<byte[]> output) {
        if (isGzip && !started) {
            output.accept(GZIP_HEADER);
        }
        started = true;
    }

    @Override
    public void close() {
        deflater.end();
    }
}
