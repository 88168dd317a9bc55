package dev.sluice.jsonpath;

import java.util.Iterator;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * How a path reads a document whose values are of type {@code N}. Each reader is asked only about the kind it names.
 * Two values that stand for one array or object should be equal. All calls come from the thread that runs the query.
 */
public interface Tree<N> {
    enum Kind {
        NULL,
        BOOLEAN,
        NUMBER,
        STRING,
        ARRAY,
        OBJECT,
        /** JavaScript's {@code undefined}. */
        UNDEFINED,
        FUNCTION,
        /** Anything else that JSON does not have. */
        OTHER
    }

    Kind kind(N value);

    boolean asBoolean(N value);

    /** An Integer, Long, BigInteger or BigDecimal, which compare exactly, or a Double, which compares as a double. */
    Number asNumber(N value);

    String asString(N value);

    int length(N array);

    N item(N array, int index);

    /** An object's member, or null when it has none of that name. */
    @Nullable
    N member(N object, String name);

    /** An object's members, in order. */
    Iterator<Map.Entry<String, N>> members(N object);

    /**
     * Makes a value that a path computed, such as a length, from null, a Boolean, a Number, a String, or a List of this
     * tree's values.
     */
    N valueOf(@Nullable Object computed);

    /** Calls a function that a filter reached through {@linkplain Context#withVariables a variable}. */
    default N call(N function, List<N> arguments) {
        throw new JsonPathException("this document's functions cannot be called");
    }

    /** Called every few thousand steps. It may throw to end the query. */
    default void checkpoint() {}
}
