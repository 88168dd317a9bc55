package dev.sluice.internal.http.pubnub;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.sluice.api.port.Channels.Span;
import dev.sluice.api.port.Channels.Stored;
import dev.sluice.api.port.Grants.Permission;
import dev.sluice.internal.access.Need;
import dev.sluice.internal.channels.History;
import dev.sluice.internal.http.ApiError;
import dev.sluice.internal.http.Requests;
import dev.sluice.internal.json.JsonOutput;
import dev.sluice.internal.names.ChannelName;
import io.vertx.core.http.HttpMethod;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;

/** History, fetch, message counts and delete. */
final class HistoryRoutes {
    static final String SERVICE = "Storage";

    private static final int MAX_COUNT = 100;
    private static final int MAX_COUNT_OF_SEVERAL_CHANNELS = 25;

    private final History history;

    HistoryRoutes(History history) {
        this.history = history;
    }

    void addTo(Endpoints endpoints) {
        endpoints.get("/v2/history/sub-key/:sub/channel/:channel", this::history);
        endpoints.get("/v3/history/sub-key/:sub/channel/:channels", this::fetch);
        endpoints.add(HttpMethod.DELETE, "/v3/history/sub-key/:sub/channel/:channels", this::delete);
        endpoints.get("/v3/history/sub-key/:sub/message-counts/:channels", this::counts);
    }

    private void history(PubnubCall call) {
        call.caller().require(Permission.READ, call.path("channel"));
        boolean oldest = call.flag("reverse");
        Span span = span(call, call.path("channel"), oldest);
        call.replyWithHistory(
                history.read(
                        List.of(span),
                        limit(call, "count", MAX_COUNT),
                        oldest,
                        call.session().memory().writes()),
                pages -> JsonOutput.value(out -> writePage(out, pages.getFirst(), call)));
    }

    private static void writePage(JsonGenerator out, List<Stored> page, PubnubCall call) throws IOException {
        boolean asText = call.flag("string_message_token");
        boolean bare = !call.flag("include_token") && !call.flag("include_meta");
        out.writeStartArray();
        out.writeStartArray();
        for (Stored stored : page) {
            if (bare) {
                out.writeRawValue(stored.message().toString());
            } else {
                writeItem(out, stored, call, asText);
            }
        }
        out.writeEndArray();
        // A client that asks for strings pages with these, and JavaScript would round them as numbers.
        boolean boundsAsText = !page.isEmpty() && (asText || call.flag("stringtoken"));
        writeTimetoken(out, page.isEmpty() ? 0 : page.getFirst().timetoken(), boundsAsText);
        writeTimetoken(out, page.isEmpty() ? 0 : page.getLast().timetoken(), boundsAsText);
        out.writeEndArray();
    }

    private void fetch(PubnubCall call) {
        List<Span> spans = spans(call, Permission.READ);
        int limit = limit(call, "max", spans.size() == 1 ? MAX_COUNT : MAX_COUNT_OF_SEVERAL_CHANNELS);
        call.replyWithHistory(
                history.read(spans, limit, false, call.session().memory().writes()),
                pages -> PubnubCall.ok(SERVICE, out -> {
                    out.writeObjectFieldStart("channels");
                    for (int i = 0; i < spans.size(); i++) {
                        if (!pages.get(i).isEmpty()) {
                            out.writeArrayFieldStart(spans.get(i).channel());
                            for (Stored stored : pages.get(i)) {
                                writeItem(out, stored, call, true);
                            }
                            out.writeEndArray();
                        }
                    }
                    out.writeEndObject();
                }));
    }

    private static void writeItem(JsonGenerator out, Stored stored, PubnubCall call, boolean timetokenAsText)
            throws IOException {
        out.writeStartObject();
        JsonOutput.writeJsonField(out, "message", stored.message());
        out.writeFieldName("timetoken");
        writeTimetoken(out, stored.timetoken(), timetokenAsText);
        if (call.flag("include_meta") && stored.meta().isPresent()) {
            JsonOutput.writeJsonField(out, "meta", stored.meta().get());
        }
        if (call.flag("include_uuid") && stored.publisher().isPresent()) {
            out.writeStringField("uuid", stored.publisher().get());
        }
        if (call.flag("include_message_type")) {
            out.writeNullField("message_type");
        }
        out.writeEndObject();
    }

    private static void writeTimetoken(JsonGenerator out, long timetoken, boolean asText) throws IOException {
        if (asText) {
            out.writeString(Long.toString(timetoken));
        } else {
            out.writeNumber(timetoken);
        }
    }

    private void delete(PubnubCall call) {
        CompletableFuture<?>[] deletions =
                spans(call, Permission.DELETE).stream().map(history::delete).toArray(CompletableFuture<?>[]::new);
        call.reply(CompletableFuture.allOf(deletions), _ -> PubnubCall.ok(SERVICE, _ -> {}));
    }

    private void counts(PubnubCall call) {
        List<String> channels = checked(PubnubCall.split(call.path("channels")));
        call.caller().require(Need.onChannels(Permission.READ, channels));
        String name = call.param("channelsTimetoken").isEmpty() ? "timetoken" : "channelsTimetoken";
        List<String> since = PubnubCall.split(call.param(name));
        if (since.size() != 1 && since.size() != channels.size()) {
            throw ApiError.badRequest("give one timetoken, or one for each channel in channelsTimetoken");
        }
        Map<String, CompletableFuture<Long>> counts = new LinkedHashMap<>();
        for (int i = 0; i < channels.size(); i++) {
            long first = Requests.timetoken(name, since.get(since.size() == 1 ? 0 : i))
                    .orElseThrow();
            counts.put(channels.get(i), history.count(new Span(channels.get(i), first, Long.MAX_VALUE)));
        }
        call.reply(
                CompletableFuture.allOf(counts.values().toArray(CompletableFuture<?>[]::new)),
                _ -> PubnubCall.ok(SERVICE, out -> {
                    out.writeObjectFieldStart("channels");
                    for (Map.Entry<String, CompletableFuture<Long>> count : counts.entrySet()) {
                        out.writeNumberField(count.getKey(), count.getValue().join());
                    }
                    out.writeEndObject();
                }));
    }

    private static List<Span> spans(PubnubCall call, Permission permission) {
        call.caller().require(Need.onChannels(permission, call.channels()));
        return checked(call.channels()).stream()
                .map(channel -> span(call, channel, false))
                .toList();
    }

    /** All are checked before any is touched, so that a refused delete deletes nothing. */
    private static List<String> checked(List<String> channels) {
        if (channels.isEmpty()) {
            throw ApiError.badRequest("name a channel");
        }
        History.checkChannelCount(channels.size());
        channels.forEach(ChannelName::check);
        return channels;
    }

    private static Span span(PubnubCall call, String channel, boolean forwards) {
        return Span.between(channel, call.timetoken("start"), call.timetoken("end"), forwards);
    }

    private static int limit(PubnubCall call, String name, int most) {
        long asked = call.wholeNumber(name).orElse(0);
        return asked == 0 ? most : (int) Math.min(asked, most);
    }
}
