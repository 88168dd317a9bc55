package dev.sluice.internal.cases;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.DoubleNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.NullNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.sluice.api.port.Channels;
import dev.sluice.internal.manifest.Manifest;
import dev.sluice.internal.manifest.YamlValue;
import dev.sluice.internal.pipeline.Publication;
import dev.sluice.internal.pipeline.Scheduling;
import dev.sluice.internal.pipeline.SimulatedHosts;
import dev.sluice.internal.sandbox.Outcome;
import dev.sluice.internal.text.Suggestions;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.stream.Stream;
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
            "http",
            "grants",
            "response",
            "kv",
            "counters",
            "history",
            "logs",
            "error");

    /** Part of a line or of a reason, or a pattern for it. {@code verb} and {@code shown} say which. */
    private record Fragment(ExpectedValue expected, String verb, String shown) {
        static Fragment read(YamlValue value) {
            return switch (MatchTag.of(value)) {
                case REGEX -> new Fragment(ExpectedValue.read(value), "matches", "/" + value.text() + "/");
                case EXACT -> new Fragment(ExpectedValue.exactly(Differences.text(value.text())), "is", quoted(value));
                case CONTAINS -> new Fragment(ExpectedValue.containing(value), "contains", quoted(value));
                case null, default ->
                    new Fragment(ExpectedValue.containing(MatchTag.refuseIn(value)), "contains", quoted(value));
            };
        }

        private static String quoted(YamlValue value) {
            return TextNode.valueOf(value.text()).toString();
        }

        boolean isIn(String text) {
            return !text.isEmpty() && expected.matches(TextNode.valueOf(text));
        }

        @Override
        public String toString() {
            return verb + " " + shown;
        }
    }

    private interface Check {
        List<String> problems(CaseRecord record);
    }

    private final List<Check> checks = new ArrayList<>();
    private final CaseRecord.@Nullable Ending ending;
    private final @Nullable Fragment error;
    private final List<Fragment> logs = new ArrayList<>();

    /** Only what must hold of every case. */
    Expectations() {
        ending = null;
        error = null;
    }

    /** {@code event} is null for all the steps of a case together. */
    Expectations(YamlValue expect, @Nullable CaseEvent event) {
        Fields.filled(MatchTag.atMostPartial(expect), "{ outcome: passed }").allowOnly(KEYS);
        ending = expect.get("outcome")
                .map(outcome -> MatchTag.refuseIn(outcome).oneOf(List.of(CaseRecord.Ending.values())))
                .orElse(null);
        error = expect.get("error").map(Fragment::read).orElse(null);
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
                ExpectedValue channel = ExpectedValue.readText(value);
                checks.add(record -> channel.check(
                        key, Differences.text(record.accepted == null ? null : record.accepted.channel())));
            }
            case "message" -> {
                ExpectedValue message = ExpectedValue.read(value);
                checks.add(record -> message.check(key, messageOf(record)));
            }
            case "paths" -> {
                ExpectedPaths paths = new ExpectedPaths(value);
                checks.add(record -> event instanceof CaseEvent.Request
                        ? paths.check("response.body", bodyOf(record))
                        : paths.check("message", messageOf(record)));
            }
            case "published" -> addPublications(key, value, record -> record.published.stream());
            case "scheduled" ->
                addPublications(key, value, record -> record.scheduled.stream().map(Scheduling::publication));
            case "sent" -> {
                ExpectedList<SentMessage> sends =
                        SentMessage.expected(key, value, "sink", "channel", "topic", "key", "message", "paths");
                checks.add(record -> sends.check(record.sent));
            }
            case "http" -> {
                ExpectedList<SimulatedHosts.Asked> calls = ExpectedHttp.calls(value);
                checks.add(record -> calls.check(record.calls).stream()
                        .map(record.mask::hide)
                        .toList());
            }
            case "grants" -> {
                ExpectedList<JsonNode> grants = CaseGrants.expected(value);
                checks.add(record -> grants.check(record.grants));
            }
            case "response" -> {
                ExpectedList.Wanted<Outcome.Responded> response = ExpectedHttp.response(value);
                checks.add(record -> record.response == null
                        ? List.of(key + ": expected " + response.summary() + ", got nothing")
                        : response.problems(key, record.response));
            }
            case "kv" -> addByName(key, value, "{ greeting: hello }", ExpectedValue::read, Expectations::storedValue);
            case "counters" ->
                addByName(
                        key,
                        value,
                        "{ visits: 1 }",
                        count -> MatchTag.of(count) == null
                                ? ExpectedValue.exactly(number(Fields.number(count)))
                                : ExpectedValue.read(count),
                        (record, name) -> number(record.store.counter(name).join()));
            case "history" ->
                addByName(key, value, "{ chat: [hello] }", Expectations::messages, Expectations::historyOf);
            case "logs" -> addLogs(value.items().stream().map(Fragment::read).toList());
            default -> {} // The outcome and the error bear on each other, and are checked together.
        }
    }

    private void addPublications(String key, YamlValue list, Function<CaseRecord, Stream<Publication>> actual) {
        ExpectedList<SentMessage> expected =
                SentMessage.expected(key, list, "kind", "channel", "message", "meta", "paths");
        checks.add(record ->
                expected.check(actual.apply(record).map(SentMessage::of).toList()));
    }

    private void addByName(
            String key,
            YamlValue mapping,
            String example,
            Function<YamlValue, ExpectedValue> reader,
            BiFunction<CaseRecord, String, JsonNode> actual) {
        Fields.map(Fields.filled(MatchTag.atMostPartial(mapping), example), reader)
                .forEach((name, expected) -> checks.add(record -> {
                    JsonNode value = actual.apply(record, name);
                    // What is not stored is absent, and also null, as a function would read it.
                    boolean readsAsNull = value.isMissingNode() && !expected.matches(value) && !expected.isAnyValue();
                    return expected.check(Differences.member(key, name), readsAsNull ? NullNode.getInstance() : value);
                }));
    }

    private static ExpectedValue messages(YamlValue list) {
        ExpectedValue messages = ExpectedValue.read(list);
        if (messages.shape() != ExpectedValue.Shape.LIST) {
            throw list.error(list.name() + " must be a list of the channel's messages, oldest first");
        }
        return messages;
    }

    private void addLogs(List<Fragment> fragments) {
        logs.addAll(fragments);
        if (fragments.isEmpty()) {
            checks.add(record ->
                    record.logs.isEmpty() ? List.of() : List.of("logs: expected none, got " + record.logs.size()));
        }
        fragments.forEach(fragment -> checks.add(record ->
                record.logs.stream().anyMatch(fragment::isIn) ? List.of() : List.of("logs: no line " + fragment)));
    }

    /** Nothing if the case passed. */
    List<String> problems(CaseRecord record) {
        if (!record.loadFailures.isEmpty()) {
            return record.loadFailures;
        }
        List<String> problems = new ArrayList<>();
        record.unmocked.forEach(call -> problems.add("no mock answers " + call + "; add one to given.http"));
        boolean isErrorExpected = error != null && error.isIn(record.error);
        boolean isWrongEnding = ending == null
                ? record.ending == CaseRecord.Ending.FAILED && !isErrorExpected
                : record.ending != ending;
        String cause = record.error.isEmpty() ? "" : " (" + record.error + ")";
        if (isWrongEnding) {
            problems.add(
                    "outcome: expected " + (ending == null ? "no failure" : ending) + ", got " + record.ending + cause);
        }
        for (String mishap : record.mishaps) {
            if (error != null && error.isIn(mishap)) {
                isErrorExpected = true;
            } else {
                problems.add(mishap);
            }
        }
        for (CaseRecord.Failure failure : record.failures) {
            if (error != null && error.isIn(failure.toString())) {
                isErrorExpected = true;
            } else if (!failure.isFatal()) {
                problems.add(failure + "\n(if it is meant to, put part of this text in expect.error)");
            }
        }
        if (error != null && !isErrorExpected) {
            problems.add("error: expected one that " + error + ", got "
                    + (record.error.isEmpty() ? "nothing" : record.error));
        }
        checks.forEach(check -> problems.addAll(check.problems(record)));
        if (!problems.isEmpty() && record.unmocked.isEmpty()) {
            record.failedCalls.forEach(failure -> problems.add("note: " + failure));
        }
        if (!problems.isEmpty() && record.leftWaiting) {
            problems.add("note: a function was still waiting for a timer or a reply; 'advance' lets that time pass");
        }
        if (!problems.isEmpty() && record.leftRetry) {
            problems.add("note: a failed run is tried again only as time passes; use 'steps' with an 'advance'");
        }
        if (!problems.isEmpty() && record.dateStoodStill) {
            problems.add(
                    "note: timers ran, but Date stands still in a case of one event; in 'steps' it moves with them");
        }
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

    /** A whole number is shown without a fraction, as a script would show it. */
    private static JsonNode number(double value) {
        return value == (long) value ? JsonNodeFactory.instance.numberNode((long) value) : DoubleNode.valueOf(value);
    }

    private static JsonNode messageOf(CaseRecord record) {
        return record.accepted == null ? Differences.NOTHING : Differences.tree(record.accepted.message());
    }

    private static JsonNode bodyOf(CaseRecord record) {
        return record.response == null
                ? Differences.NOTHING
                : ExpectedHttp.payloadOf(record.response).parsed();
    }

    private static JsonNode storedValue(CaseRecord record, String key) {
        return record.store.get(key).join().map(Differences::tree).orElse(Differences.NOTHING);
    }

    private static JsonNode historyOf(CaseRecord record, String channel) {
        ArrayNode messages = JsonNodeFactory.instance.arrayNode();
        record.history
                .history(new Channels.Span(channel, 0, Long.MAX_VALUE), Integer.MAX_VALUE, true, Integer.MAX_VALUE)
                .join()
                .entries()
                .forEach(entry -> messages.add(Differences.tree(entry.message().body())));
        return messages;
    }

    /** Whether the case asks for a line such as this in its {@code logs}. */
    boolean expectsLogged(String line) {
        return logs.stream().anyMatch(fragment -> fragment.isIn(line));
    }
}
