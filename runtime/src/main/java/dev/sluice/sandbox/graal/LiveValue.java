package dev.sluice.sandbox.graal;

import dev.sluice.api.ScriptValue;
import java.util.Arrays;
import java.util.List;
import org.graalvm.polyglot.Value;
import org.jspecify.annotations.Nullable;

/** A script's value as modules see it. */
final class LiveValue implements ScriptValue {
    private final Values values;
    private final Value value;
    private @Nullable Kind kind;

    LiveValue(Values values, Value value) {
        this.values = values;
        this.value = value;
    }

    Value unwrap() {
        return value;
    }

    @Override
    public Kind kind() {
        if (kind == null) {
            kind = values.kindOf(value);
        }
        return kind;
    }

    @Override
    public boolean asBoolean() {
        return value.asBoolean();
    }

    @Override
    public double asNumber() {
        return value.asDouble();
    }

    @Override
    public String asString() {
        return value.asString();
    }

    @Override
    public int length() {
        return (int) Math.min(value.getArraySize(), Integer.MAX_VALUE);
    }

    @Override
    public ScriptValue item(int index) {
        try {
            return new LiveValue(values, value.getArrayElement(index));
        } catch (ArrayIndexOutOfBoundsException shortenedMeanwhile) {
            return new LiveValue(values, values.undefined());
        }
    }

    @Override
    public List<String> keys() {
        Value keys = values.keysOf(value);
        String[] names = new String[(int) keys.getArraySize()];
        Arrays.setAll(names, i -> keys.getArrayElement(i).asString());
        return Arrays.asList(names);
    }

    @Override
    public @Nullable ScriptValue member(String name) {
        Value member = values.ownMember(value, name);
        return member == null ? null : new LiveValue(values, member);
    }

    @Override
    public ScriptValue call(@Nullable Object... arguments) {
        return new LiveValue(values, value.execute(values.toScript(arguments)));
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof LiveValue live && value.equals(live.value);
    }

    @Override
    public int hashCode() {
        return value.hashCode();
    }
}
