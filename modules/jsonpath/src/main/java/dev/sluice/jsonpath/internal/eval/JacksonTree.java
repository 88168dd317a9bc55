package dev.sluice.jsonpath.internal.eval;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import dev.sluice.jsonpath.Tree;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Reads Jackson's nodes. */
public final class JacksonTree implements Tree<JsonNode> {
    public static final JacksonTree INSTANCE = new JacksonTree();

    private JacksonTree() {}

    @Override
    public Kind kind(JsonNode value) {
        return switch (value.getNodeType()) {
            case OBJECT -> Kind.OBJECT;
            case ARRAY -> Kind.ARRAY;
            case STRING, BINARY -> Kind.STRING;
            case NUMBER -> Kind.NUMBER;
            case BOOLEAN -> Kind.BOOLEAN;
            case NULL -> Kind.NULL;
            case MISSING -> Kind.UNDEFINED;
            case POJO -> Kind.OTHER;
        };
    }

    @Override
    public boolean asBoolean(JsonNode value) {
        return value.booleanValue();
    }

    @Override
    public Number asNumber(JsonNode value) {
        // Widening would turn the float 0.1 into 0.10000000149.
        return value.isFloat() ? Double.valueOf(value.asText()) : value.numberValue();
    }

    @Override
    public String asString(JsonNode value) {
        return value.asText();
    }

    @Override
    public int length(JsonNode array) {
        return array.size();
    }

    @Override
    public JsonNode item(JsonNode array, int index) {
        return array.get(index);
    }

    @Override
    public @Nullable JsonNode member(JsonNode object, String name) {
        return object.get(name);
    }

    @Override
    public Iterator<Map.Entry<String, JsonNode>> members(JsonNode object) {
        return object.properties().iterator();
    }

    @Override
    public JsonNode valueOf(@Nullable Object computed) {
        JsonNodeFactory nodes = JsonNodeFactory.instance;
        if (computed instanceof Boolean truth) {
            return nodes.booleanNode(truth);
        } else if (computed instanceof Integer number) {
            return nodes.numberNode(number);
        } else if (computed instanceof Number number) {
            return nodes.numberNode(number.doubleValue());
        } else if (computed instanceof List<?> items) {
            return nodes.arrayNode()
                    .addAll(items.stream().map(JsonNode.class::cast).toList());
        }
        return computed == null ? nodes.nullNode() : nodes.textNode(computed.toString());
    }
}
