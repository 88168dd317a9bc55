package dev.sluice.api;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A live view of a script's value, valid as long as the {@link Call} it came from. Two views of one object or array are
 * equal. Each reader applies to the kinds it names.
 */
public interface ScriptValue {
    enum Kind {
        UNDEFINED,
        NULL,
        BOOLEAN,
        NUMBER,
        STRING,
        ARRAY,
        OBJECT,
        FUNCTION,
        /** A symbol or a BigInt. */
        OTHER
    }

    Kind kind();

    boolean asBoolean();

    double asNumber();

    String asString();

    /** The length of an array. */
    int length();

    /** An item of an array. */
    ScriptValue item(int index);

    /** The names of an object's own enumerable members, in the script's order. */
    List<String> keys();

    /** An object's own member, or null when it has none of that name. Prototypes are never consulted. */
    @Nullable
    ScriptValue member(String name);

    /** Calls a function, converting the arguments as {@link Exports} describes. Let what it throws pass through. */
    ScriptValue call(@Nullable Object... arguments);
}
