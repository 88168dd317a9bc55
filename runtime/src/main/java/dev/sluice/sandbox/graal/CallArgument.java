package dev.sluice.sandbox.graal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.api.Argument;
import dev.sluice.api.Json;
import dev.sluice.api.JsonSyntaxException;
import dev.sluice.api.ModuleException;
import dev.sluice.api.ScriptValue;
import org.graalvm.polyglot.PolyglotException;
import org.graalvm.polyglot.Value;

/** An argument that knows its name, and so can say what is wrong with it. */
final class CallArgument implements Argument {
    private final Realm realm;
    private final String name;
    private final Value raw;
    private final LiveValue value;

    CallArgument(Realm realm, String name, Value raw) {
        this.realm = realm;
        this.name = name;
        this.raw = raw;
        this.value = new LiveValue(realm.values(), raw);
    }

    @Override
    public boolean isMissing() {
        return raw.isNull();
    }

    @Override
    public String asString() {
        require(ScriptValue.Kind.STRING, "a string");
        return raw.asString();
    }

    @Override
    public double asNumber() {
        require(ScriptValue.Kind.NUMBER, "a number");
        return raw.asDouble();
    }

    @Override
    public boolean asBoolean() {
        require(ScriptValue.Kind.BOOLEAN, "true or false");
        return raw.asBoolean();
    }

    @Override
    public byte[] asBytes() {
        if (raw.isString()) {
            return raw.asString().getBytes(UTF_8);
        } else if (!realm.values().isBinary(raw)) {
            throw invalid("a string or bytes");
        }
        return realm.values().bytesOf(raw);
    }

    @Override
    public Json asJson() {
        try {
            String text = realm.values().stringify(raw, realm.current());
            if (text == null) {
                throw invalid("a JSON value");
            }
            return Json.parse(text);
        } catch (JsonSyntaxException e) {
            throw new ModuleException("RangeError", "in " + name + ", " + e.problem());
        } catch (PolyglotException e) {
            String message = String.valueOf(e.getMessage());
            if (!message.startsWith("TypeError: ")) {
                throw e;
            }
            throw new ModuleException(
                    "TypeError", name + " must be a JSON value" + message.substring("TypeError".length()));
        }
    }

    @Override
    public <T> T as(Class<T> type) {
        if (isMissing()) {
            throw invalid("given");
        }
        return Records.fromJson(asJson(), type, name);
    }

    @Override
    public Argument member(String member) {
        Value found = null;
        if (!isMissing()) {
            require(ScriptValue.Kind.OBJECT, "an object");
            found = realm.values().ownMember(raw, member);
        }
        return new CallArgument(
                realm, name + "." + member, found == null ? realm.values().undefined() : found);
    }

    @Override
    public ScriptValue value() {
        return value;
    }

    @Override
    public ModuleException invalid(String expected) {
        return new ModuleException("TypeError", name + " must be " + expected + ", but it is " + describe());
    }

    /** A string's content is never shown, since it may be a secret. */
    private String describe() {
        return switch (value.kind()) {
            case UNDEFINED, NULL, BOOLEAN, NUMBER -> raw.toString();
            case STRING ->
                raw.asString().isEmpty()
                        ? "an empty string"
                        : "a string of length " + raw.asString().length();
            case ARRAY -> "an array";
            case OBJECT -> "an object";
            case FUNCTION -> "a function";
            case OTHER -> "a symbol or a BigInt";
        };
    }

    private void require(ScriptValue.Kind kind, String expected) {
        if (value.kind() != kind) {
            throw invalid(expected);
        }
    }
}
