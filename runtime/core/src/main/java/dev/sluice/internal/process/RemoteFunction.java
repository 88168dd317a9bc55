package dev.sluice.internal.process;

import dev.sluice.api.port.Ports;
import dev.sluice.internal.sandbox.Event;
import dev.sluice.internal.sandbox.InvocationListener;
import dev.sluice.internal.sandbox.LoadedFunction;
import dev.sluice.internal.sandbox.Outcome;
import dev.sluice.internal.sandbox.Program;

/** The host's handle on a function that runs in whichever child it is placed in. */
final class RemoteFunction implements LoadedFunction {
    private final long id;
    private final Program program;
    private final Ports ports;
    private final ProcessSandboxes sandboxes;

    RemoteFunction(long id, Program program, Ports ports, ProcessSandboxes sandboxes) {
        this.id = id;
        this.program = program;
        this.ports = ports;
        this.sandboxes = sandboxes;
    }

    long id() {
        return id;
    }

    Program program() {
        return program;
    }

    /** Those of its top-level code. */
    Ports ports() {
        return ports;
    }

    @Override
    public void invoke(Event event, InvocationListener listener) {
        sandboxes.invoke(this, event, listener);
    }

    @Override
    public void shed(Outcome.Failed reason) {
        sandboxes.shed(this, reason);
    }

    @Override
    public void retire() {
        sandboxes.retire(this);
    }
}
