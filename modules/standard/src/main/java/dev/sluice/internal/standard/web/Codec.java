package dev.sluice.internal.standard.web;

import java.util.function.Consumer;

/** Compresses or inflates one stream. It holds native memory until it is closed. */
interface Codec extends AutoCloseable {
    enum Format {
        GZIP,
        DEFLATE,
        DEFLATE_RAW
    }

    /** Takes the next bytes, and hands over whatever they make ready. */
    void write(byte[] bytes, Consumer<byte[]> output);

    void finish(Consumer<byte[]> output);

    @Override
    void close();
}
