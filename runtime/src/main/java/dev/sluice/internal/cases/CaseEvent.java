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
import dev.sluice.internal.pipeline.Verb;
import dev.sluice.internal.sandbox.Event;
import dev.sluice.internal.sandbox.Sender;
import java.net.URLDecoder;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** What a case sends into the pipeline. */
sealed interface CaseEvent {
    /** Differs from the sender of what functions publish, which tells a case's own message from those. */
    Sender SENDER = new Sender("", Map.of(), "127.0.0.1", "localhost", "sluice test");

    record OnChannel(Publication publication) implements CaseEvent {}

    record Request(Event.Request request) implements CaseEvent {}

    record Interval(String function) implements CaseEvent {}

    static CaseEvent read(YamlValue test, Manifest manifest) {
        List<String> ways = Stream.of("channel", "request", "interval")
                .filter(key -> test.get(key).isPresent())
                .toList();
        if (ways.size() != 1) {
            throw test.error("a case needs exactly one of 'channel' (with a 'message'), 'request' and 'interval'");
        }
        String way = ways.getFirst();
        List<String> misplaced = switch (way) {
            case "channel" -> List.of();
            case "request" -> List.of("message", "kind");
            default -> List.of("message", "kind", "params");
        };
        misplaced.forEach(key -> test.get(key).ifPresent(value -> {
            throw value.error("'" + key + "' does not go with '" + way + "'; remove it");
        }));
        YamlValue target = Fields.required(test, way);
        Map<String, String> params = Fields.map(test, "params", YamlValue::text);
        return switch (way) {
            case "channel" -> onChannel(test, target, params);
            case "request" -> request(target, params);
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
        return new OnChannel(new Publication(verb, name, message, Publisher.Options.NONE, sender("", params)));
    }

    private static CaseEvent request(YamlValue request, Map<String, String> params) {
        request.allowOnly(List.of("method", "path", "headers", "body"));
        YamlValue address = Fields.required(request, "path");
        String uri = "/fn/" + address.text().replaceFirst("^(/fn/|/)", "");
        String[] pathAndQuery = uri.substring("/fn".length()).split("\\?", 2);
        Map<String, String> query = new LinkedHashMap<>();
        String path;
        try {
            path = URLDecoder.decode(pathAndQuery[0].replace("+", "%2B"), UTF_8);
            for (String pair : pathAndQuery.length == 1 ? new String[0] : pathAndQuery[1].split("&", -1)) {
                String[] parts = pair.split("=", 2);
                query.put(
                        URLDecoder.decode(parts[0], UTF_8),
                        parts.length == 1 ? "" : URLDecoder.decode(parts[1], UTF_8));
            }
        } catch (IllegalArgumentException e) {
            throw address.error("'path' has a % that is not followed by two hex digits; write it as %25");
        }
        query.remove("");
        query.putAll(params);
        Content content = Content.read(request);
        String method = Fields.method(request).orElse("GET");
        return new Request(new Event.Request(
                method, path, content.headers(), content.body().getBytes(UTF_8), sender(uri, query)));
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

    private static Sender sender(String uri, Map<String, String> params) {
        return new Sender(uri, params, SENDER.address(), SENDER.origin(), SENDER.userAgent());
    }
}
