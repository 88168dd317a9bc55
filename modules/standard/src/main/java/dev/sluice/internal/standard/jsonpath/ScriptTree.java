package dev.sluice.internal.standard.jsonpath;

import dev.sluice.api.Call;
import dev.sluice.api.Json;
import dev.sluice.api.ScriptValue;
import dev.sluice.jsonpath.Tree;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A script's own objects as a tree, for one call. Its values are ScriptValues, and plain Java ones that a path made. */
final class ScriptTree implements Tree<Object> {
    private final Call call;

    ScriptTree(Call call) {
        this.call = call;
    }

    @Override
    public Kind kind(Object value) {
        return switch (value) {
            case ScriptValue live ->
                switch (live.kind()) {
                    case UNDEFINED -> Kind.UNDEFINED;
                    case NULL -> Kind.NULL;
                    case BOOLEAN -> Kind.BOOLEAN;
                    case NUMBER -> Kind.NUMBER;
                    case STRING -> Kind.STRING;
                    case ARRAY -> Kind.ARRAY;
                    case OBJECT -> Kind.OBJECT;
                    case FUNCTION -> Kind.FUNCTION;
                    case OTHER -> Kind.OTHER;
                };
            case String _ -> Kind.STRING;
            case Number _ -> Kind.NUMBER;
            case Boolean _ -> Kind.BOOLEAN;
            default -> Kind.OTHER;
        };
    }

    @Override
    public boolean asBoolean(Object value) {
        return value instanceof ScriptValue live ? live.asBoolean() : (Boolean) value;
    }

    @Override
    public Number asNumber(Object value) {
        return value instanceof ScriptValue live ? Double.valueOf(live.asNumber()) : (Number) value;
    }

    @Override
    public String asString(Object value) {
        return value instanceof ScriptValue live ? live.asString() : (String) value;
    }

    @Override
    public int length(Object array) {
        return ((ScriptValue) array).length();
    }

    @Override
    public Object item(Object array, int index) {
        return ((ScriptValue) array).item(index);
    }

    @Override
    public @Nullable Object member(Object object, String name) {
        return ((ScriptValue) object).member(name);
    }

    @Override
    public Iterator<Map.Entry<String, Object>> members(Object object) {
        ScriptValue live = (ScriptValue) object;
        List<String> names = live.keys();
        List<Map.Entry<String, Object>> members = new ArrayList<>(names.size());
        for (String name : names) {
            ScriptValue member = live.member(name);
            if (member != null) {
                members.add(Map.entry(name, member));
            }
        }
        return members.iterator();
    }

    @Override
    public Object valueOf(@Nullable Object computed) {
        return computed == null ? Json.NULL : computed;
    }

    @Override
    public Object call(Object function, List<Object> arguments) {
        return ((ScriptValue) function).call(arguments.toArray());
    }

    @Override
    public void checkpoint() {
        call.checkpoint();
    }
}
