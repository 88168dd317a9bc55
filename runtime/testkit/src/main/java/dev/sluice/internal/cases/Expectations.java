package dev.sluice.internal.cases;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.DoubleNode;
import com.fasterxml.jackson.databind.node.IntNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.sluice.api.Json;
import dev.sluice.api.JsonSyntaxException;
import dev.sluice.api.port.OutboundHttp;
import dev.sluice.internal.manifest.Manifest;
import dev.sluice.internal.manifest.YamlValue;
import dev.sluice.internal.pipeline.Scheduling;
import dev.sluice.internal.text.Suggestions;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A case's {@code expect}, and what must hold of every case without being said. */
final class Expectations {
    private static final List<String> KEYS = List.of(
            "outcome",
            "channel",
            "message",
            "paths",
            "published",
            "scheduled",
            "sent",
            "response",
            "kv",
            "counters",
            "logs",
            "error");

    private interface Check {
        List<String> problems(CaseRecord record);
    }

    private final List<Check> checks = new ArrayList<>();
    private final CaseRecord.@Nullable Ending ending;
    private final @Nullable String error;

    /** Only what must hold of every case. */
    Expectations() {
        ending = null;
        error = null;
    }

    /** {@code event} is null for all the steps of a case together. */
    Expectations(YamlValue expect, @Nullable CaseEvent event) {
        Fields.filled(expect, "{ outcome: passed }").allowOnly(KEYS);
        ending = expect.get("outcome")
                .map(outcome -> outcome.oneOf(List.of(CaseRecord.Ending.values())))
                .orElse(null);
        error = expect.get("error").map(Expectations::fragment).orElse(null);
        for (YamlValue.Member member : expect.members()) {
            String key = member.key().text();
            if (!appliesTo(key, event)) {
                throw member.key()
                        .error("this kind of case has no '" + key + "'; "
                                + Suggestions.hint(
                                        key,
                                        KEYS.stream()
                                                .filter(other -> appliesTo(other, event))
                                                .toList()));
            }
            add(key, member.value(), event);
        }
    }

    private static boolean appliesTo(String key, @Nullable CaseEvent event) {
        return switch (key) {
            case "channel", "message" -> event instanceof CaseEvent.OnChannel || event instanceof SourceEvent;
            case "response" -> event instanceof CaseEvent.Request;
            case "paths" ->
                event instanceof CaseEvent.OnChannel
                        || event instanceof SourceEvent
                        || event instanceof CaseEvent.Request;
            default -> true;
        };
    }

    private void add(String key, YamlValue value, @Nullable CaseEvent event) {
        switch (key) {
            case "channel" -> {
                String channel = value.text();
                checks.add(record ->
                        Differences.ofText(key, channel, record.accepted == null ? null : record.accepted.channel()));
            }
            case "message" -> {
                JsonNode message = Fields.tree(value);
                checks.add(record -> Differences.between(key, message, messageOf(record)));
            }
            case "paths" -> {
                ExpectedPaths paths = new ExpectedPaths(value);
                checks.add(record -> event instanceof CaseEvent.Request
                        ? paths.check("response.body", bodyOf(record, false))
                        : paths.check("message", messageOf(record)));
            }
            case "published" -> {
                ExpectedPublishes publishes = new ExpectedPublishes(key, value, "kind", "channel");
                checks.add(record -> publishes.check(record.published.stream()
                        .map(ExpectedPublishes.Actual::of)
                        .toList()));
            }
            case "scheduled" -> {
                ExpectedPublishes publishes = new ExpectedPublishes(key, value, "kind", "channel");
                checks.add(record -> publishes.check(record.scheduled.stream()
                        .map(Scheduling::publication)
                        .map(ExpectedPublishes.Actual::of)
                        .toList()));
            }
            case "sent" -> {
                ExpectedPublishes sends = new ExpectedPublishes(key, value, "sink", "channel", "topic", "key");
                checks.add(record -> sends.check(record.sent));
            }
            case "response" -> addResponse(value);
            case "kv" ->
                Fields.map(Fields.filled(value, "{ greeting: hello }"), Fields::tree)
                        .forEach((name, stored) -> checks.add(record -> Differences.between(
                                Differences.member(key, name),
                                stored,
                                Differences.tree(record.store.get(name).join().orElse(Json.NULL)))));
            case "counters" ->
                Fields.map(Fields.filled(value, "{ visits: 1 }"), Fields::number)
                        .forEach((name, count) -> checks.add(record -> Differences.between(
                                Differences.member(key, name),
                                number(count),
                                number(record.store.counter(name).join()))));
            case "logs" ->
                addLogs(value.items().stream().map(Expectations::fragment).toList());
            default -> {} // The outcome and the error bear on each other, and are checked together.
        }
    }

    private void addResponse(YamlValue response) {
        Fields.filled(response, "{ status: 200 }").allowOnly(List.of("status", "headers", "body"));
        response.get("status")
                .map(YamlValue::count)
                .ifPresent(status -> checks.add(record -> Differences.between(
                        "response.status",
                        IntNode.valueOf(status),
                        record.response == null ? Differences.NOTHING : IntNode.valueOf(record.response.status()))));
        response.get("headers")
                .ifPresent(headers -> Fields.map(Fields.filled(headers, "{ allow: GET }"), YamlValue::text)
                        .forEach((name, text) -> checks.add(record -> Differences.ofText(
                                Differences.member("response.headers", name), text, headerOf(record, name)))));
        response.get("body")
                .map(Fields::tree)
                .ifPresent(body -> checks.add(
                        record -> Differences.between("response.body", body, bodyOf(record, body.isTextual()))));
    }

    private void addLogs(List<String> fragments) {
        if (fragments.isEmpty()) {
            checks.add(record ->
                    record.logs.isEmpty() ? List.of() : List.of("logs: expected none, got " + record.logs.size()));
        }
        fragments.forEach(fragment ->
                checks.add(record -> record.logs.stream().anyMatch(line -> line.contains(fragment))
                        ? List.of()
                        : List.of("logs: no line contains " + TextNode.valueOf(fragment))));
    }

    /** Nothing if the case passed. */
    List<String> problems(CaseRecord record) {
        if (!record.loadFailures.isEmpty()) {
            return record.loadFailures;
        }
        List<String> problems = new ArrayList<>();
        record.unmocked.forEach(call -> problems.add("no mock answers " + call + "; add one to given.http"));
        boolean isErrorExpected = error != null && record.error.contains(error);
        boolean isWrongEnding = ending == null
                ? record.ending == CaseRecord.Ending.FAILED && !isErrorExpected
                : record.ending != ending;
        String cause = record.error.isEmpty() ? "" : " (" + record.error + ")";
        if (isWrongEnding) {
            problems.add(
                    "outcome: expected " + (ending == null ? "no failure" : ending) + ", got " + record.ending + cause);
        }
        for (String mishap : record.mishaps) {
            if (error != null && mishap.contains(error)) {
                isErrorExpected = true;
            } else {
                problems.add(mishap);
            }
        }
        for (CaseRecord.Failure failure : record.failures) {
            if (error != null && failure.toString().contains(error)) {
                isErrorExpected = true;
            } else if (!failure.isFatal()) {
                problems.add(failure + "\n(if it is meant to, put part of this text in expect.error)");
            }
        }
        if (error != null && !isErrorExpected) {
            problems.add("error: expected one that contains " + TextNode.valueOf(error) + ", got "
                    + (record.error.isEmpty() ? "nothing" : record.error));
        }
        checks.forEach(check -> problems.addAll(check.problems(record)));
        if (!problems.isEmpty() && ending == null && record.ending == CaseRecord.Ending.ABORTED) {
            problems.add("note: the outcome was aborted" + cause);
        } else if (!problems.isEmpty()
                && record.runs == 0
                && record.sent.isEmpty()
                && record.ending == CaseRecord.Ending.PASSED) {
            problems.add("note: no function ran; check the channel, and any 'when' in " + Manifest.FILE_NAME);
        }
        return problems;
    }

    private static String fragment(YamlValue value) {
        if (value.text().isEmpty()) {
            throw value.error(
                    value.name() + " has an empty text, which matches anything; give part of the expected text");
        }
        return value.text();
    }

    /** A whole number is shown without a fraction, as a script would show it. */
    private static JsonNode number(double value) {
        return value == (long) value ? JsonNodeFactory.instance.numberNode((long) value) : DoubleNode.valueOf(value);
    }

    private static JsonNode messageOf(CaseRecord record) {
        return record.accepted == null ? Differences.NOTHING : Differences.tree(record.accepted.message());
    }

    private static @Nullable String headerOf(CaseRecord record, String name) {
        if (record.response == null) {
            return null;
        }
        return record.response.headers().stream()
                .filter(header -> header.name().equalsIgnoreCase(name))
                .map(OutboundHttp.Header::value)
                .reduce((first, next) -> first + ", " + next)
                .orElse(null);
    }

    private static JsonNode bodyOf(CaseRecord record, boolean asText) {
        if (record.response == null) {
            return Differences.NOTHING;
        }
        String text = new String(record.response.body(), UTF_8);
        try {
            return asText ? TextNode.valueOf(text) : Differences.tree(Json.parse(text));
        } catch (JsonSyntaxException e) {
            return TextNode.valueOf(text);
        }
    }
}
