package dev.sluice;

import dev.sluice.api.Json;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;

/** A call to a request function. Immutable. */
public final class FunctionRequest {
    private final String method;
    private final String target;
    private final Map<String, String> headers;
    private final byte[] body;

    private FunctionRequest(String method, String target, Map<String, String> headers, byte[] body) {
        this.method = method;
        this.target = target;
        this.headers = headers;
        this.body = body;
    }

    /** {@code target} is a path with any query, escaped as in a URL: {@code /orders/7?expand=items}. */
    public static FunctionRequest of(String method, String target) {
        return new FunctionRequest(
                method.toUpperCase(Locale.ROOT), Objects.requireNonNull(target), Map.of(), new byte[0]);
    }

    /** It takes the place of any header of that name. */
    public FunctionRequest withHeader(String name, String value) {
        Map<String, String> all = new LinkedHashMap<>(headers);
        all.put(name.toLowerCase(Locale.ROOT), Objects.requireNonNull(value));
        return new FunctionRequest(method, target, Collections.unmodifiableMap(all), body);
    }

    public FunctionRequest withBody(byte[] bytes) {
        return new FunctionRequest(method, target, headers, bytes.clone());
    }

    /** Also sets the content type, unless that is set. */
    public FunctionRequest withBody(Json json) {
        return withHeader("content-type", headers.getOrDefault("content-type", "application/json"))
                .withBody(json.bytes());
    }

    public String method() {
        return method;
    }

    public String target() {
        return target;
    }

    /** By name, in lower case. */
    public Map<String, String> headers() {
        return headers;
    }

    public byte[] body() {
        return body.clone();
    }
}
