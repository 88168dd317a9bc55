package dev.sluice.internal.concurrent;

import java.util.ArrayDeque;
import java.util.Deque;
import org.slf4j.LoggerFactory;

/** What was opened, to be closed in the opposite order. One that fails to close does not keep the rest open. */
public final class Resources implements AutoCloseable {
    private final Deque<AutoCloseable> open = new ArrayDeque<>();

    public synchronized <T extends AutoCloseable> T add(T resource) {
        open.push(resource);
        return resource;
    }

    public void onClose(AutoCloseable action) {
        var _ = add(action);
    }

    @Override
    public synchronized void close() {
        while (!open.isEmpty()) {
            try {
                open.pop().close();
            } catch (Exception | Error e) {
                LoggerFactory.getLogger(Resources.class).warn("Something did not close cleanly", e);
            }
        }
    }
}
