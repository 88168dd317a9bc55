package dev.sluice.internal.http;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.sluice.api.Json;
import dev.sluice.api.JsonSyntaxException;
import dev.sluice.internal.json.JsonOutput;
import dev.sluice.internal.pipeline.Receipt;
import dev.sluice.internal.pipeline.Refusal;
import dev.sluice.internal.text.ByteSearch;
import io.vertx.core.buffer.Buffer;
import io.vertx.ext.web.RoutingContext;
import java.io.IOException;
import java.util.Arrays;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;

/** Publishes JSON Lines one after another, so that they keep their order, and answers with a line for each. */
final class Batch {
    static final int MAX_BYTES = 8 << 20;

    private static final int MAX_LINES = 10_000;

    private final RoutingContext routing;
    private final byte[] lines;
    private final Function<Json, CompletableFuture<Receipt>> publish;
    private final Buffer results = Buffer.buffer();
    private int at;
    private int number;

    Batch(RoutingContext routing, byte[] utf8, Function<Json, CompletableFuture<Receipt>> publish) {
        this.routing = routing;
        this.lines = utf8;
        this.publish = publish;
    }

    void run() {
        int count = 0;
        for (int start = 0; start < lines.length; start = endOfLine(start) + 1) {
            if (++count > MAX_LINES) {
                throw new ApiError(413, "too_large", "a batch may have up to " + MAX_LINES + " lines");
            }
        }
        publishNext();
    }

    private void publishNext() {
        while (at < lines.length) {
            byte[] line = Arrays.copyOfRange(lines, at, endOfLine(at));
            at += line.length + 1;
            number++;
            if (isBlank(line)) {
                continue;
            }
            try {
                Replies.whenDone(routing, publish.apply(Json.parse(line)), receipt -> {
                    record(out -> writeReceipt(out, receipt));
                    publishNext();
                });
                return;
            } catch (JsonSyntaxException e) {
                record(new ApiError(400, "invalid_json", "the line is not JSON: " + e.getMessage())::writeField);
            }
        }
        routing.response().putHeader("content-type", "application/jsonl").end(results);
    }

    private static void writeReceipt(JsonGenerator out, Receipt receipt) throws IOException {
        switch (receipt) {
            case Receipt.Accepted accepted -> out.writeStringField("timetoken", Long.toString(accepted.timetoken()));
            case Refusal refusal -> ApiError.of(refusal).writeField(out);
        }
    }

    private void record(JsonOutput.Content result) {
        Json line = JsonOutput.object(out -> {
            out.writeNumberField("line", number);
            result.writeTo(out);
        });
        results.appendBytes(line.bytes()).appendByte((byte) '\n');
    }

    private int endOfLine(int start) {
        return ByteSearch.find(lines, start, lines.length, '\n');
    }

    private static boolean isBlank(byte[] line) {
        for (byte b : line) {
            if (b != ' ' && b != '\t' && b != '\r') {
                return false;
            }
        }
        return true;
    }
}
