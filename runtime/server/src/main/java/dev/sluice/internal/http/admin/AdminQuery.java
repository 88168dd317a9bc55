package dev.sluice.internal.http.admin;

import dev.sluice.internal.http.ApiError;
import dev.sluice.internal.http.Requests;
import io.vertx.ext.web.RoutingContext;
import java.util.Map;

/** The query string of an admin request. */
record AdminQuery(Map<String, String> params) {
    static AdminQuery of(RoutingContext routing) {
        return new AdminQuery(Requests.params(routing.request()));
    }

    /** Empty if it is not given. */
    String text(String name) {
        return params.getOrDefault(name, "");
    }

    int number(String name, int least, int most, int otherwise) {
        String text = text(name);
        if (text.isEmpty()) {
            return otherwise;
        }
        int number = text.matches("\\d{1,9}") ? Integer.parseInt(text) : -1;
        if (number < least || number > most) {
            throw ApiError.badRequest(name + " must be a whole number from " + least + " to " + most);
        }
        return number;
    }
}
