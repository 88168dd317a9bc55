package dev.sluice.cli.remote;

import com.fasterxml.jackson.databind.JsonNode;
import dev.sluice.api.Json;
import dev.sluice.api.port.Publisher;
import dev.sluice.cli.common.InputOptions;
import dev.sluice.cli.common.Terminal;
import dev.sluice.internal.json.JsonTrees;
import dev.sluice.internal.manifest.SizeLimits;
import dev.sluice.internal.names.ChannelPattern;
import dev.sluice.internal.pipeline.Publication;
import dev.sluice.internal.pipeline.Verb;
import dev.sluice.internal.replay.Replay;
import dev.sluice.internal.replay.StartingValues;
import dev.sluice.internal.sandbox.Sender;
import dev.sluice.internal.store.Timetokens;
import dev.sluice.internal.text.JsonDocuments;
import dev.sluice.internal.text.Printable;
import java.io.IOException;
import java.io.InputStream;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The messages of a replay, from a server's history or from files. Only a page of them is held at a time. */
final class ReplayInputs {
    /** As in a test. Raw messages say nothing of time, and a report should not depend on the day it was made. */
    private static final Instant FIRST_RAW_TIME = Instant.parse("2026-01-01T00:00:00Z");

    private static final Duration BETWEEN_RAW = Duration.ofSeconds(1);

    /** Room for what an entry has around its message. */
    private static final int MAX_ENTRY_BYTES = SizeLimits.MAX_MESSAGE_BYTES + 4096;

    @FunctionalInterface
    interface Taker {
        /** Says whether it wants more. */
        boolean take(Replay.Input input) throws IOException, InterruptedException;
    }

    private final Terminal terminal;
    private final Taker taker;
    private long rawCount;
    private boolean isWanted = true;
    private boolean isWhole = true;

    ReplayInputs(Terminal terminal, Taker taker) {
        this.terminal = terminal;
        this.taker = taker;
    }

    /** Whether all could be read. */
    boolean isWhole() {
        return isWhole;
    }

    /** Ends with the message that is the newest when it starts. */
    void readHistory(AdminClient server, String channels, Instant since) throws IOException, InterruptedException {
        String route = "/v1/channels/" + AdminClient.escape(channels) + "/messages?";
        JsonNode newest = server.get(route + "reverse=true&limit=1").at("/messages/0/timetoken");
        String after = Long.toString(Math.max(0, Timetokens.of(since) - 1));
        boolean hasGap = false;
        while (isWanted && after != null && !newest.isMissingNode()) {
            Map<String, Json> page =
                    server.members(route + "limit=1000&after=" + after + "&before=" + (newest.asLong() + 1));
            hasGap |= page.containsKey("gap");
            for (Json entry : AdminClient.items(page, "messages")) {
                Replay.Input input = ofEntry(entry, null);
                isWanted = isWanted && taker.take(input);
            }
            after = textOf(page, "next");
        }
        if (hasGap) {
            terminal.err().println("warning: some messages of that time have expired, and were not replayed");
        }
    }

    /** Raw messages are sent on {@code channel}. Otherwise each document is an entry, which is left out unless it matches. */
    void readFile(String name, InputOptions options, boolean split, boolean areEntries, String channel)
            throws IOException, InterruptedException {
        InputStream opened;
        try {
            opened = options.open(terminal, name);
        } catch (IOException e) {
            throw new IOException(InputOptions.label(name) + ": " + e.getMessage(), e);
        }
        ChannelPattern pattern = new ChannelPattern(channel);
        try (InputStream in = opened) {
            JsonDocuments documents =
                    new JsonDocuments(in, areEntries ? MAX_ENTRY_BYTES : SizeLimits.MAX_MESSAGE_BYTES, split);
            long count = 0;
            boolean isArray = false;
            while (isWanted) {
                switch (documents.next()) {
                    case null -> {
                        if (count == 1 && isArray && !split) {
                            terminal.err()
                                    .println(Printable.of("warning: " + InputOptions.label(name)
                                            + " is one array, and was taken as one message; --split takes its items"));
                        }
                        return;
                    }
                    case JsonDocuments.Fault fault -> complain(InputOptions.describe(name, fault));
                    case JsonDocuments.Document(Json json, long line) -> {
                        count++;
                        isArray = json.bytes()[0] == '[';
                        String place = InputOptions.label(name) + ":" + line;
                        if (areEntries) {
                            takeEntry(json, place, pattern);
                        } else {
                            isWanted = taker.take(new Replay.Input(
                                    place,
                                    FIRST_RAW_TIME.plus(BETWEEN_RAW.multipliedBy(rawCount++)),
                                    new Publication(channel, json, Sender.LOCAL)));
                        }
                    }
                }
            }
        }
    }

    private void takeEntry(Json json, String place, ChannelPattern pattern) throws IOException, InterruptedException {
        Replay.Input input;
        try {
            input = ofEntry(json, place);
        } catch (IOException e) {
            complain(place + ": " + e.getMessage());
            return;
        }
        // Presence events are the server's own, and no message that a client sent.
        if (input.publication().verb() != Verb.PRESENCE
                && pattern.matches(input.publication().channel())) {
            isWanted = taker.take(input);
        }
    }

    private static Replay.Input ofEntry(Json json, @Nullable String place) throws IOException {
        Map<String, Json> entry = JsonTrees.members(json).orElse(Map.of());
        String channel = textOf(entry, "channel");
        String timetoken = textOf(entry, "timetoken");
        Json message = entry.get("message");
        if (channel == null || message == null || timetoken == null || !timetoken.matches("\\d{17}")) {
            throw new IOException(
                    "an entry needs a channel, a message and a timetoken of 17 digits, as sluice subscribe --json prints them");
        }
        long ticks = Long.parseLong(timetoken);
        Json meta = entry.get("meta");
        String publisher = textOf(entry, "publisher");
        Verb verb = switch (textOf(entry, "kind")) {
            case "signal" -> Verb.SIGNAL;
            case "presence" -> Verb.PRESENCE;
            case null, default -> Verb.PUBLISH;
        };
        return new Replay.Input(
                place != null ? place : channel + " " + timetoken,
                Instant.ofEpochSecond(ticks / 10_000_000, ticks % 10_000_000 * 100),
                new Publication(
                        verb,
                        channel,
                        message,
                        meta == null ? Publisher.Options.NONE : Publisher.Options.NONE.withMeta(meta),
                        publisher == null ? Sender.LOCAL : Sender.LOCAL.withUserId(publisher)));
    }

    /** A server's kvstore, through routes that only read. */
    static StartingValues valuesOf(AdminClient server) {
        return (shelf, prefix, after, limit) -> {
            String list = shelf == StartingValues.Shelf.VALUES ? "entries" : "counters";
            Map<String, Json> page = server.members("/admin/kv/%s?limit=%s&prefix=%s&after=%s"
                    .formatted(list, limit, AdminClient.escape(prefix), AdminClient.escape(after)));
            Map<String, Json> entries = new HashMap<>();
            for (Json item : AdminClient.items(page, list)) {
                Map<String, Json> entry = JsonTrees.members(item).orElse(Map.of());
                entries.put(String.valueOf(textOf(entry, "key")), entry.getOrDefault("value", Json.NULL));
            }
            return new StartingValues.Page(entries, textOf(page, "next"));
        };
    }

    private static @Nullable String textOf(Map<String, Json> members, String name) {
        JsonNode value = JsonTrees.readAny(members.getOrDefault(name, Json.NULL));
        return value.isTextual() || value.isNumber() ? value.asText() : null;
    }

    private void complain(String problem) {
        isWhole = false;
        terminal.err().println(Printable.of(problem));
    }
}
