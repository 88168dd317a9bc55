package dev.sluice.internal.pipeline;

import dev.sluice.api.port.OutboundHttp;
import dev.sluice.internal.manifest.AllowList;
import java.util.concurrent.CompletableFuture;

/** {@link OutboundHttp} for any deployment: each request brings the list that it is judged by. */
@FunctionalInterface
public interface Network {
    /** Any thread may call it, and it does not block. Cancelling the result abandons the request. */
    CompletableFuture<OutboundHttp.Response> send(OutboundHttp.Request request, AllowList allowed);
}
