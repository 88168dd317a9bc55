package dev.sluice.internal.http.pubnub;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.api.Json;
import dev.sluice.api.port.Grants.Permission;
import dev.sluice.internal.access.Access;
import dev.sluice.internal.access.Caller;
import dev.sluice.internal.access.Need;
import dev.sluice.internal.http.ApiError;
import dev.sluice.internal.http.Callers;
import dev.sluice.internal.http.Replies;
import dev.sluice.internal.http.Requests;
import dev.sluice.internal.json.JsonOutput;
import dev.sluice.internal.memory.Held;
import dev.sluice.internal.session.Session;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.ext.web.RoutingContext;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One request and its reply, in the protocol's own terms. */
final class PubnubCall {
    /** As many as a channel group may have. */
    private static final int MAX_CHANNELS = 2000;

    private final RoutingContext routing;
    private final Callers callers;
    private final Map<String, String> params;
    private @Nullable Session session;

    PubnubCall(RoutingContext routing, Callers callers) {
        this.routing = routing;
        this.callers = callers;
        this.params = Requests.params(routing.request());
    }

    RoutingContext routing() {
        return routing;
    }

    /** Throws if its signature or its token is no good, or if the token is for another uuid. */
    Session session() {
        if (session == null) {
            Session found = callers.sessionOf(routing.request(), identify());
            // Refuses a token that is for another user id.
            found.sender();
            session = found;
        }
        return session;
    }

    Caller caller() {
        return session().caller();
    }

    private Caller identify() {
        HttpServerRequest request = routing.request();
        Access access = callers.access();
        if (!params.containsKey("signature") || access.keys().secret() == null) {
            return access.identifyKeyHolder(Callers.credential(request));
        }
        // Clients sign a publish by POST as they would a GET, and without its body.
        String method = request.method().equals(HttpMethod.POST)
                ? "GET"
                : request.method().name();
        return Signatures.signer(routing, method, new byte[0], access);
    }

    /** What it takes to read the channels and groups that the request names. */
    List<Need> reads() {
        return Stream.concat(
                        Need.onChannels(Permission.READ, channels()).stream(),
                        Need.onGroups(Permission.READ, groups()).stream())
                .toList();
    }

    String path(String name) {
        return Requests.pathParam(routing, name);
    }

    /** A query parameter, which is empty if it is absent. */
    String param(String name) {
        return params.getOrDefault(name, "");
    }

    /** Routes spell "on" as 1 or as true. */
    boolean flag(String name) {
        return param(name).equals("1") || param(name).equalsIgnoreCase("true");
    }

    OptionalLong timetoken(String name) {
        return Requests.timetoken(name, param(name));
    }

    OptionalLong wholeNumber(String name) {
        String text = param(name);
        if (text.isEmpty()) {
            return OptionalLong.empty();
        } else if (!text.matches("\\d{1,18}")) {
            throw ApiError.badRequest(name + " must be a whole number, 0 or more");
        }
        return OptionalLong.of(Long.parseLong(text));
    }

    Optional<Json> json(String name) {
        return param(name).isEmpty()
                ? Optional.empty()
                : Optional.of(Payloads.parse(name, param(name).getBytes(UTF_8)));
    }

    /** The channels in the path, each once. A lone comma stands for none. */
    List<String> channels() {
        List<String> channels = split(path("channels")).stream().distinct().toList();
        if (channels.size() > MAX_CHANNELS) {
            throw ApiError.badRequest("one call takes up to " + MAX_CHANNELS + " channels, not " + channels.size());
        }
        return channels;
    }

    List<String> groups() {
        return split(param("channel-group")).stream().distinct().toList();
    }

    static List<String> split(String names) {
        return Arrays.stream(names.split(",")).filter(name -> !name.isEmpty()).toList();
    }

    /** Goes on back on the request's event loop, unless the client has left. */
    <T> void whenDone(CompletableFuture<T> result, Consumer<T> next) {
        Replies.whenDone(routing, result, next);
    }

    <T> void reply(CompletableFuture<T> result, Function<T, Json> body) {
        whenDone(result, value -> reply(body.apply(value)));
    }

    void reply(Json body) {
        send(routing, body);
    }

    /** Answers with what is being read from history. */
    <T> void replyWithHistory(CompletableFuture<Held<T>> reading, Function<T, Json> body) {
        forbidCaching(routing);
        Replies.jsonOf(routing, reading, body);
    }

    static void send(RoutingContext routing, Json body) {
        send(routing, Replies.admit(routing, body.bytes()));
    }

    static void send(RoutingContext routing, Replies.Body json) {
        forbidCaching(routing);
        Replies.asJson(routing);
        json.send();
    }

    /** Even a publish is a GET, which a cache must not answer. */
    private static void forbidCaching(RoutingContext routing) {
        routing.response().putHeader("cache-control", "no-store");
    }

    /** The body of a success: what every service says, and then the {@code members} written. */
    static Json ok(String service, JsonOutput.Content members) {
        return JsonOutput.object(out -> {
            out.writeNumberField("status", 200);
            out.writeBooleanField("error", false);
            out.writeStringField("message", "OK");
            out.writeStringField("service", service);
            members.writeTo(out);
        });
    }

    static Json okWithPayload(String service, JsonOutput.Content members) {
        return ok(service, out -> {
            out.writeObjectFieldStart("payload");
            members.writeTo(out);
            out.writeEndObject();
        });
    }
}
