package dev.sluice.internal.cases;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.api.Json;
import dev.sluice.api.port.Publisher;
import dev.sluice.internal.manifest.FunctionSpec;
import dev.sluice.internal.manifest.Manifest;
import dev.sluice.internal.manifest.Trigger;
import dev.sluice.internal.manifest.YamlValue;
import dev.sluice.internal.names.ChannelName;
import dev.sluice.internal.pipeline.Publication;
import dev.sluice.internal.pipeline.Receipt;
import dev.sluice.internal.pipeline.Refusal;
import dev.sluice.internal.pipeline.Reply;
import dev.sluice.internal.pipeline.Verb;
import dev.sluice.internal.sandbox.Event;
import dev.sluice.internal.sandbox.Sender;
import dev.sluice.internal.server.Offline;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What a case sends into the pipeline. */
sealed interface CaseEvent
        permits CaseEvent.OnChannel, CaseEvent.Request, CaseEvent.Interval, CaseEvent.Advance, SourceEvent {

    Sender SENDER = new Sender("", Map.of(), "127.0.0.1", "localhost", "sluice test", null);

    /** Sends it, and notes its result in {@code record}. Gives the refusal, if it was refused. */
    @Nullable
    Refusal send(CaseWorld world, CaseRecord record);

    record OnChannel(Publication publication) implements CaseEvent {
        @Override
        public @Nullable Refusal send(CaseWorld world, CaseRecord record) {
            Receipt receipt = world.pipeline.publishing().publish(publication).join();
            record.accepted = receipt instanceof Receipt.Accepted accepted ? accepted : null;
            return receipt instanceof Refusal refusal ? refusal : null;
        }
    }

    record Request(Event.Request request) implements CaseEvent {
        @Override
        public @Nullable Refusal send(CaseWorld world, CaseRecord record) {
            Reply reply = world.pipeline.requests().call(request).join();
            record.response = reply instanceof Reply.Sent sent ? sent.response() : null;
            return reply instanceof Refusal refusal ? refusal : null;
        }
    }

    record Interval(String function) implements CaseEvent {
        @Override
        public @Nullable Refusal send(CaseWorld world, CaseRecord record) {
            Offline.runInterval(world.pipeline, function).join();
            return null;
        }
    }

    record Advance(Duration by) implements CaseEvent {
        @Override
        public @Nullable Refusal send(CaseWorld world, CaseRecord record) {
            world.advance(by, record);
            return null;
        }
    }

    /** {@code test} is a case with one event, or a step. */
    static CaseEvent read(YamlValue test, Manifest manifest) {
        List<String> ways = Stream.of("channel", "source", "request", "interval", "advance")
                .filter(key -> test.get(key).isPresent())
                .toList();
        if (ways.size() != 1) {
            throw test.error(
                    "a case needs exactly one of 'channel' (with a 'message'), 'source', 'request' and 'interval', or 'steps' that each have one of those or 'advance'");
        }
        String way = ways.getFirst();
        List<String> misplaced = switch (way) {
            case "channel" -> List.of();
            case "source" -> List.of("kind", "params");
            case "request" -> List.of("message", "kind");
            default -> List.of("message", "kind", "params");
        };
        Stream.concat(misplaced.stream(), way.equals("source") ? Stream.empty() : SourceEvent.KEYS.stream())
                .forEach(key -> test.get(key).ifPresent(value -> {
                    throw value.error("'" + key + "' does not go with '" + way + "'; remove it");
                }));
        YamlValue target = Fields.required(test, way);
        Map<String, String> params = Fields.map(test, "params", YamlValue::text);
        return switch (way) {
            case "channel" -> onChannel(test, target, params);
            case "source" -> SourceEvent.read(test, target, manifest);
            case "request" -> request(target, params);
            case "advance" -> new Advance(target.duration());
            default -> interval(target, manifest);
        };
    }

    private static CaseEvent onChannel(YamlValue test, YamlValue channel, Map<String, String> params) {
        String name = channel.pattern(text -> {
            ChannelName.checkPublishable(text);
            return text;
        });
        Verb verb =
                test.get("kind").map(kind -> kind.oneOf(List.of(Verb.values()))).orElse(Verb.PUBLISH);
        Json message = Fields.required(test, "message").json();
        return new OnChannel(new Publication(verb, name, message, Publisher.Options.NONE, SENDER.withParams(params)));
    }

    private static CaseEvent request(YamlValue request, Map<String, String> params) {
        request.allowOnly(List.of("method", "path", "headers", "body"));
        YamlValue address = Fields.required(request, "path");
        Content content = Content.read(request);
        String method = Fields.method(request).orElse("GET");
        try {
            return new Request(Event.Request.to(
                    method,
                    address.text(),
                    content.headers(),
                    content.body().getBytes(UTF_8),
                    SENDER.withParams(params)));
        } catch (IllegalArgumentException e) {
            throw address.error("'path' " + e.getMessage());
        }
    }

    private static CaseEvent interval(YamlValue name, Manifest manifest) {
        List<String> names = manifest.functions().stream()
                .filter(function -> function.trigger() == Trigger.INTERVAL)
                .map(FunctionSpec::name)
                .toList();
        if (names.isEmpty()) {
            throw name.error("the project has no function with trigger: interval");
        }
        return new Interval(name.oneOf(names));
    }
}
