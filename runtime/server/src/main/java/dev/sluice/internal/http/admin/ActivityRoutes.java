package dev.sluice.internal.http.admin;

import dev.sluice.api.Json;
import dev.sluice.internal.http.ApiError;
import dev.sluice.internal.http.Replies;
import dev.sluice.internal.http.Routes;
import dev.sluice.internal.json.JsonOutput;
import dev.sluice.internal.observe.ChannelTraffic;
import dev.sluice.internal.observe.RecentFailures;
import dev.sluice.internal.observe.RunHistory;
import dev.sluice.internal.secrets.Mask;
import io.vertx.ext.web.Router;
import java.time.Instant;
import java.time.format.DateTimeParseException;

/** What has happened lately: the functions' last hour, their failed runs, and the busiest channels. */
public record ActivityRoutes(RunHistory history, RecentFailures failures, ChannelTraffic traffic, Mask secrets)
        implements Routes {
    private static final int DEFAULT_LIMIT = 20;
    private static final int MAX_LIMIT = 100;

    @Override
    public void addTo(Router router) {
        router.get("/admin/activity").handler(routing -> {
            Instant after = timeIn(AdminQuery.of(routing).text("after"));
            Replies.jsonAfterBlocking(routing, () -> history.toJson(after));
        });
        router.get("/admin/failures").handler(routing -> {
            AdminQuery query = AdminQuery.of(routing);
            int limit = query.number("limit", 1, MAX_LIMIT, DEFAULT_LIMIT);
            Replies.jsonAfterBlocking(routing, () -> failures.toJson(query.text("function"), limit, secrets));
        });
        router.get("/admin/channels").handler(routing -> {
            int limit = AdminQuery.of(routing).number("limit", 1, MAX_LIMIT, DEFAULT_LIMIT);
            Replies.jsonAfterBlocking(routing, () -> toJson(traffic.report(limit)));
        });
    }

    private static Instant timeIn(String text) {
        try {
            return text.isEmpty() ? Instant.MIN : Instant.parse(text);
        } catch (DateTimeParseException e) {
            throw ApiError.badRequest("after must be a time, such as 2026-01-05T10:00:00Z");
        }
    }

    private static Json toJson(ChannelTraffic.Report report) {
        return JsonOutput.object(out -> {
            out.writeNumberField("durationMs", report.millis());
            out.writeNumberField("messages", report.messages());
            out.writeNumberField("bytes", report.bytes());
            out.writeBooleanField("exact", report.isExact());
            out.writeArrayFieldStart("channels");
            for (ChannelTraffic.Channel channel : report.busiest()) {
                out.writeStartObject();
                out.writeStringField("name", channel.name());
                out.writeNumberField("messages", channel.messages());
                out.writeNumberField("bytes", channel.bytes());
                out.writeNumberField("maxBytes", channel.maxBytes());
                out.writeEndObject();
            }
            out.writeEndArray();
        });
    }
}
