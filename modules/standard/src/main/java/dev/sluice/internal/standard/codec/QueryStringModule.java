package dev.sluice.internal.standard.codec;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.sluice.api.Argument;
import dev.sluice.api.Call;
import dev.sluice.api.Exports;
import dev.sluice.api.Json;
import dev.sluice.api.ScriptValue;
import dev.sluice.api.SluiceModule;
import dev.sluice.internal.json.Jackson;
import dev.sluice.internal.url.Percent;
import java.io.IOException;
import java.util.List;
import java.util.StringJoiner;
import java.util.stream.IntStream;

/** Query strings as npm's qs writes and reads them, with brackets for nesting. */
public final class QueryStringModule implements SluiceModule {
    /** All of printable ASCII but what RFC 3986 calls unreserved. */
    private static final String RESERVED = " !\"#$%&'()*+,/:;<=>?@[\\]^`{|}";

    private static final int MAX_PARAMETERS = 1000;

    @Override
    public String name() {
        return "codec/query_string";
    }

    @Override
    public void define(Exports exports) {

        exports.function("stringify", call -> {
            StringJoiner query = new StringJoiner("&");
            members(call.argument(0, "object")).forEachEntry((name, value) -> write(call, query, name, value));
            return query.toString();
        });
        exports.function("parse", call -> {
            Argument text = call.argument(0, "text");
            ObjectNode parsed = Jackson.plain().createObjectNode();
            Percent.pairs(text.isMissing() ? "" : text.asString()).stream()
                    .limit(MAX_PARAMETERS)
                    .forEach(pair -> put(parsed, steps(pair.getFirst()), pair.getLast()));
            members(call.argument(1, "defaults")).forEachEntry(parsed::putIfAbsent);
            parsed.properties().forEach(member -> member.setValue(withArrays(member.getValue())));
            return Json.trusted(parsed.toString());
        });
    }

    private static JsonNode members(Argument object) {
        if (!object.isMissing() && object.value().kind() != ScriptValue.Kind.OBJECT) {
            throw object.invalid("an object");
        }
        try {
            return object.isMissing()
                    ? Jackson.plain().createObjectNode()
                    : Jackson.plain().readTree(object.asJson().bytes());
        } catch (IOException e) {
            throw object.invalid("of a reasonable size");
        }
    }

    private static void write(Call call, StringJoiner query, String name, JsonNode value) {
        call.checkpoint();
        if (value.isArray()) {
            IntStream.range(0, value.size()).forEach(i -> write(call, query, name + "[" + i + "]", value.get(i)));
        } else if (value.isObject()) {
            value.forEachEntry((key, member) -> write(call, query, name + "[" + key + "]", member));
        } else {
            // Java would write 0.0001 with an exponent.
            String text =
                    value.isDouble() ? value.decimalValue().stripTrailingZeros().toPlainString() : value.asText("");
            query.add(Percent.encode(name, RESERVED) + "=" + Percent.encode(text, RESERVED));
        }
    }

    /** a[b][] is a, b and an empty step. */
    private static List<String> steps(String name) {
        return name.matches("[^\\[]++(\\[[^\\[\\]]*+]){1,5}")
                ? List.of(name.replace("]", "").split("\\[", -1))
                : List.of(name);
    }

    private static void put(ObjectNode parent, List<String> steps, String value) {
        String step = steps.getFirst().isEmpty() ? Integer.toString(parent.size()) : steps.getFirst();
        JsonNode existing = parent.get(step);
        if (steps.size() == 1 && existing == null) {
            parent.put(step, value);
            return;
        }
        ObjectNode child = existing instanceof ObjectNode object ? object : parent.putObject(step);
        if (existing != null && !existing.isObject()) {
            child.set("0", existing);
        }
        put(child, steps.size() == 1 ? List.of("") : steps.subList(1, steps.size()), value);
    }

    /** Objects whose names are 0, 1, 2 and so on become arrays. */
    private static JsonNode withArrays(JsonNode value) {
        if (!(value instanceof ObjectNode object) || object.isEmpty()) {
            return value;
        }
        object.properties().forEach(member -> member.setValue(withArrays(member.getValue())));
        List<JsonNode> items = IntStream.range(0, object.size())
                .mapToObj(i -> object.path(Integer.toString(i)))
                .toList();
        return items.stream().anyMatch(JsonNode::isMissingNode)
                ? object
                : object.arrayNode().addAll(items);
    }
}
