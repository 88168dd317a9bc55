package dev.sluice.internal.pipeline;

import dev.sluice.api.ModuleException;
import dev.sluice.api.port.OutboundHttp;
import java.time.Duration;
import java.util.List;

/** What stands in for every host on the network in a test. The server's own client is in front of it. */
public interface SimulatedHosts {
    /** A request as a host would get it. {@code written} is the URL as the function gave it, if this is no redirect. */
    @SuppressWarnings("ArrayRecordComponent") // A body is handed over, never compared.
    record Asked(String method, String url, String written, List<OutboundHttp.Header> headers, byte[] body) {}

    sealed interface Answer {
        /** {@code bytes} are all that comes down the wire, after {@code delay}. */
        @SuppressWarnings("ArrayRecordComponent") // They are handed over, never compared.
        record Bytes(byte[] bytes, Duration delay) implements Answer {}

        record Refused(Duration delay) implements Answer {}

        record Silence() implements Answer {}
    }

    /** Any thread may call it. A {@link ModuleException} becomes the call's failure. */
    Answer answer(Asked request);

    /** Whether a request is to be answered although its address is not in {@code outbound.allow}, as {@code refusal} says. */
    boolean overrules(Asked request, ModuleException refusal);

    /** The client itself has failed a call, as for a bad URL or an address that is not allowed. */
    void failed(OutboundHttp.Request request, ModuleException failure);
}
