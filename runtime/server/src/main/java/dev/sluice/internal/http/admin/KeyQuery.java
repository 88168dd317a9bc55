package dev.sluice.internal.http.admin;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.sluice.internal.http.ApiError;
import io.vertx.ext.web.RoutingContext;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Optional;

/** The query string of a request about kvstore. */
record KeyQuery(AdminQuery query) {
    private static final int MAX_LIMIT = 1000;
    private static final int DEFAULT_LIMIT = 100;
    private static final int YEAR_MINUTES = 365 * 24 * 60;

    static KeyQuery of(RoutingContext routing) {
        return new KeyQuery(AdminQuery.of(routing));
    }

    String key() {
        if (query.text("key").isEmpty()) {
            throw ApiError.badRequest("name the key, as in ?key=visits");
        }
        return query.text("key");
    }

    String prefix() {
        return query.text("prefix");
    }

    String after() {
        return query.text("after");
    }

    int limit() {
        return query.number("limit", 1, MAX_LIMIT, DEFAULT_LIMIT);
    }

    Optional<Duration> timeToLive() {
        int minutes = query.number("ttl", 1, YEAR_MINUTES, 0);
        return minutes == 0 ? Optional.empty() : Optional.of(Duration.ofMinutes(minutes));
    }

    /** One key more than the limit was asked for, to learn whether there is another page. */
    void writeNext(JsonGenerator out, List<String> keys) throws IOException {
        out.writeStringField("next", keys.size() > limit() ? keys.get(limit() - 1) : null);
    }
}
