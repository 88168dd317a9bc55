package dev.sluice.internal.http.pubnub;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.internal.access.Access;
import dev.sluice.internal.access.Caller;
import dev.sluice.internal.http.Requests;
import io.vertx.core.buffer.Buffer;
import io.vertx.ext.web.RoutingContext;
import java.net.URLEncoder;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;

/** Version 2 signatures, which a client that has the secret key puts on every request. */
final class Signatures {
    private Signatures() {}

    /** The caller who signed the request as one with this method and body. Throws if nobody did. */
    static Caller signer(RoutingContext routing, String method, byte[] body, Access access) {
        Map<String, String> params = new TreeMap<>(Requests.params(routing.request()));
        String signature = params.getOrDefault("signature", "");
        String timestamp = params.getOrDefault("timestamp", "");
        params.remove("signature");
        String query = params.entrySet().stream()
                .map(param -> escape(param.getKey()) + "=" + escape(param.getValue()))
                .collect(Collectors.joining("&"));
        Buffer signed = Buffer.buffer(
                        String.join("\n", method, access.keys().publish(), Requests.rawPath(routing), query, ""))
                .appendBytes(body);
        return access.identifySigner(
                signed.getBytes(), signature, timestamp.matches("\\d{1,15}") ? Long.parseLong(timestamp) : 0);
    }

    private static String escape(String text) {
        return URLEncoder.encode(text, UTF_8).replace("+", "%20").replace("*", "%2A");
    }
}
