package dev.sluice.internal.cases;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.IntNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.sluice.api.Json;
import dev.sluice.api.JsonSyntaxException;
import dev.sluice.api.port.OutboundHttp;
import dev.sluice.internal.manifest.YamlValue;
import dev.sluice.internal.pipeline.SimulatedHosts;
import dev.sluice.internal.sandbox.Outcome;
import dev.sluice.internal.url.Percent;
import java.util.ArrayList;
import java.util.Base64;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** What a case expects of the calls that functions make, and of the responses that they give. */
final class ExpectedHttp {
    /** What requests and responses have in common. */
    @SuppressWarnings("ArrayRecordComponent") // A body is handed over, never compared.
    record Payload(List<OutboundHttp.Header> headers, byte[] body) {
        JsonNode header(String name) {
            return Differences.text(headers.stream()
                    .filter(header -> header.name().equalsIgnoreCase(name))
                    .map(OutboundHttp.Header::value)
                    .reduce((first, next) -> first + ", " + next)
                    .orElse(null));
        }

        JsonNode text() {
            return TextNode.valueOf(new String(body, UTF_8));
        }

        /** JSON, or else the fields of a form, or else the text. */
        JsonNode parsed() {
            String text = text().textValue();
            try {
                return Differences.tree(Json.parse(text));
            } catch (JsonSyntaxException e) {
                return header("content-type").asText().startsWith("application/x-www-form-urlencoded")
                        ? form(text)
                        : text();
            }
        }

        private static JsonNode form(String text) {
            Map<String, ArrayNode> fields = new LinkedHashMap<>();
            Percent.pairs(text)
                    .forEach(pair -> fields.computeIfAbsent(pair.getFirst(), _ -> JsonNodeFactory.instance.arrayNode())
                            .add(pair.getLast()));
            ObjectNode form = JsonNodeFactory.instance.objectNode();
            fields.forEach((name, values) -> form.set(name, values.size() == 1 ? values.get(0) : values));
            return form;
        }
    }

    private ExpectedHttp() {}

    static ExpectedList<SimulatedHosts.Asked> calls(YamlValue list) {
        return new ExpectedList<>(
                "http",
                list,
                ExpectedHttp::call,
                call -> call.method() + " " + call.url()
                        + (call.body().length == 0
                                ? ""
                                : " with " + Differences.show(payloadOf(call).parsed())));
    }

    private static ExpectedList.Wanted<SimulatedHosts.Asked> call(YamlValue entry) {
        Fields.filled(entry, "[{ method: POST }], or [] for none")
                .allowOnly(List.of("method", "url", "headers", "body", "base64", "paths"));
        List<ExpectedList.Part<SimulatedHosts.Asked>> parts = new ArrayList<>();
        entry.get("method")
                .map(method -> MatchTag.of(method) == null
                        ? ExpectedValue.exactly(Differences.text(method.text().toUpperCase(Locale.ROOT)))
                        : ExpectedValue.read(method))
                .ifPresent(method ->
                        parts.add((place, call) -> method.check(place + ".method", Differences.text(call.method()))));
        entry.get("url").map(ExpectedHttp::url).ifPresent(parts::add);
        payload(entry).forEach(part -> parts.add((place, call) -> part.problems(place, payloadOf(call))));
        return new ExpectedList.Wanted<>(
                "a call" + entry.get("url").map(url -> " to " + url.text()).orElse(""), parts);
    }

    private static ExpectedList.Part<SimulatedHosts.Asked> url(YamlValue url) {
        ExpectedValue expected = ExpectedValue.readText(url);
        UrlPattern pattern = MatchTag.of(url) == null ? UrlPattern.of(url.text()) : null;
        return (place, call) -> pattern != null && pattern.matches(call)
                ? List.of()
                : expected.check(place + ".url", Differences.text(call.url()));
    }

    private static Payload payloadOf(SimulatedHosts.Asked call) {
        return new Payload(call.headers(), call.body());
    }

    static Payload payloadOf(Outcome.Responded response) {
        return new Payload(response.headers(), response.body());
    }

    static ExpectedList.Wanted<Outcome.Responded> response(YamlValue response) {
        Fields.filled(MatchTag.atMostPartial(response), "{ status: 200 }")
                .allowOnly(List.of("status", "headers", "body", "base64"));
        List<ExpectedList.Part<Outcome.Responded>> parts = new ArrayList<>();
        response.get("status")
                .map(status -> MatchTag.of(status) == null
                        ? ExpectedValue.exactly(IntNode.valueOf(status.count()))
                        : ExpectedValue.read(status))
                .ifPresent(status ->
                        parts.add((place, given) -> status.check(place + ".status", IntNode.valueOf(given.status()))));
        payload(response).forEach(part -> parts.add((place, given) -> part.problems(place, payloadOf(given))));
        return new ExpectedList.Wanted<>("a response", parts);
    }

    private static List<ExpectedList.Part<Payload>> payload(YamlValue owner) {
        List<ExpectedList.Part<Payload>> parts = new ArrayList<>();
        owner.get("headers")
                .ifPresent(headers -> Fields.map(
                                Fields.filled(MatchTag.atMostPartial(headers), "{ allow: GET }"),
                                ExpectedValue::readText)
                        .forEach((name, value) -> parts.add((place, payload) ->
                                value.check(Differences.member(place + ".headers", name), payload.header(name)))));
        owner.get("body")
                .map(ExpectedValue::read)
                .ifPresent(body -> parts.add((place, payload) -> body.check(
                        place + ".body",
                        body.shape() == ExpectedValue.Shape.TEXT ? payload.text() : payload.parsed())));
        owner.get("base64")
                .map(bytes -> MatchTag.of(bytes) == null
                        ? ExpectedValue.exactly(base64(Fields.bytes(bytes)))
                        : ExpectedValue.read(bytes))
                .ifPresent(
                        bytes -> parts.add((place, payload) -> bytes.check(place + ".base64", base64(payload.body()))));
        owner.get("paths")
                .map(ExpectedPaths::new)
                .ifPresent(paths -> parts.add((place, payload) -> paths.check(place + ".body", payload.parsed())));
        return parts;
    }

    private static JsonNode base64(byte[] bytes) {
        return TextNode.valueOf(Base64.getEncoder().encodeToString(bytes));
    }
}
