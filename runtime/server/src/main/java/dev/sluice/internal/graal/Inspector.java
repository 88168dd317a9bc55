package dev.sluice.internal.graal;

import dev.sluice.internal.supervision.Debugger;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.lang.management.ThreadInfo;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.graalvm.polyglot.Engine;
import org.graalvm.polyglot.io.MessageEndpoint;
import org.graalvm.polyglot.io.MessageTransport;
import org.jspecify.annotations.Nullable;

/**
 * The engine's side of the Chrome DevTools protocol, for one client at a time. The engine's own server is not used,
 * since it answers to any host name, and so to a web page whose name has been pointed at this machine.
 */
public final class Inspector implements Debugger {
    /** The engine tells only the session that stopped a thread, so the thread's stack is the one place to see it. */
    private static final String HOLDING_CLASS = "com.oracle.truffle.api.debug.DebuggerSession";

    private static final String HOLDING_METHOD = "doSuspend";

    private final Path project;

    /** The engine opens another each time that one is closed. */
    private volatile @Nullable MessageEndpoint session;

    private volatile Consumer<String> client = _ -> {};
    private volatile boolean closed;

    /** {@code project} is where the files are that a debugger shows. */
    public Inspector(Path project) {
        this.project = project;
    }

    Path project() {
        return project;
    }

    Engine.Builder applyTo(Engine.Builder engine) {
        return engine.option("inspect", "true")
                .option("inspect.Suspend", "false")
                .option("inspect.WaitAttached", "false")
                .serverTransport((_, opened) -> {
                    if (closed) {
                        throw new MessageTransport.VetoException("it is closed");
                    }
                    session = opened;
                    return new ToClient();
                });
    }

    /** {@code receiver} gets the engine's messages, on any thread. One thread may call this and the next two. */
    public void attach(Consumer<String> receiver) {
        client = receiver;
    }

    /** It may block. */
    public void send(String message) throws IOException {
        Objects.requireNonNull(session).sendText(message);
    }

    /** Forgets the client's breakpoints, and lets paused scripts go on. */
    public void detach() {
        client = _ -> {};
        try {
            Objects.requireNonNull(session).sendClose();
        } catch (IOException e) {
            // The engine ends the session by itself when the process is told to stop.
        }
    }

    /** Ends the session's thread, which the engine refuses to close with. */
    void close() {
        closed = true;
        detach();
    }

    @Override
    public boolean holds(long threadId) {
        ThreadInfo thread = ManagementFactory.getThreadMXBean().getThreadInfo(threadId, Integer.MAX_VALUE);
        return thread != null
                && Stream.of(thread.getStackTrace())
                        .anyMatch(frame -> frame.getMethodName().equals(HOLDING_METHOD)
                                && frame.getClassName().equals(HOLDING_CLASS));
    }

    /** The protocol has only text. */
    private final class ToClient implements MessageEndpoint {
        @Override
        public void sendText(String text) {
            client.accept(text);
        }

        @Override
        public void sendBinary(ByteBuffer data) {}

        @Override
        public void sendPing(ByteBuffer data) {}

        @Override
        public void sendPong(ByteBuffer data) {}

        @Override
        public void sendClose() {}
    }
}
