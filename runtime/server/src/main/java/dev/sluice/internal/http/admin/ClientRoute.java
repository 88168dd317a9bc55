package dev.sluice.internal.http.admin;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.sluice.api.Json;
import dev.sluice.internal.http.ApiError;
import dev.sluice.internal.http.Replies;
import dev.sluice.internal.http.Routes;
import dev.sluice.internal.json.JsonOutput;
import dev.sluice.internal.secrets.Mask;
import dev.sluice.internal.session.ConnectedClient;
import dev.sluice.internal.session.Feed;
import dev.sluice.internal.session.Sessions;
import dev.sluice.internal.session.Transport;
import io.vertx.ext.web.Router;
import java.io.IOException;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/** Lists the clients that are connected to this node, oldest first, with their subscriptions. */
public record ClientRoute(Sessions sessions, Mask secrets) implements Routes {
    private static final int DEFAULT_LIMIT = 50;
    private static final int MAX_LIMIT = 100;
    private static final int MAX_SUBSCRIPTIONS = 20;
    private static final int MAX_CHANNELS = 20;
    private static final int MAX_FILTER_LENGTH = 1000;

    @Override
    public void addTo(Router router) {
        router.get("/admin/clients").handler(routing -> {
            AdminQuery query = AdminQuery.of(routing);
            String after = query.text("after");
            if (!after.matches("\\d{0,18}")) {
                throw ApiError.badRequest("after must be the id of a client");
            }
            int limit = query.number("limit", 1, MAX_LIMIT, DEFAULT_LIMIT);
            Replies.jsonAfterBlocking(
                    routing, () -> page(query.text("search"), after.isEmpty() ? 0 : Long.parseLong(after), limit));
        });
    }

    private Json page(String search, long after, int limit) {
        List<ConnectedClient> all = sessions.clients();
        List<ConnectedClient> found = all.stream()
                .filter(client -> search.isEmpty() || matches(client, search))
                .toList();
        List<ConnectedClient> rest = found.stream()
                .filter(client -> client.identity().id() > after)
                .sorted(Comparator.comparingLong(client -> client.identity().id()))
                .toList();
        return JsonOutput.object(out -> {
            out.writeObjectFieldStart("connected");
            for (Transport.Kind kind : Transport.Kind.values()) {
                out.writeNumberField(
                        kind.toString(),
                        all.stream()
                                .filter(client -> client.identity().transport() == kind)
                                .count());
            }
            out.writeEndObject();
            out.writeNumberField("count", found.size());
            out.writeArrayFieldStart("clients");
            for (ConnectedClient client : first(limit, rest)) {
                write(out, client);
            }
            out.writeEndArray();
            out.writeStringField(
                    "next",
                    rest.size() > limit
                            ? Long.toString(rest.get(limit - 1).identity().id())
                            : null);
        });
    }

    private static boolean matches(ConnectedClient client, String search) {
        ConnectedClient.Identity who = client.identity();
        return Stream.of(
                                who.userId(),
                                who.address(),
                                who.userAgent(),
                                who.transport().toString())
                        .anyMatch(text -> text != null && text.contains(search))
                || client.feeds().stream()
                        .map(feed -> feed.interest().channels())
                        .anyMatch(channels -> channels.contains(search)
                                || channels.texts().stream().anyMatch(name -> name.contains(search)));
    }

    private void write(JsonGenerator out, ConnectedClient client) throws IOException {
        ConnectedClient.Identity who = client.identity();
        List<Feed> feeds = client.feeds();
        out.writeStartObject();
        out.writeStringField("id", Long.toString(who.id()));
        out.writeStringField("transport", who.transport().toString());
        out.writeStringField("since", who.since().toString());
        out.writeStringField("uuid", who.userId() == null ? null : secrets.hide(who.userId()));
        out.writeStringField("address", who.address());
        out.writeStringField("userAgent", secrets.hide(who.userAgent()));
        out.writeNumberField("subscriptionCount", feeds.size());
        out.writeArrayFieldStart("subscriptions");
        for (Feed feed : first(MAX_SUBSCRIPTIONS, feeds)) {
            Set<String> channels = feed.interest().channels().texts();
            String filter = secrets.hide(feed.interest().filter().text());
            out.writeStartObject();
            out.writeNumberField("channelCount", channels.size());
            JsonOutput.writeListField(
                    out,
                    "channels",
                    channels.stream().sorted().limit(MAX_CHANNELS).toList());
            out.writeStringField(
                    "filter",
                    filter.length() > MAX_FILTER_LENGTH ? filter.substring(0, MAX_FILTER_LENGTH) + "…" : filter);
            out.writeNumberField("delivered", feed.delivered());
            out.writeEndObject();
        }
        out.writeEndArray();
        out.writeEndObject();
    }

    private static <T> List<T> first(int count, List<T> items) {
        return items.subList(0, Math.min(count, items.size()));
    }
}
