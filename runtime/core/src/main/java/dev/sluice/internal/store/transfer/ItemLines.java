package dev.sluice.internal.store.transfer;

import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.databind.JsonNode;
import dev.sluice.api.Json;
import dev.sluice.api.JsonSyntaxException;
import dev.sluice.internal.json.JsonOutput;
import dev.sluice.internal.json.JsonTrees;
import dev.sluice.internal.store.Entry;
import dev.sluice.internal.store.Item;
import dev.sluice.internal.store.Jobs;
import dev.sluice.internal.store.StoredMessage;
import dev.sluice.internal.store.Window;
import java.io.IOException;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * An item as one line of an export. Stored JSON goes in strings, which keeps it byte for byte, and so do timetokens,
 * which other readers would round.
 */
final class ItemLines {
    /** The most that every backend can hold of a time in milliseconds, or of an id. */
    private static final long MAX_NUMBER = 999_999_999_999_999L;

    private ItemLines() {}

    static Json write(Item item) {
        return JsonOutput.object(out -> {
            switch (item) {
                case Item.Logged(Entry entry, long expiresAt) -> writeMessage(out, entry, expiresAt);
                case Item.Gap(String channel, long timetoken) ->
                    writeTexts(out, "gap", "channel", channel, "timetoken", timetoken);
                case Item.Value(String key, Json value, long expiresAt) -> {
                    writeTexts(out, "value", "key", key, "value", value);
                    out.writeNumberField("expiresAt", expiresAt);
                }
                case Item.Counter(String key, double value, long expiresAt) -> {
                    writeTexts(out, "counter", "key", key);
                    out.writeNumberField("value", value);
                    if (expiresAt != 0) {
                        out.writeNumberField("expiresAt", expiresAt);
                    }
                }
                case Item.UsedKey(String key, long timetoken) ->
                    writeTexts(out, "idempotency-key", "key", key, "timetoken", timetoken);
                case Item.Row(String table, String key, Json value) ->
                    writeTexts(out, "row", "table", table, "key", key, "value", value);
                case Item.Waiting(Jobs.Job job, long dueAt) -> {
                    writeJob(out, "job", job);
                    out.writeNumberField("dueAt", dueAt);
                }
                case Item.Buried(Jobs.DeadLetter letter) -> {
                    writeJob(out, "dead-letter", letter.job());
                    out.writeStringField("error", letter.error());
                    out.writeNumberField("buriedAt", letter.buriedAt().toEpochMilli());
                }
                case Item.Clock(long last, long forgotten) ->
                    writeTexts(out, "clock", "timetoken", last, "forgottenUpTo", forgotten);
            }
        });
    }

    private static void writeMessage(JsonGenerator out, Entry entry, long expiresAt) throws IOException {
        StoredMessage message = entry.message();
        writeTexts(
                out,
                "message",
                "timetoken",
                entry.timetoken(),
                "channel",
                message.channel(),
                "kind",
                message.kind().name().toLowerCase(Locale.ROOT),
                "publisher",
                message.publisher(),
                "meta",
                message.meta(),
                "body",
                message.body());
        out.writeBooleanField("inHistory", message.inHistory());
        out.writeNumberField("expiresAt", expiresAt);
    }

    private static void writeJob(JsonGenerator out, String type, Jobs.Job job) throws IOException {
        Jobs.Task task = job.task();
        writeTexts(out, type, "function", task.function(), "message", task.message(), "context", task.context());
        out.writeNumberField("id", job.id());
        out.writeNumberField("failures", job.failures());
        if (job.timetoken() != 0) {
            out.writeStringField("timetoken", Long.toString(job.timetoken()));
        }
        if (!task.lane().isEmpty()) {
            out.writeStringField("lane", task.lane());
        }
        Window window = job.window();
        if (window != null) {
            out.writeNumberField("start", window.start());
            out.writeNumberField("end", window.end());
            out.writeNumberField("part", window.part());
            out.writeBooleanField("last", window.last());
            out.writeNumberField("count", window.count());
        }
    }

    /** {@code members} are names and values in turn. Null values are left out. */
    private static void writeTexts(JsonGenerator out, String type, @Nullable Object... members) throws IOException {
        out.writeStringField("type", type);
        for (int i = 0; i < members.length; i += 2) {
            Object value = members[i + 1];
            if (value != null) {
                out.writeStringField(String.valueOf(members[i]), value.toString());
            }
        }
    }

    /** Throws {@link IllegalArgumentException}, naming the member, for a line that no export has. */
    static Item read(JsonNode line) {
        String type = text(line, "type");
        return switch (type) {
            case "message" ->
                new Item.Logged(new Entry(timetoken(line, "timetoken"), message(line)), number(line, "expiresAt"));
            case "gap" -> new Item.Gap(name(line, "channel"), timetoken(line, "timetoken"));
            case "value" -> new Item.Value(text(line, "key"), json(line, "value"), number(line, "expiresAt"));
            case "counter" -> {
                JsonNode value = line.path("value");
                require(value.isNumber() && Double.isFinite(value.doubleValue()), "value", "a number");
                yield new Item.Counter(
                        text(line, "key"), value.doubleValue(), line.has("expiresAt") ? number(line, "expiresAt") : 0);
            }
            case "idempotency-key" -> new Item.UsedKey(text(line, "key"), timetoken(line, "timetoken"));
            case "row" -> new Item.Row(name(line, "table"), text(line, "key"), json(line, "value"));
            case "job" -> new Item.Waiting(job(line), number(line, "dueAt"));
            case "dead-letter" ->
                new Item.Buried(new Jobs.DeadLetter(
                        job(line), text(line, "error"), Instant.ofEpochMilli(number(line, "buriedAt"))));
            case "clock" -> new Item.Clock(timetoken(line, "timetoken"), timetoken(line, "forgottenUpTo"));
            default -> throw new IllegalArgumentException("there is no type '" + type + "'");
        };
    }

    private static StoredMessage message(JsonNode line) {
        String kind = text(line, "kind");
        require(kind.matches("message|signal|presence"), "kind", "message, signal or presence");

        return new StoredMessage(
                StoredMessage.Kind.valueOf(kind.toUpperCase(Locale.ROOT)),
                name(line, "channel"),
                json(line, "body"),
                line.has("meta") ? json(line, "meta") : null,
                line.has("publisher") ? text(line, "publisher") : null,
                flag(line, "inHistory"));
    }

    private static Jobs.Job job(JsonNode line) {
        Window window = line.has("end")
                ? new Window(
                        number(line, "start"),
                        number(line, "end"),
                        count(line, "part"),
                        flag(line, "last"),
                        count(line, "count"))
                : null;
        return new Jobs.Job(
                number(line, "id"),
                new Jobs.Task(
                        name(line, "function"),
                        window == null ? json(line, "message") : messages(line),
                        json(line, "context"),
                        line.has("lane") || window != null ? name(line, "lane") : ""),
                count(line, "failures"),
                line.has("timetoken") ? timetoken(line, "timetoken") : 0,
                window);
    }

    /** A window's array is one level deeper than a message may be, so its items are checked one by one. */
    private static Json messages(JsonNode line) {
        List<Json> items = JsonTrees.items(Json.trusted(text(line, "message"))).orElse(List.of());
        require(!items.isEmpty(), "message", "an array of a window's messages");
        try {
            return Window.join(
                    items.stream().map(item -> Json.parse(item.bytes()).bytes()).toList());
        } catch (JsonSyntaxException e) {
            throw new IllegalArgumentException("'message' must hold JSON: " + e.getMessage());
        }
    }

    private static boolean flag(JsonNode line, String member) {
        require(line.path(member).isBoolean(), member, "true or false");
        return line.path(member).booleanValue();
    }

    private static int count(JsonNode line, String member) {
        return Math.clamp(number(line, member), 0, Integer.MAX_VALUE);
    }

    private static String text(JsonNode line, String member) {
        require(line.path(member).isTextual(), member, "a string");
        return line.path(member).asText();
    }

    private static String name(JsonNode line, String member) {
        String name = text(line, member);
        require(!name.isEmpty() && name.chars().noneMatch(Character::isISOControl), member, "a name");
        return name;
    }

    private static Json json(JsonNode line, String member) {
        try {
            return Json.parse(text(line, member));
        } catch (JsonSyntaxException e) {
            throw new IllegalArgumentException("'" + member + "' must hold JSON: " + e.getMessage());
        }
    }

    private static long timetoken(JsonNode line, String member) {
        String digits = text(line, member);
        require(digits.matches("\\d{1,18}"), member, "a timetoken");
        return Long.parseLong(digits);
    }

    private static long number(JsonNode line, String member) {
        JsonNode number = line.path(member);
        require(
                number.isIntegralNumber() && number.canConvertToLong() && number.asLong() >= 0,
                member,
                "a whole number, 0 or more");
        return Math.min(number.asLong(), MAX_NUMBER);
    }

    private static void require(boolean holds, String member, String what) {
        if (!holds) {
            throw new IllegalArgumentException("'" + member + "' must be " + what);
        }
    }
}
