package dev.sluice.internal.supervision;

import dev.sluice.internal.sandbox.Outcome;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** What the contexts of one function share. Any thread may use it. */
public interface PreparedProgram {
    /** {@code resumer} queues a later entry for an invocation, and may be called on any thread. */
    ScriptContext newContext(BiConsumer<Invocation, Runnable> resumer);

    /** Rewrites the stack frames in a text to point into the user's files. */
    String withUsersPlaces(String text);

    /** What to tell the user of an exception that came out of an entry, or null if it is not the script's fault. */
    Outcome.@Nullable Failed explain(Throwable thrown);
}
