package dev.sluice.internal.outbound;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.sluice.api.ModuleException;
import dev.sluice.api.port.OutboundHttp;
import dev.sluice.api.port.OutboundHttp.Header;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;

/** One request as it goes on the wire: the first, or one that a redirect asked for. */
@SuppressWarnings("ArrayRecordComponent") // A body is handed over, never compared.
record Hop(String method, HttpUrl url, List<Header> headers, byte[] body) {
    private static final int MAX_HEADER_BYTES = 64 * 1024;
    private static final Pattern TOKEN = Pattern.compile("[\\w!#$%&'*+.^`|~-]++");
    private static final Pattern HEADER_VALUE = Pattern.compile("[\\t\\x20-\\x7e\\x80-\\xff]*+");

    /** These describe the connection, which is the client's business. It asks only for codings that it can undo. */
    private static final Pattern FRAMING = Pattern.compile(
            "(?i)accept-encoding|connection|content-length|expect|keep-alive|te|trailer|transfer-encoding|upgrade");

    /** Wider than the Fetch standard's list, since many services take their key in a header of their own. */
    private static final Pattern FOR_ONE_ORIGIN =
            Pattern.compile("(?i)host|.*(auth|cookie|credential|key|password|secret|session|signature|token).*");

    private static final Pattern ABOUT_THE_BODY = Pattern.compile("(?i)content-.*");

    /** Throws a {@code TypeError} for a request that HTTP cannot carry. */
    static Hop first(OutboundHttp.Request request) {
        String method = request.method().toUpperCase(Locale.ROOT);
        if (!method.matches("[A-Z-]{1,32}") || method.equals("CONNECT") || method.equals("TRACE")) {
            throw new ModuleException("TypeError", "the method must be one such as GET, POST, PUT, PATCH or DELETE");
        } else if (request.body().length > ReplyBodies.MAX_BYTES) {
            throw ReplyBodies.tooLarge("the request's body");
        }
        HttpUrl url = HttpUrl.parse(request.url());
        List<Header> headers = new ArrayList<>(without(FRAMING, checked(request.headers())));
        if (url.authorization() != null) {
            addUnlessGiven(headers, "Authorization", url.authorization());
        }
        addUnlessGiven(headers, "Accept", "*/*");
        addUnlessGiven(headers, "Accept-Encoding", "gzip, deflate");
        addUnlessGiven(headers, "User-Agent", "Sluice");
        return new Hop(method, url, headers, request.body());
    }

    /** The request that follows a redirect, by the rules of the Fetch standard. */
    Hop redirected(int status, String location) {
        HttpUrl next;
        try {
            next = url.resolve(location);
        } catch (ModuleException e) {
            throw new ModuleException(url.hostAndPort() + " sent a redirect whose " + e.getMessage());
        }
        List<Header> kept = next.origin().equals(url.origin()) ? headers : without(FOR_ONE_ORIGIN, headers);
        boolean becomesGet = status == 303 ? !method.equals("HEAD") : status < 303 && method.equals("POST");
        return becomesGet
                ? new Hop("GET", next, without(ABOUT_THE_BODY, kept), new byte[0])
                : new Hop(method, next, kept, body);
    }

    /** The request line and the headers. */
    byte[] head() {
        StringBuilder head = new StringBuilder(method + " " + url.path() + url.query() + " HTTP/1.1\r\n");
        if (headers.stream().noneMatch(header -> header.name().equalsIgnoreCase("host"))) {
            head.append("host: ").append(url.authority()).append("\r\n");
        }
        for (Header header : headers) {
            head.append(header.name()).append(": ").append(header.value()).append("\r\n");
        }
        if (hasBody()) {
            head.append("content-length: ").append(body.length).append("\r\n");
        }
        return head.append("\r\n").toString().getBytes(ISO_8859_1);
    }

    /** Whether sending it twice does no harm. */
    boolean onlyReads() {
        return method.equals("GET") || method.equals("HEAD") || method.equals("OPTIONS");
    }

    /** Whether even an empty body is announced, as servers demand for these methods. */
    private boolean hasBody() {
        return body.length > 0 || method.equals("POST") || method.equals("PUT") || method.equals("PATCH");
    }

    private static List<Header> checked(List<Header> headers) {
        List<Header> checked = new ArrayList<>();
        long bytes = 0;
        for (Header header : headers) {
            String value = header.value().strip();
            bytes += header.name().length() + value.length();
            if (bytes > MAX_HEADER_BYTES) {
                throw new ModuleException("RangeError", "the headers are larger than 64 KiB");
            } else if (!TOKEN.matcher(header.name()).matches()
                    || !HEADER_VALUE.matcher(value).matches()) {
                throw new ModuleException(
                        "TypeError", "the header '" + header.name() + "' has a character that HTTP does not allow");
            }
            checked.add(new Header(header.name(), value));
        }
        return checked;
    }

    private static List<Header> without(Pattern names, List<Header> headers) {
        return headers.stream()
                .filter(header -> !names.matcher(header.name()).matches())
                .toList();
    }

    private static void addUnlessGiven(List<Header> headers, String name, String value) {
        if (headers.stream().noneMatch(header -> header.name().equalsIgnoreCase(name))) {
            headers.add(new Header(name, value));
        }
    }
}
