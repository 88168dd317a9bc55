package dev.sluice.internal.pipeline;

import dev.sluice.api.ModuleException;
import dev.sluice.api.port.OutboundHttp;
import dev.sluice.internal.manifest.AllowList;
import dev.sluice.internal.memory.MemoryAccount;
import dev.sluice.internal.sandbox.WaitClock;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** {@link OutboundHttp} for any invocation: each request comes with the terms that it is made on. */
@FunctionalInterface
public interface Network {
    /**
     * The terms of one invocation's calls.
     *
     * @param memory what a reply is reserved from while it arrives. The network lets go of it once the result is complete
     * @param waits null if someone is waiting for the function. Otherwise time spent waiting for a connection or for
     *     memory is told to this clock, and does not count towards the request's timeout
     * @param adaptive whether the network is to find out how many calls at once the host can take, and hold back the rest
     */
    record Terms(
            AllowList allowed,
            MemoryAccount.Holder memory,
            @Nullable WaitClock waits,
            boolean adaptive) {}

    /** A call has failed because this server had no memory or no connection for it. Scripts see it as the failure that it is made from. */
    final class NoRoomException extends ModuleException {
        private static final long serialVersionUID = 1L;

        public NoRoomException(ModuleException failure) {
            super(failure.errorName(), String.valueOf(failure.getMessage()));
        }
    }

    /** Any thread may call it, and it does not block. Cancelling the result abandons the request. */
    CompletableFuture<OutboundHttp.Response> send(OutboundHttp.Request request, Terms terms);
}
