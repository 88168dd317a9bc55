package dev.sluice.internal.http;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.sluice.api.Json;
import dev.sluice.api.JsonSyntaxException;
import dev.sluice.internal.json.JsonOutput;
import dev.sluice.internal.memory.MemoryAccount;
import dev.sluice.internal.pipeline.Receipt;
import dev.sluice.internal.pipeline.Refusal;
import dev.sluice.internal.text.ByteSearch;
import io.vertx.core.buffer.Buffer;
import io.vertx.ext.web.RoutingContext;
import java.io.IOException;
import java.nio.charset.Charset;
import java.util.Arrays;
import java.util.concurrent.CompletableFuture;

/** Publishes JSON Lines one after another, so that they keep their order, and answers with a line for each. */
final class Batch {
    static final int MAX_BYTES = 8 << 20;

    private static final int MAX_LINES = 10_000;

    /** Once the reply is this long, errors give only their codes. */
    private static final int DETAILED_BYTES = 256 << 10;

    private static final int BRIEF_RESULT_BYTES = 128;
    private static final int USUAL_ERROR_BYTES = 1024;

    @FunctionalInterface
    interface LinePublisher {
        CompletableFuture<Receipt> send(int number, Json message);
    }

    private final RoutingContext routing;
    private final byte[] lines;
    private final LinePublisher publish;
    private final Buffer results = Buffer.buffer();
    private final int lineCount;
    private int at;
    private int number;

    private Batch(RoutingContext routing, byte[] utf8, LinePublisher publish) {
        this.routing = routing;
        this.lines = utf8;
        this.publish = publish;
        this.lineCount = countLines();
    }

    static void publish(RoutingContext routing, byte[] body, LinePublisher publish) {
        Charset declared = RequestBodies.declaredCharset(routing.request());
        CompletableFuture<Batch> decoded = CompletableFuture.supplyAsync(
                () -> new Batch(routing, RequestBodies.toUtf8(body, declared), publish),
                Capacity.of(routing).workers());
        Replies.whenDone(routing, Replies.cancelledOnLeaving(routing, decoded), Batch::start);
    }

    private int countLines() {
        int count = 0;
        for (int start = 0; start < lines.length; start = endOfLine(start) + 1) {
            if (++count > MAX_LINES) {
                throw new ApiError(413, "too_large", "a batch may have up to " + MAX_LINES + " lines");
            }
        }
        return count;
    }

    /** The reply has its room before the first line is published, since it cannot be refused afterwards. */
    private void start() {
        MemoryAccount.Reservation room = Capacity.holderFor(routing, MemoryAccount.Use.WRITES)
                .tryReserve((long) lineCount * BRIEF_RESULT_BYTES
                        + Math.min(lineCount * USUAL_ERROR_BYTES, DETAILED_BYTES));
        if (room == null) {
            throw ApiError.noRoomFor("this batch's reply");
        }
        Replies.whenOver(routing, room::close);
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
                Replies.whenDone(routing, publish.send(number, Json.parse(line)), receipt -> {
                    record(out -> writeReceipt(out, receipt));
                    publishNext();
                });
                return;
            } catch (JsonSyntaxException | ApiError e) {
                record(
                        shown(
                                        e instanceof ApiError refusal
                                                ? refusal
                                                : new ApiError(
                                                        400, "invalid_json", "the line is not JSON: " + e.getMessage()))
                                ::writeField);
                // Other clients get a turn, as they do after a publish.
                Replies.whenDone(routing, CompletableFuture.allOf(), _ -> publishNext());
                return;
            }
        }
        routing.response().putHeader("content-type", "application/jsonl");
        Replies.admitted(routing, results.getBytes()).send();
    }

    private ApiError shown(ApiError error) {
        return results.length() < DETAILED_BYTES ? error : error.inBrief();
    }

    private void writeReceipt(JsonGenerator out, Receipt receipt) throws IOException {
        switch (receipt) {
            case Receipt.Accepted accepted -> EntryJson.writeAcceptance(out, accepted);
            case Refusal refusal -> shown(ApiError.of(refusal)).writeField(out);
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
