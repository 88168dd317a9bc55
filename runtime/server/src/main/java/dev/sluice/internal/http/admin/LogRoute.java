package dev.sluice.internal.http.admin;

import dev.sluice.internal.http.ApiError;
import dev.sluice.internal.http.Replies;
import dev.sluice.internal.http.Routes;
import dev.sluice.internal.json.JsonOutput;
import dev.sluice.internal.observe.LogLine;
import dev.sluice.internal.observe.RecentLogs;
import io.vertx.ext.web.Router;
import io.vertx.ext.web.RoutingContext;
import java.time.Duration;
import java.util.function.Predicate;

/** Gives recent log lines, and holds a follower's request until there are more. */
public final class LogRoute implements Routes {
    private static final int MAX_LIMIT = 1000;
    private static final int DEFAULT_LIMIT = 100;
    private static final int MAX_WAIT_SECONDS = 30;

    private final RecentLogs logs;

    public LogRoute(RecentLogs logs) {
        this.logs = logs;
    }

    @Override
    public void addTo(Router router) {
        router.get("/admin/logs").handler(this::read);
    }

    private void read(RoutingContext routing) {
        AdminQuery query = AdminQuery.of(routing);
        int limit = query.number("limit", 0, MAX_LIMIT, DEFAULT_LIMIT);
        Duration patience = Duration.ofSeconds(query.number("wait", 0, MAX_WAIT_SECONDS, 0));
        String function = query.text("function");
        Predicate<LogLine> wanted =
                line -> function.isEmpty() || line.function().equals(function);
        if (query.text("after").isEmpty()) {
            send(routing, logs.tail(wanted, limit));
            return;
        }
        RecentLogs.Cursor cursor = RecentLogs.Cursor.parse(query.text("after"))
                .orElseThrow(() -> ApiError.badRequest("after must be the cursor of an earlier reply"));
        Replies.whenDone(
                routing, logs.awaitNews(cursor, patience), _ -> send(routing, logs.after(cursor, wanted, limit)));
    }

    private static void send(RoutingContext routing, RecentLogs.Page page) {
        Replies.json(routing.response(), JsonOutput.object(out -> {
            out.writeStringField("cursor", page.cursor().toString());
            out.writeNumberField("missed", page.missed());
            out.writeBooleanField("restarted", page.restarted());
            out.writeArrayFieldStart("lines");
            for (LogLine line : page.lines()) {
                out.writeStartObject();
                line.writeMembers(out);
                out.writeEndObject();
            }
            out.writeEndArray();
        }));
    }
}
