package dev.sluice.api.port;

import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** HTTP requests to the addresses that the project may reach. */
public interface OutboundHttp {
    /** Completes with the whole reply, whatever its status. Cancelling the result abandons the request. */
    CompletableFuture<Response> send(Request request);

    record Header(String name, String value) {}

    @SuppressWarnings("ArrayRecordComponent") // A body is handed over, never compared.
    record Request(
            String method, String url, List<Header> headers, byte[] body, Duration timeout, boolean followRedirects) {}

    /** A reply, with the {@code url} that gave it after any redirects, and its body decompressed. */
    @SuppressWarnings("ArrayRecordComponent") // A body is handed over, never compared.
    record Response(int status, String statusText, String url, List<Header> headers, byte[] body, boolean redirected) {
        /** One that came with no redirect. */
        public Response(int status, String statusText, String url, List<Header> headers, byte[] body) {
            this(status, statusText, url, headers, body, false);
        }
    }
}
