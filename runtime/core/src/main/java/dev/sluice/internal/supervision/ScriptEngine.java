package dev.sluice.internal.supervision;

import dev.sluice.internal.sandbox.Program;

/** What runs JavaScript. It knows nothing of queues, threads or budgets. */
public interface ScriptEngine {
    /** Any thread may call it, and it does no slow work. */
    PreparedProgram prepare(Program program);

    /** For the start-up message. */
    String description();

    /** Called once every context is closed. */
    void close();
}
