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
import dev.sluice.internal.text.Suggestions;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A case's {@code expect}, and what must hold of every case without being said. */
final class Expectations {
    private static final List<String> KEYS = List.of(
            "outcome", "channel", "message", "paths", "published", "response", "kv", "counters", "logs", "error");

    private interface Check {
        List<String> problems(CaseRecord trace);
    }

    private final List<Check> checks = new ArrayList<>();
    private final CaseRecord.@Nullable Ending ending;
    private final @Nullable String error;

    Expectations(YamlValue expect, CaseEvent stimulus) {
        Fields.filled(expect, "{ outcome: passed }").allowOnly(KEYS);
        ending = expect.get("outcome")
                .map(outcome -> outcome.oneOf(List.of(CaseRecord.Ending.values())))
                .orElse(null);
        error = expect.get("error").map(Expectations::fragment).orElse(null);
        for (YamlValue.Member member : expect.members()) {
            String key = member.key().text();
            if (!appliesTo(key, stimulus)) {
                throw member.key()
                        .error("this kind of case has no '" + key + "'; "
                                + Suggestions.hint(
                                        key,
                                        KEYS.stream()
                                                .filter(other -> appliesTo(other, stimulus))
                                                .toList()));
            }
            add(key, member.value(), stimulus);
        }
    }

    private static boolean appliesTo(String key, CaseEvent stimulus) {
        return switch (key) {
            case "channel", "message" -> stimulus instanceof CaseEvent.OnChannel;
            case "response" -> stimulus instanceof CaseEvent.Request;
            case "paths" -> !(stimulus instanceof CaseEvent.Interval);
            default -> true;
        };
    }

    private void add(String key, YamlValue value, CaseEvent stimulus) {
        switch (key) {
            case "channel" -> {
                String channel = value.text();
                checks.add(trace ->
                        Differences.ofText(key, channel, trace.accepted == null ? null : trace.accepted.channel()));
            }
            case "message" -> {
                JsonNode message = Fields.tree(value);
                checks.add(trace -> Differences.between(key, message, messageOf(trace)));
            }
            case "paths" -> {
                ExpectedPaths paths = new ExpectedPaths(value);
                checks.add(trace -> stimulus instanceof CaseEvent.Request
                        ? paths.check("response.body", bodyOf(trace, false))
                        : paths.check("message", messageOf(trace)));
            }
            case "published" -> {
                ExpectedPublishes publishes = new ExpectedPublishes(value);
                checks.add(trace -> publishes.check(trace.published));
            }
            case "response" -> addResponse(value);
            case "kv" ->
                Fields.map(Fields.filled(value, "{ greeting: hello }"), Fields::tree)
                        .forEach((name, stored) -> checks.add(trace -> Differences.between(
                                Differences.member(key, name),
                                stored,
                                Differences.tree(trace.store.get(name).join().orElse(Json.NULL)))));
            case "counters" ->
                Fields.map(Fields.filled(value, "{ visits: 1 }"), Fields::number)
                        .forEach((name, count) -> checks.add(trace -> Differences.between(
                                Differences.member(key, name),
                                number(count),
                                number(trace.store.counter(name).join()))));
            case "logs" ->
                addLogs(value.items().stream().map(Expectations::fragment).toList());
            default -> {} // The outcome and the error bear on each other, and are checked together.
        }
    }

    private void addResponse(YamlValue response) {
        Fields.filled(response, "{ status: 200 }").allowOnly(List.of("status", "headers", "body"));
        response.get("status")
                .map(YamlValue::count)
                .ifPresent(status -> checks.add(trace -> Differences.between(
                        "response.status",
                        IntNode.valueOf(status),
                        trace.response == null ? Differences.NOTHING : IntNode.valueOf(trace.response.status()))));
        response.get("headers")
                .ifPresent(headers -> Fields.map(Fields.filled(headers, "{ allow: GET }"), YamlValue::text)
                        .forEach((name, text) -> checks.add(trace -> Differences.ofText(
                                Differences.member("response.headers", name), text, headerOf(trace, name)))));
        response.get("body")
                .map(Fields::tree)
                .ifPresent(body -> checks.add(
                        trace -> Differences.between("response.body", body, bodyOf(trace, body.isTextual()))));
    }

    private void addLogs(List<String> fragments) {
        if (fragments.isEmpty()) {
            checks.add(trace ->
                    trace.logs.isEmpty() ? List.of() : List.of("logs: expected none, got " + trace.logs.size()));
        }
        fragments.forEach(fragment -> checks.add(trace -> trace.logs.stream().anyMatch(line -> line.contains(fragment))
                ? List.of()
                : List.of("logs: no line contains " + TextNode.valueOf(fragment))));
    }

    /** Nothing if the case passed. */
    List<String> problems(CaseRecord trace) {
        if (!trace.loadFailures.isEmpty()) {
            return trace.loadFailures;
        }
        List<String> problems = new ArrayList<>();
        trace.unmocked.forEach(call -> problems.add("no mock answers " + call + "; add one to given.http"));
        boolean isErrorExpected = error != null && trace.error.contains(error);
        boolean isWrongEnding =
                ending == null ? trace.ending == CaseRecord.Ending.FAILED && !isErrorExpected : trace.ending != ending;
        String cause = trace.error.isEmpty() ? "" : " (" + trace.error + ")";
        if (isWrongEnding) {
            problems.add(
                    "outcome: expected " + (ending == null ? "no failure" : ending) + ", got " + trace.ending + cause);
        }
        for (CaseRecord.Failure failure : trace.failures) {
            if (error != null && failure.toString().contains(error)) {
                isErrorExpected = true;
            } else if (!failure.isFatal()) {
                problems.add(failure + "\n(if it is meant to, put part of this text in expect.error)");
            }
        }
        if (error != null && !isErrorExpected) {
            problems.add("error: expected one that contains " + TextNode.valueOf(error) + ", got "
                    + (trace.error.isEmpty() ? "nothing" : trace.error));
        }
        checks.forEach(check -> problems.addAll(check.problems(trace)));
        if (!problems.isEmpty() && ending == null && trace.ending == CaseRecord.Ending.ABORTED) {
            problems.add("note: the outcome was aborted" + cause);
        } else if (!problems.isEmpty() && trace.runs == 0 && trace.ending == CaseRecord.Ending.PASSED) {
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

    private static JsonNode messageOf(CaseRecord trace) {
        return trace.accepted == null ? Differences.NOTHING : Differences.tree(trace.accepted.message());
    }

    private static @Nullable String headerOf(CaseRecord trace, String name) {
        if (trace.response == null) {
            return null;
        }
        return trace.response.headers().stream()
                .filter(header -> header.name().equalsIgnoreCase(name))
                .map(OutboundHttp.Header::value)
                .reduce((first, next) -> first + ", " + next)
                .orElse(null);
    }

    private static JsonNode bodyOf(CaseRecord trace, boolean asText) {
        if (trace.response == null) {
            return Differences.NOTHING;
        }
        String text = new String(trace.response.body(), UTF_8);
        try {
            return asText ? TextNode.valueOf(text) : Differences.tree(Json.parse(text));
        } catch (JsonSyntaxException e) {
            return TextNode.valueOf(text);
        }
    }
}
