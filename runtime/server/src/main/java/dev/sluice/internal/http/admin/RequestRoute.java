package dev.sluice.internal.http.admin;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.databind.JsonNode;
import dev.sluice.api.Json;
import dev.sluice.api.port.OutboundHttp;
import dev.sluice.internal.http.ApiError;
import dev.sluice.internal.http.Replies;
import dev.sluice.internal.http.RequestBodies;
import dev.sluice.internal.http.Requests;
import dev.sluice.internal.http.Routes;
import dev.sluice.internal.json.JsonOutput;
import dev.sluice.internal.json.JsonTrees;
import dev.sluice.internal.manifest.SizeLimits;
import dev.sluice.internal.observe.BodyText;
import dev.sluice.internal.observe.TraceReport;
import dev.sluice.internal.pipeline.Observer;
import dev.sluice.internal.pipeline.Refusal;
import dev.sluice.internal.pipeline.Reply;
import dev.sluice.internal.pipeline.RequestFunctions;
import dev.sluice.internal.sandbox.Event;
import dev.sluice.internal.sandbox.Outcome;
import dev.sluice.internal.sandbox.Sender;
import dev.sluice.internal.secrets.AdminToken;
import dev.sluice.internal.text.Quantities;
import dev.sluice.internal.text.Suggestions;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.ext.web.Router;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;

/**
 * Calls a request function, and reports its reply and all that came of it. The function gets only the request that the
 * body describes, and none of the headers or parameters of the one that carries it.
 */
public final class RequestRoute implements Routes {
    /** JSON may take six bytes for each one of the request's body, and the head needs room too. */
    private static final int MAX_BYTES = 7 * SizeLimits.MAX_MESSAGE_BYTES;

    /** What a URL and headers may come to over HTTP. */
    private static final int MAX_HEAD_LENGTH = 96 << 10;

    private static final List<String> MEMBERS = List.of("method", "path", "headers", "body");
    private static final Pattern HTTP_TOKEN = Pattern.compile("[\\w!#$%&'*+.^`|~-]{1,256}");
    private static final Pattern CONTROL = Pattern.compile("[\\p{Cntrl}&&[^\\t]]");

    private final RequestFunctions functions;
    private final AdminToken token;

    public RequestRoute(RequestFunctions functions, AdminToken token) {
        this.functions = functions;
        this.token = token;
    }

    @Override
    public void addTo(Router router) {
        router.post("/admin/request")
                .handler(routing -> RequestBodies.read(routing, MAX_BYTES, body -> {
                    Event.Request request = read(RequestBodies.toJson(routing.request(), body), routing.request());
                    Replies.whenDone(
                            routing,
                            TraceReport.follow(trace -> call(request, trace), TraceRoute.PATIENCE),
                            report -> Replies.json(routing.response(), report));
                }));
    }

    private Event.Request read(Json json, HttpServerRequest carrier) {
        JsonNode terms = JsonTrees.readAny(json);
        if (!terms.has("path")) {
            throw ApiError.badRequest("the body must be such as {\"method\": \"GET\", \"path\": \"/orders?id=7\"}");
        }
        terms.fieldNames().forEachRemaining(name -> {
            if (!MEMBERS.contains(name)) {
                throw ApiError.badRequest("a request has no '" + name + "'; " + Suggestions.hint(name, MEMBERS));
            }
        });
        String method = text("method", terms.path("method"), "GET").toUpperCase(Locale.ROOT);
        if (!HTTP_TOKEN.matcher(method).matches()) {
            throw ApiError.badRequest("method must be a word such as GET or POST");
        }
        Map<String, String> headers = headersIn(terms.path("headers"));
        headers.putIfAbsent("host", Objects.toString(carrier.authority(), "localhost"));
        Sender carrying = Requests.sender(carrier);
        Sender sender =
                Sender.of("", Map.of(), carrying.address(), carrying.origin(), headers.getOrDefault("user-agent", ""));
        Event.Request request;
        try {
            request = Event.Request.to(method, oneLine("path", terms.path("path")), headers, bodyIn(terms), sender);
        } catch (IllegalArgumentException e) {
            throw ApiError.badRequest("path " + e.getMessage());
        }
        if (request.sizeInBytes() - request.body().length > MAX_HEAD_LENGTH) {
            throw tooLarge("the path with the headers", MAX_HEAD_LENGTH);
        }
        return new Event.Request(method, request.path(), headers, request.body(), request.sender(), carrier.isSSL());
    }

    private static Map<String, String> headersIn(JsonNode given) {
        if (!given.isObject() && !given.isMissingNode()) {
            throw ApiError.badRequest("headers must be an object of names and texts");
        }
        Map<String, String> headers = new LinkedHashMap<>();
        given.forEachEntry((name, value) -> {
            if (!HTTP_TOKEN.matcher(name).matches()) {
                throw ApiError.badRequest("'" + name + "' cannot be the name of a header");
            }
            headers.put(
                    name.toLowerCase(Locale.ROOT),
                    oneLine("the header '" + name + "'", value).strip());
        });
        return headers;
    }

    /** The pipeline takes the token out of every request's head, but never changes a body. */
    private byte[] bodyIn(JsonNode terms) {
        String text = text("body", terms.path("body"), "");
        byte[] body = text.getBytes(UTF_8);
        if (body.length > SizeLimits.MAX_MESSAGE_BYTES) {
            throw tooLarge("body", SizeLimits.MAX_MESSAGE_BYTES);
        } else if (text.contains(token.reveal())) {
            throw ApiError.badRequest("body holds the admin token, which no function may get");
        }
        return body;
    }

    private static String oneLine(String what, JsonNode value) {
        String text = text(what, value, "");
        if (CONTROL.matcher(text).find()) {
            throw ApiError.badRequest(what + " may not contain control characters");
        }
        return text;
    }

    private static String text(String what, JsonNode value, String otherwise) {
        if (!value.isTextual() && !value.isMissingNode()) {
            throw ApiError.badRequest(what + " must be a string");
        }
        return value.asText(otherwise);
    }

    private static ApiError tooLarge(String what, int limit) {
        return new ApiError(413, "too_large", what + " is larger than " + Quantities.formatBytes(limit));
    }

    private CompletableFuture<JsonOutput.Content> call(Event.Request request, Observer trace) {
        long started = System.nanoTime();
        return functions.call(request, trace).thenApply(reply -> {
            double millis = Math.round((System.nanoTime() - started) / 1e3) / 1e3;
            return out -> {
                out.writeNumberField("durationMs", millis);
                switch (reply) {
                    case Reply.Sent sent -> write(out, sent.response());
                    case Refusal refusal -> {
                        out.writeNumberField("status", ApiError.of(refusal).status());
                        TraceReport.writeError(out, refusal);
                    }
                }
            };
        });
    }

    private static void write(JsonGenerator out, Outcome.Responded response) throws IOException {
        out.writeNumberField("status", response.status());
        out.writeNullField("error");
        out.writeArrayFieldStart("headers");
        for (OutboundHttp.Header header : response.headers()) {
            out.writeStartObject();
            out.writeStringField("name", header.name());
            out.writeStringField("value", header.value());
            out.writeEndObject();
        }
        out.writeEndArray();
        BodyText.of(response.body(), SizeLimits.MAX_MESSAGE_BYTES).writeField(out, UnaryOperator.identity());
    }
}
