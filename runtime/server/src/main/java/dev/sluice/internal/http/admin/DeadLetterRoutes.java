package dev.sluice.internal.http.admin;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.sluice.internal.http.ApiError;
import dev.sluice.internal.http.Replies;
import dev.sluice.internal.http.Requests;
import dev.sluice.internal.http.Routes;
import dev.sluice.internal.json.JsonOutput;
import dev.sluice.internal.pipeline.ScheduledMessages;
import dev.sluice.internal.pipeline.StoredEvent;
import dev.sluice.internal.relay.Arrival;
import dev.sluice.internal.store.Jobs;
import dev.sluice.internal.store.Window;
import io.vertx.ext.web.Router;
import io.vertx.ext.web.RoutingContext;
import java.io.IOException;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Lists, replays and drops dead letters. {@code function} and {@code id} in the query narrow each of them. */
public final class DeadLetterRoutes implements Routes {
    private static final int PAGE_SIZE = 100;

    private final Jobs jobs;

    public DeadLetterRoutes(Jobs jobs) {
        this.jobs = jobs;
    }

    @Override
    public void addTo(Router router) {
        router.get("/admin/dead-letters").handler(this::list);
        router.post("/admin/dead-letters/replay").handler(routing -> count(routing, jobs.replay(selection(routing))));
        router.delete("/admin/dead-letters").handler(routing -> count(routing, jobs.drop(selection(routing))));
    }

    private void list(RoutingContext routing) {
        long after = Objects.requireNonNullElse(number(routing, "after"), 0L);
        Replies.whenDone(
                routing,
                jobs.deadLetters(selection(routing), after, PAGE_SIZE),
                letters -> Replies.json(routing.response(), JsonOutput.object(out -> {
                    out.writeArrayFieldStart("deadLetters");
                    for (Jobs.DeadLetter letter : letters) {
                        Jobs.Task task = letter.job().task();
                        out.writeStartObject();
                        out.writeNumberField("id", letter.job().id());
                        out.writeStringField("function", task.function());
                        out.writeStringField(
                                "channel", StoredEvent.of(task).event().channel());
                        out.writeStringField("time", letter.buriedAt().toString());
                        out.writeNumberField("attempts", letter.job().failures());
                        out.writeStringField(
                                "error", StoredEvent.withoutToken(letter).error());
                        writeSubject(out, letter.job());
                        out.writeEndObject();
                    }
                    out.writeEndArray();
                })));
    }

    private static void writeSubject(JsonGenerator out, Jobs.Job job) throws IOException {
        Window window = job.window();
        if (Arrival.isKeptAs(job.task().function())) {
            Arrival.of(job.task()).writeMembers(out);
            return;
        } else if (window != null) {
            out.writeObjectFieldStart("window");
            JsonOutput.writeJsonField(out, "key", StoredEvent.of(job.task()).key());
            out.writeNumberField("start", window.start());
            out.writeNumberField("end", window.end());
            out.writeNumberField("part", window.part());
            out.writeEndObject();
        } else if (job.task().function().equals(ScheduledMessages.NAME)) {
            out.writeStringField("scheduledAs", job.task().lane());
        }
        JsonOutput.writeJsonField(out, "message", job.task().message());
    }

    private static void count(RoutingContext routing, CompletableFuture<Integer> change) {
        Replies.whenDone(
                routing,
                change,
                count -> Replies.json(
                        routing.response(), JsonOutput.object(out -> out.writeNumberField("count", count))));
    }

    private static Jobs.Selection selection(RoutingContext routing) {
        return new Jobs.Selection(Requests.params(routing.request()).get("function"), number(routing, "id"));
    }

    private static @Nullable Long number(RoutingContext routing, String name) {
        String text = Requests.params(routing.request()).get(name);
        if (text != null && !text.matches("\\d{1,18}")) {
            throw ApiError.badRequest(name + " must be the number of a dead letter");
        }
        return text == null ? null : Long.valueOf(text);
    }
}
