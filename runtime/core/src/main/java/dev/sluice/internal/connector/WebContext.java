package dev.sluice.internal.connector;

import dev.sluice.api.port.OutboundHttp;
import java.time.InstantSource;

/** The context that a server gives, for a connector that sends through the server's own HTTP client. */
public interface WebContext extends ConnectorContext {
    /** It needs no {@code outbound.allow}, so give it only the manifest's address, and follow no redirect. */
    OutboundHttp http();

    InstantSource clock();
}
