package dev.sluice;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.List;
import java.util.Map;

/** What a request function sent. */
public interface FunctionResponse {
    int status();

    /** By name, in lower case. */
    Map<String, List<String>> headers();

    byte[] body();

    /** The body as UTF-8. */
    default String text() {
        return new String(body(), UTF_8);
    }
}
