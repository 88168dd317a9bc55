package dev.sluice.internal.graal;

import dev.sluice.api.ScriptValue;
import java.util.Arrays;
import java.util.List;
import org.graalvm.polyglot.Value;
import org.jspecify.annotations.Nullable;

/** A script's value as modules see it. Each reader tries {@link EngineObjects}, and then the engine's public API. */
final class LiveValue implements ScriptValue {
    private final ValueConverter values;
    private final Object object;

    private LiveValue(ValueConverter values, Object object) {
        this.values = values;
        this.object = object;
    }

    static LiveValue of(ValueConverter values, Value value) {
        return new LiveValue(values, EngineObjects.unwrap(value));
    }

    static LiveValue undefined(ValueConverter values) {
        return new LiveValue(values, EngineObjects.UNDEFINED);
    }

    Object engineObject() {
        return object;
    }

    Value toValue() {
        return values.wrap(object);
    }

    @Override
    public Kind kind() {
        Kind kind = EngineObjects.kindOf(object);
        return kind != null ? kind : values.kindOf(object);
    }

    @Override
    public boolean asBoolean() {
        return object instanceof Boolean truth ? truth : toValue().asBoolean();
    }

    @Override
    public double asNumber() {
        return object instanceof Number number
                ? number.doubleValue()
                : toValue().asDouble();
    }

    @Override
    public String asString() {
        String text = EngineObjects.string(object);
        return text != null ? text : toValue().asString();
    }

    @Override
    public int length() {
        long length = EngineObjects.length(object);
        if (length >= 0) {
            return (int) Math.min(length, Integer.MAX_VALUE);
        }
        LiveValue claimed = memberByScript("length");
        return claimed != null && claimed.kind() == Kind.NUMBER ? Math.max(0, (int) claimed.asNumber()) : 0;
    }

    @Override
    public LiveValue item(int index) {
        Object item = EngineObjects.item(object, index);
        LiveValue found = item != null ? new LiveValue(values, item) : memberByScript(Integer.toString(index));
        return found != null ? found : undefined(values);
    }

    @Override
    public List<String> keys() {
        List<String> known = values.engineObjects().keys(object);
        if (known != null) {
            return known;
        }
        Value keys = values.keysOf(object);
        String[] names = new String[(int) keys.getArraySize()];
        Arrays.setAll(names, i -> keys.getArrayElement(i).asString());
        return List.of(names);
    }

    @Override
    public @Nullable LiveValue member(String name) {
        Object member = values.engineObjects().member(object, name);
        if (member == null) {
            return memberByScript(name);
        }
        return EngineObjects.NO_MEMBER.equals(member) ? null : new LiveValue(values, member);
    }

    private @Nullable LiveValue memberByScript(String name) {
        Value member = values.ownMember(object, name);
        return member == null ? null : of(values, member);
    }

    @Override
    public ScriptValue call(@Nullable Object... arguments) {
        return of(values, toValue().execute(values.toScript(arguments)));
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof LiveValue live && object.equals(live.object);
    }

    @Override
    public int hashCode() {
        return object.hashCode();
    }
}
