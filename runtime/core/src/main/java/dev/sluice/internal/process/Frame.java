package dev.sluice.internal.process;

import dev.sluice.internal.sandbox.Event;
import dev.sluice.internal.sandbox.Outcome;
import dev.sluice.internal.sandbox.Program;
import java.util.List;

/**
 * What the host and a child say to each other. The host numbers functions and invocations from one sequence, so either
 * can be the {@code owner} of a port call: a function owns those of its top-level code.
 */
sealed interface Frame {
    // From the host.

    record Load(long function, Program program) implements Frame {}

    record Invoke(long invocation, long function, Event event) implements Frame {}

    record Shed(long function, Outcome.Failed reason) implements Frame {}

    record Retire(long function) implements Frame {}

    record PortResult(long call, Wire.Encoded value) implements Frame {}

    record PortFailure(long call, String errorName, String message) implements Frame {}

    /** The server has begun or ceased to keep the invocation waiting, which its timeout does not count. */
    record Waiting(long invocation, boolean begun) implements Frame {}

    // From the child.

    /** Sent several times a second, with the functions whose threads will not stop. */
    record Heartbeat(String description, List<String> stuck) implements Frame {}

    /** With no problems, the function is ready. */
    record Loaded(long function, List<String> problems) implements Frame {}

    record Decided(long invocation, Outcome outcome) implements Frame {}

    /** The script has taken a large result. */
    record Resumed(long invocation) implements Frame {}

    record Drained(long invocation) implements Frame {}

    /** {@code method} is a name in {@link PortMethods}. */
    record PortCall(long call, long owner, String method, List<Wire.Encoded> arguments) implements Frame {}

    record PortCancel(long call) implements Frame {}
}
