package dev.sluice.internal.sandbox;

import java.util.LinkedHashMap;
import java.util.Map;

/**
 * How an event reached the server.
 *
 * @param params the query string
 * @param origin the host name that the client used
 */
public record Sender(String uri, Map<String, String> params, String address, String origin, String userAgent) {
    /** For events that did not come over the network. */
    public static final Sender LOCAL = new Sender("", Map.of(), "127.0.0.1", "localhost", "sluice");

    public Sender withParam(String name, String value) {
        Map<String, String> changed = new LinkedHashMap<>(params);
        changed.put(name, value);
        return new Sender(uri, changed, address, origin, userAgent);
    }
}
