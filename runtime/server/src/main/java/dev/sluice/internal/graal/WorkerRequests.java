package dev.sluice.internal.graal;

import dev.sluice.api.Json;
import dev.sluice.internal.json.JsonOutput;
import dev.sluice.internal.sandbox.Event;
import dev.sluice.internal.url.Percent;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;

/** A request as a Worker sees it: at the root of its host, whatever prefix it was sent to. */
final class WorkerRequests {
    /** Where Workers and their libraries look for the client's address. */
    private static final String CLIENT_ADDRESS = "cf-connecting-ip";

    private static final String UNSAFE_IN_PATH = " \"#<>?\\^`{}";
    private static final String UNSAFE_IN_QUERY = " \"#<>'";
    private static final Pattern AUTHORITY = Pattern.compile("(?:[\\w.-]+|\\[[\\p{XDigit}:.]+])(?::\\d{1,5})?");

    private WorkerRequests() {}

    static String url(Event.Request request) {
        String host = request.headers().getOrDefault("host", request.sender().origin());
        String uri = request.sender().uri();
        int query = uri.indexOf('?');
        boolean secure =
                request.secure() || "https".equalsIgnoreCase(request.headers().get("x-forwarded-proto"));
        return (secure ? "https://" : "http://")
                + (AUTHORITY.matcher(host).matches() ? host.toLowerCase(Locale.ROOT) : "localhost")
                + escapedPath(query < 0 ? uri : uri.substring(0, query), request.path())
                + (query < 0 ? "" : Percent.encode(uri.substring(query), UNSAFE_IN_QUERY));
    }

    /** The path that chose the function, with the client's own escapes, so that %2F stays apart from a slash. */
    private static String escapedPath(String sent, String path) {
        if (sent.indexOf('%') >= 0) {
            // Decoded, the prefix has as many slashes as it was sent with.
            String decoded = Percent.decode(sent);
            int start = decoded.endsWith(path) ? 0 : -1;
            for (int i = 1; i <= decoded.length() - path.length() && start >= 0; i++) {
                start = decoded.charAt(i) == '/' ? sent.indexOf('/', start + 1) : start;
            }
            if (start >= 0 && Percent.decode(sent.substring(start)).equals(path)) {
                return Percent.encode(sent.substring(start), UNSAFE_IN_PATH);
            }
        }
        return Percent.encode(path, UNSAFE_IN_PATH + "%");
    }

    /** The client's address takes the place of any that it claims. */
    static Json headers(Event.Request request) {
        return JsonOutput.object(out -> {
            for (Map.Entry<String, String> header : request.headers().entrySet()) {
                if (!header.getKey().equals(CLIENT_ADDRESS)) {
                    out.writeStringField(header.getKey(), header.getValue());
                }
            }
            out.writeStringField(CLIENT_ADDRESS, request.sender().address());
        });
    }
}
