package dev.sluice.internal.graal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.api.Json;
import dev.sluice.api.ScriptValue;
import dev.sluice.internal.supervision.Invocation;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Supplier;
import org.graalvm.polyglot.Value;
import org.graalvm.polyglot.proxy.ProxyExecutable;
import org.jspecify.annotations.Nullable;

/** Converts between Java's values and a script's, with the help of values.js. Scripts only ever get their own kind. */
final class ValueConverter {
    private static final List<ScriptValue.Kind> KINDS = List.of(ScriptValue.Kind.values());

    private final EngineObjects engineObjects = new EngineObjects();
    private final Value helpers;
    private final Supplier<Invocation> current;
    private final Value nullValue;
    private final Value undefined;
    private final Value absent;
    private final Value parse;
    private final Value stringify;
    private final Value arrayOf;
    private final Value objectOf;
    private final Value kindOf;
    private final Value ownMember;
    private final Value keysOf;

    ValueConverter(Value helpers, Supplier<Invocation> current) {
        this.helpers = helpers;
        this.current = current;
        nullValue = helpers.getMember("nullValue");
        undefined = helpers.getMember("undefinedValue");
        absent = helpers.getMember("absent");
        parse = helpers.getMember("engineParse");
        stringify = helpers.getMember("stringifyAwaited");
        arrayOf = helpers.getMember("arrayOf");
        objectOf = helpers.getMember("objectOf");
        kindOf = helpers.getMember("kindOf");
        ownMember = helpers.getMember("ownMember");
        keysOf = helpers.getMember("keysOf");
    }

    /** Converts a module's result, by the rules that {@link dev.sluice.api.Exports} states. */
    Object toScript(@Nullable Object result) {
        return switch (result) {
            case null -> nullValue;
            case String _, Boolean _, Integer _, Double _, Value _ -> result;
            case Number number -> number.doubleValue();
            case LiveValue live -> live.engineObject();
            case Json json -> parse(json, current.get());
            case byte[] bytes -> bytes(bytes);
            case Optional<?> optional -> toScript(optional.orElse(null));
            case Collection<?> items -> arrayOf(items.toArray());
            case Map<?, ?> members -> objectOf.execute(toScript(namesAndValues(members)));
            default -> parse(JavaObjects.toJson(result), current.get());
        };
    }

    Object[] toScript(@Nullable Object[] results) {
        Object[] converted = new Object[results.length];
        for (int i = 0; i < results.length; i++) {
            converted[i] = toScript(results[i]);
        }
        return converted;
    }

    /** A list of matches, the commonest result, needs no call into the script. */
    private Object arrayOf(@Nullable Object[] items) {
        boolean allLive = true;
        for (Object item : items) {
            allLive &= item instanceof LiveValue live && !(live.engineObject() instanceof String);
        }
        return allLive ? EngineObjects.newArray(toScript(items)) : arrayOf.execute(toScript(items));
    }

    private static @Nullable Object[] namesAndValues(Map<?, ?> members) {
        @Nullable Object[] flat = new Object[members.size() * 2];
        int at = 0;
        for (Map.Entry<?, ?> member : members.entrySet()) {
            flat[at++] = String.valueOf(member.getKey());
            flat[at++] = member.getValue();
        }
        return flat;
    }

    Object parse(Json json, Invocation reader) {
        String marked = LargeIntegers.mark(json);
        if (marked == null) {
            Object value = EngineJson.read(json);
            return value != null ? value : parse.execute(json.toString());
        }
        Value table = (Value) reader.engineState();
        if (table == null) {
            table = helpers.invokeMember("newDigitTable", LargeIntegers.MARK);
            reader.setEngineState(table);
        }
        return table.invokeMember("parse", marked);
    }

    /**
     * Null for a value that JSON cannot express.
     *
     * @param name what an error calls the value
     * @throws JsonSyntaxException if it nests too deeply
     * @throws UnawaitedPromise if it holds one
     */
    @Nullable
    Json toJson(Value value, String name, Invocation writer) {
        Json quick = writeQuickly(value, writer);
        if (quick != null) {
            return quick;
        }
        String text = stringify(value, name, writer);
        return text == null ? null : Json.parse(text);
    }

    /** JSON of any depth, or nothing for a value that JSON cannot express. */
    byte[] toJsonBytes(Value value, String name, Invocation writer) {
        Json quick = writeQuickly(value, writer);
        return quick != null
                ? quick.bytes()
                : Objects.requireNonNullElse(stringify(value, name, writer), "").getBytes(UTF_8);
    }

    private static @Nullable Json writeQuickly(Value value, Invocation writer) {
        return (Value) writer.engineState() == null ? EngineJson.write(EngineObjects.unwrap(value)) : null;
    }

    private @Nullable String stringify(Value value, String name, Invocation writer) {
        Value table = (Value) writer.engineState();
        Value text = table == null ? stringify.execute(value) : table.invokeMember("stringify", value);
        if (text.isNull()) {
            return null;
        } else if (!text.isString()) {
            // Only here, since the quick way declines whatever has a method.
            throw new UnawaitedPromise(name + text.getMember("promiseAt").asString());
        }
        String json = text.asString();
        return table == null ? json : LargeIntegers.unmark(json);
    }

    Value bytes(byte[] bytes) {
        return helpers.invokeMember("viewOf", EngineObjects.newBuffer(bytes.clone()));
    }

    boolean isPromise(Value value) {
        return helpers.invokeMember("isPromise", value).asBoolean();
    }

    boolean isBinary(Value value) {
        return helpers.invokeMember("isBinary", value).asBoolean();
    }

    /** The content of an {@code ArrayBuffer} or a view of one. */
    byte[] bytesOf(Value binary) {
        Value buffer = helpers.invokeMember("bufferOf", binary);
        byte[] bytes = new byte[Math.toIntExact(buffer.getBufferSize())];
        buffer.readBuffer(0, bytes, 0, bytes.length);
        return bytes;
    }

    Value error(String name, String message) {
        return helpers.invokeMember("newError", name, message);
    }

    Value newObject() {
        return objectOf.execute();
    }

    /** A real function that calls {@code body}; an async one first passes it the promise's resolve and reject. */
    Value function(String name, ProxyExecutable body, boolean async) {
        return helpers.invokeMember(async ? "newAsyncFunction" : "newFunction", name, body);
    }

    /** The {@code require} of a module's glue, which gives {@code sibling} the names that begin with "./". */
    Value glueRequire(Value requireModule, ProxyExecutable sibling) {
        return helpers.invokeMember("newGlueRequire", requireModule, sibling);
    }

    Value constantFunction(Value result) {
        return function("require", _ -> result, false);
    }

    EngineObjects engineObjects() {
        return engineObjects;
    }

    Value wrap(Object engineObject) {
        return helpers.getContext().asValue(engineObject);
    }

    Value undefined() {
        return undefined;
    }

    ScriptValue.Kind kindOf(Object value) {
        return KINDS.get(kindOf.execute(value).asInt());
    }

    @Nullable
    Value ownMember(Object object, String name) {
        Value member = ownMember.execute(object, name);
        return member.isNumber() || !member.equals(absent) ? member : null;
    }

    Value keysOf(Object object) {
        return keysOf.execute(object);
    }
}
