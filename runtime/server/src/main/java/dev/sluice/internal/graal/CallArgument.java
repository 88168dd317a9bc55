package dev.sluice.internal.graal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.api.Argument;
import dev.sluice.api.Json;
import dev.sluice.api.JsonSyntaxException;
import dev.sluice.api.ModuleException;
import dev.sluice.api.ScriptValue;
import org.graalvm.polyglot.PolyglotException;

/** An argument that knows its name, and so can say what is wrong with it. */
final class CallArgument implements Argument {
    private final Realm realm;
    private final String name;
    private final LiveValue value;

    CallArgument(Realm realm, String name, LiveValue value) {
        this.realm = realm;
        this.name = name;
        this.value = value;
    }

    @Override
    public boolean isMissing() {
        return value.kind() == ScriptValue.Kind.UNDEFINED || value.kind() == ScriptValue.Kind.NULL;
    }

    @Override
    public String asString() {
        require(ScriptValue.Kind.STRING, "a string");
        return value.asString();
    }

    @Override
    public double asNumber() {
        require(ScriptValue.Kind.NUMBER, "a number");
        return value.asNumber();
    }

    @Override
    public boolean asBoolean() {
        require(ScriptValue.Kind.BOOLEAN, "true or false");
        return value.asBoolean();
    }

    @Override
    public byte[] asBytes() {
        byte[] direct = EngineObjects.bytes(value.engineObject());
        if (direct != null) {
            return direct;
        } else if (value.kind() == ScriptValue.Kind.STRING) {
            return value.asString().getBytes(UTF_8);
        } else if (!realm.values().isBinary(value.toValue())) {
            throw invalid("a string or bytes");
        }
        return realm.values().bytesOf(value.toValue());
    }

    @Override
    public Json asJson() {
        try {
            Json json = realm.values().toJson(value.toValue(), name, realm.current());
            if (json == null) {
                throw invalid("a JSON value");
            }
            return json;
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
        return JavaObjects.fromJson(asJson(), type, name);
    }

    @Override
    public Argument member(String member) {
        LiveValue found = null;
        if (!isMissing()) {
            require(ScriptValue.Kind.OBJECT, "an object");
            found = value.member(member);
        }
        return new CallArgument(
                realm, name + "." + member, found == null ? LiveValue.undefined(realm.values()) : found);
    }

    @Override
    public ScriptValue value() {
        return value;
    }

    @Override
    public ModuleException invalid(String expected) {
        if (value.kind() == ScriptValue.Kind.OBJECT && realm.values().isPromise(value.toValue())) {
            return new UnawaitedPromise(name);
        }
        return new ModuleException("TypeError", name + " must be " + expected + ", but it is " + describe());
    }

    /** A string's content is never shown, since it may be a secret. */
    private String describe() {
        return switch (value.kind()) {
            case UNDEFINED -> "undefined";
            case NULL -> "null";
            case BOOLEAN, NUMBER -> value.toValue().toString();
            case STRING ->
                value.asString().isEmpty()
                        ? "an empty string"
                        : "a string of length " + value.asString().length();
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
