package dev.sluice.internal.sandbox;

import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Who sent an event, and how it reached the server.
 *
 * @param params the query string, which functions may read
 * @param origin the host name that the client used
 * @param userId the sender's user id, which a message is stored with as its publisher
 */
public record Sender(
        String uri,
        Map<String, String> params,
        String address,
        String origin,
        String userAgent,
        @Nullable String userId) {
    /** For events that did not come over the network. */
    public static final Sender LOCAL = new Sender("", Map.of(), "127.0.0.1", "localhost", "sluice", null);

    /** Where clients give their user id, and where functions look for it. */
    private static final String USER_ID_PARAM = "uuid";

    /** A sender with the user id that its query string gives, if that gives one. */
    public static Sender of(String uri, Map<String, String> params, String address, String origin, String userAgent) {
        return new Sender(uri, params, address, origin, userAgent, params.get(USER_ID_PARAM));
    }

    public Sender withUserId(String id) {
        return withParams(Map.of(USER_ID_PARAM, id));
    }

    /** These take the place of any of the same names. */
    public Sender withParams(Map<String, String> added) {
        Map<String, String> all = new LinkedHashMap<>(params);
        all.putAll(added);
        return of(uri, all, address, origin, userAgent);
    }
}
