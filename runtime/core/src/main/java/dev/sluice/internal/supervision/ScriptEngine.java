package dev.sluice.internal.supervision;

import dev.sluice.internal.sandbox.Program;
import org.jspecify.annotations.Nullable;

/** What runs JavaScript. It knows nothing of queues, threads or budgets. */
public interface ScriptEngine {
    /** Any thread may call it, and it does no slow work. */
    PreparedProgram prepare(Program program);

    /** For the start-up message. */
    String description();

    /** The one that is listening, if any. */
    @Nullable
    Debugger debugger();

    /** Called once every context is closed. */
    void close();
}
