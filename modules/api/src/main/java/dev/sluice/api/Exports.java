package dev.sluice.api;

import java.util.concurrent.CompletionStage;
import org.jspecify.annotations.Nullable;

/**
 * Collects the members of a module. A name with dots, such as {@code channelGroups.list}, makes nested objects.
 *
 * <p>Results reach the script as follows: {@code null}, strings, numbers and booleans as themselves; {@code byte[]} as
 * a {@code Uint8Array}; {@link Json} parsed; a {@link ScriptValue} as the very value it stands for; lists and maps as
 * arrays and objects of such results; and anything else, records above all, as Jackson writes it.
 */
public interface Exports {
    /** Adds a function that returns its result, or throws. */
    void function(String name, Function body);

    /** Adds a function that returns a promise. What {@code body} throws rejects the promise. */
    void asyncFunction(String name, AsyncFunction body);

    /** Adds a fixed value. */
    void constant(String name, Object value);

    /**
     * Finishes the module in JavaScript. The resource, found beside the module's class, is a CommonJS file: it sees the
     * members declared in Java as {@code host}, and what it assigns to {@code module.exports} is what scripts get. It may
     * {@code require} other modules, and more such resources as {@code ./name.js}, though not in a circle.
     */
    void glue(String resource);

    /** Runs on the sandbox's thread and is charged to the caller's CPU budget, so it must not block. */
    @FunctionalInterface
    interface Function {
        @Nullable
        Object call(Call call);
    }

    /**
     * Starts on the sandbox's thread and must not block; the result may be completed on any thread. It is cancelled if
     * the invocation is ended first.
     */
    @FunctionalInterface
    interface AsyncFunction {
        CompletionStage<? extends @Nullable Object> call(Call call);
    }
}
