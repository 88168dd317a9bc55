package dev.sluice.internal.standard.scheduler;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.NullNode;
import dev.sluice.api.Argument;
import dev.sluice.api.Call;
import dev.sluice.api.Exports;
import dev.sluice.api.SluiceModule;
import dev.sluice.api.port.Scheduler;
import dev.sluice.internal.json.JsonTrees;
import java.time.Duration;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.time.format.DateTimeParseException;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;

/** Publishes a message after a delay or at a time, unless it is replaced or cancelled first. */
public final class SchedulerModule implements SluiceModule {
    @Override
    public String name() {
        return "scheduler";
    }

    @Override
    public void define(Exports exports) {
        exports.asyncFunction("publish", SchedulerModule::publish);
        exports.asyncFunction(
                "cancel",
                call -> call.ports().scheduler().cancel(call.argument(0, "id").asString()));
    }

    /** Gives the message's id. */
    private static CompletableFuture<String> publish(Call call) {
        Argument options = call.argument(0, "options");
        Argument id = options.member("id");
        Argument meta = options.member("meta");
        Scheduler.Message message = new Scheduler.Message(
                id.isMissing() ? UUID.randomUUID().toString() : id.asString(),
                options.member("channel").asString(),
                options.member("message").asJson(),
                meta.isMissing() ? Optional.empty() : Optional.of(meta.asJson()));
        Argument delay = options.member("delay");
        Argument at = options.member("at");
        if (delay.isMissing() == at.isMissing()) {
            throw options.invalid("an object with either delay or at");
        }
        Scheduler scheduler = call.ports().scheduler();
        return (at.isMissing()
                        ? scheduler.publishAfter(message, duration(delay))
                        : scheduler.publishAt(message, time(at)))
                .thenApply(_ -> message.id());
    }

    private static Duration duration(Argument delay) {
        if (!Double.isFinite(delay.asNumber())) {
            throw delay.invalid("a number of milliseconds");
        }
        return Duration.ofMillis((long) Math.ceil(delay.asNumber()));
    }

    /** A Date's JSON is its time as text. */
    private static Instant time(Argument at) {
        JsonNode given = JsonTrees.read(at.asJson()).orElseGet(NullNode::getInstance);
        try {
            return given.isNumber()
                    ? Instant.ofEpochMilli((long) Math.ceil(given.doubleValue()))
                    : OffsetDateTime.parse(given.asText()).toInstant();
        } catch (DateTimeParseException e) {
            throw at.invalid("a Date, Unix milliseconds, or a time with its zone such as 2030-01-01T00:00:00Z");
        }
    }
}
