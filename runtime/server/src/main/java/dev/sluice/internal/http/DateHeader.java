package dev.sluice.internal.http;

import io.netty.util.AsciiString;
import io.vertx.core.MultiMap;
import io.vertx.core.http.HttpHeaders;
import io.vertx.ext.web.RoutingContext;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.Locale;

/** The value of {@code Date}, formatted once a second. */
final class DateHeader {
    /** The JDK's RFC_1123_DATE_TIME does not pad the day, as HTTP requires. */
    private static final DateTimeFormatter FORMAT = DateTimeFormatter.ofPattern(
                    "EEE, dd MMM yyyy HH:mm:ss 'GMT'", Locale.US)
            .withZone(ZoneOffset.UTC);

    private record Formatted(long second, AsciiString text) {}

    private static volatile Formatted latest = format(0);

    private DateHeader() {}

    static CharSequence now() {
        long second = System.currentTimeMillis() / 1000;
        Formatted date = latest;
        if (date.second != second) {
            date = format(second);
            latest = date;
        }
        return date.text;
    }

    private static Formatted format(long second) {
        return new Formatted(second, new AsciiString(FORMAT.format(Instant.ofEpochSecond(second))));
    }

    /** For a server that is not ours, and so has no {@link OutgoingReplies}. */
    static void addTo(RoutingContext routing) {
        routing.addHeadersEndHandler(_ -> {
            MultiMap headers = routing.response().headers();
            if (!headers.contains(HttpHeaders.DATE)) {
                headers.set(HttpHeaders.DATE, now());
            }
        });
    }
}
