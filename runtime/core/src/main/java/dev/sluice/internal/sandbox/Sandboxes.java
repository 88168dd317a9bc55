package dev.sluice.internal.sandbox;

import dev.sluice.api.port.Ports;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** Runs users' code. Any thread may call it, and no call blocks but {@link #close}. */
public interface Sandboxes extends AutoCloseable {
    /**
     * Runs a program's top-level code and finds its handler. Fails with a {@link dev.sluice.internal.manifest.ProjectException}
     * that shows the place in the user's file.
     *
     * @param ports for the top-level code, which runs again in each new sandbox
     */
    CompletableFuture<LoadedFunction> load(Program program, Ports ports);

    /** The restrictions on functions that misbehaved. */
    List<Restriction> restrictions();

    /** What scripts run on, for the start-up message. */
    String description();

    @Override
    void close();
}
