package dev.sluice.internal.cases;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.sluice.api.Json;
import dev.sluice.api.port.Publisher;
import dev.sluice.internal.manifest.FunctionSpec;
import dev.sluice.internal.manifest.Manifest;
import dev.sluice.internal.manifest.Trigger;
import dev.sluice.internal.manifest.YamlValue;
import dev.sluice.internal.pipeline.Publication;
import dev.sluice.internal.pipeline.Refusal;
import dev.sluice.internal.pipeline.Verb;
import dev.sluice.internal.sandbox.Event;
import dev.sluice.internal.sandbox.Sender;
import dev.sluice.internal.server.Offline;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;

/** What a case sends into the pipeline. */
sealed interface CaseEvent
        permits CaseEvent.OnChannel, CaseEvent.Request, CaseEvent.Interval, CaseEvent.Advance, SourceEvent {

    Sender SENDER = new Sender("", Map.of(), "127.0.0.1", "localhost", "sluice test", null);

    /** Sends it, and notes its result in {@code record} when that comes. Gives the refusal, if it was refused. */
    CompletableFuture<Optional<Refusal>> send(CaseWorld world, CaseRecord record);

    record OnChannel(Publication publication) implements CaseEvent {
        @Override
        public CompletableFuture<Optional<Refusal>> send(CaseWorld world, CaseRecord record) {
            return world.pipeline.publishing().publish(publication).thenApply(record::addReceipt);
        }
    }

    record Request(Event.Request request) implements CaseEvent {
        @Override
        public CompletableFuture<Optional<Refusal>> send(CaseWorld world, CaseRecord record) {
            return world.pipeline.requests().call(request).thenApply(record::addReply);
        }
    }

    record Interval(String function) implements CaseEvent {
        @Override
        public CompletableFuture<Optional<Refusal>> send(CaseWorld world, CaseRecord record) {
            var _ = Offline.runInterval(world.pipeline, function);
            return completedFuture(Optional.empty());
        }
    }

    record Advance(Duration by) implements CaseEvent {
        @Override
        public CompletableFuture<Optional<Refusal>> send(CaseWorld world, CaseRecord record) {
            world.advance(by, record);
            return completedFuture(Optional.empty());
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
            case "source" -> List.of("kind", "params", "meta");
            case "request" -> List.of("message", "kind");
            default -> List.of("message", "kind", "params", "meta");
        };
        Stream.concat(misplaced.stream(), way.equals("source") ? Stream.empty() : SourceEvent.KEYS.stream())
                .forEach(key -> test.get(key).ifPresent(value -> {
                    throw value.error("'" + key + "' does not go with '" + way + "'; remove it");
                }));
        YamlValue target = Fields.required(test, way);
        test.members().stream()
                .filter(member ->
                        !List.of("expect", "name").contains(member.key().text()))
                .forEach(member -> MatchTag.refuseIn(member.value()));
        Sender sender = test.get("meta")
                .map(CaseEvent::sender)
                .orElse(SENDER)
                .withParams(Fields.map(test, "params", YamlValue::text));
        return switch (way) {
            case "channel" -> onChannel(test, target, sender);
            case "source" -> SourceEvent.read(test, target, manifest);
            case "request" -> request(target, sender);
            case "advance" -> new Advance(target.duration());
            default -> interval(target, manifest);
        };
    }

    /** From what functions should find in {@code request.meta}. */
    private static Sender sender(YamlValue meta) {
        meta.allowOnly(List.of("clientip", "origin", "useragent"));
        return new Sender(
                "",
                Map.of(),
                meta.get("clientip").map(YamlValue::text).orElse(SENDER.address()),
                meta.get("origin").map(YamlValue::text).orElse(SENDER.origin()),
                meta.get("useragent").map(YamlValue::text).orElse(SENDER.userAgent()),
                null);
    }

    private static CaseEvent onChannel(YamlValue test, YamlValue channel, Sender sender) {
        String name = Fields.channel(channel);
        Verb verb =
                test.get("kind").map(kind -> kind.oneOf(List.of(Verb.values()))).orElse(Verb.PUBLISH);
        Json message = Fields.required(test, "message").json();
        return new OnChannel(new Publication(verb, name, message, Publisher.Options.NONE, sender));
    }

    private static CaseEvent request(YamlValue request, Sender sender) {
        request.allowOnly(List.of("method", "path", "headers", "body", "base64"));
        YamlValue address = Fields.required(request, "path");
        Content content = Content.read(request);
        String method = Fields.method(request).orElse("GET");
        try {
            return new Request(Event.Request.to(method, address.text(), content.headers(), content.body(), sender));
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
