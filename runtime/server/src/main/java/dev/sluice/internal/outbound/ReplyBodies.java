package dev.sluice.internal.outbound;

import dev.sluice.api.ModuleException;
import dev.sluice.internal.text.Quantities;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpClientResponse;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import java.util.Locale;
import java.util.zip.GZIPInputStream;
import java.util.zip.Inflater;
import java.util.zip.InflaterInputStream;
import org.jspecify.annotations.Nullable;

/** Reads a reply's body. The cap holds both for what arrives and for what it inflates to. */
final class ReplyBodies {
    static final int MAX_BYTES = 8 << 20;

    private ReplyBodies() {}

    /** Must be called on the event loop that got the reply, before its first chunk. */
    static Future<Buffer> collect(HttpClientResponse reply) {
        Promise<Buffer> whole = Promise.promise();
        Buffer received = Buffer.buffer();
        reply.exceptionHandler(whole::tryFail);
        reply.endHandler(_ -> whole.tryComplete(received));
        reply.handler(chunk -> {
            if (received.length() + chunk.length() <= MAX_BYTES) {
                received.appendBuffer(chunk);
            } else if (whole.tryFail(tooLarge("the reply"))) {
                reply.request().reset();
            }
        });
        return whole.future();
    }

    /** Undoes the {@code Content-Encoding}. A coding that was not asked for is left as it is. */
    static byte[] inflate(byte[] body, @Nullable String encoding) {
        String coding = encoding == null ? "" : encoding.toLowerCase(Locale.ROOT);
        if (body.length == 0 || !List.of("gzip", "x-gzip", "deflate").contains(coding)) {
            return body;
        }
        InputStream packed = new ByteArrayInputStream(body);
        // Some servers send deflate without its zlib header, whose first byte ends in 8.
        try (Inflater inflater = new Inflater((body[0] & 0x0f) != 8);
                InputStream in = coding.equals("deflate")
                        ? new InflaterInputStream(packed, inflater)
                        : new GZIPInputStream(packed)) {
            byte[] inflated = in.readNBytes(MAX_BYTES + 1);
            if (inflated.length > MAX_BYTES) {
                throw tooLarge("the reply");
            }
            return inflated;
        } catch (IOException e) {
            throw new ModuleException("the reply says that it is in " + coding + ", but it cannot be decompressed");
        }
    }

    static ModuleException tooLarge(String what) {
        return new ModuleException("RangeError", what + " is larger than " + Quantities.formatBytes(MAX_BYTES));
    }
}
