package dev.sluice.api;

import dev.sluice.api.port.Ports;

/** One call from a script to a module. Valid only until the module's function returns, and only on its thread. */
public interface Call {
    /** How many arguments the script passed. */
    int argumentCount();

    /** The argument at {@code index}, present or not. {@code name} is what errors call it. */
    Argument argument(int index, String name);

    /** The world as the calling invocation sees it. Unlike the call itself, ports may be used later, on any thread. */
    Ports ports();

    /** Lets Sluice stop a script that is over its budget. Call it now and then in any loop that can be long. */
    void checkpoint();
}
