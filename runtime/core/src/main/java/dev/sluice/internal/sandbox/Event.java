package dev.sluice.internal.sandbox;

import dev.sluice.api.Json;
import dev.sluice.internal.url.Percent;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.regex.Pattern;

/** What a function is invoked with. */
public sealed interface Event {
    default Sender sender() {
        return Sender.LOCAL;
    }

    /** Roughly what holding it costs. */
    default int sizeInBytes() {
        return 0;
    }

    /**
     * A message on a channel.
     *
     * @param verb how it was sent: publish, fire, signal or presence
     * @param editable whether the function's changes count
     * @param timetoken 0 until it is committed
     * @param attempt of an After function's run, counting from 1. Otherwise 0
     */
    record Message(String verb, String channel, Json body, boolean editable, Sender sender, long timetoken, int attempt)
            implements Event {
        public Message(String verb, String channel, Json body, boolean editable, Sender sender) {
            this(verb, channel, body, editable, sender, 0, 0);
        }

        public Message committed(long at, int attemptNumber) {
            return new Message(verb, channel, body, editable, sender, at, attemptNumber);
        }

        public Message from(Sender other) {
            return new Message(verb, channel, body, editable, other, timetoken, attempt);
        }

        @Override
        public int sizeInBytes() {
            return body.bytes().length + sender.uri().length();
        }
    }

    /**
     * An HTTP request.
     *
     * @param path what follows the prefix of request functions, from its slash on
     * @param headers with names in lower case
     * @param secure whether it came over TLS
     */
    @SuppressWarnings("ArrayRecordComponent") // A body is handed over, never compared.
    record Request(String method, String path, Map<String, String> headers, byte[] body, Sender sender, boolean secure)
            implements Event {
        private static final Pattern BROKEN_ESCAPE = Pattern.compile("%(?!\\p{XDigit}{2})");

        /**
         * A request that did not come over HTTP. {@code target} is a path with any query, and may leave out /fn/.
         *
         * @throws IllegalArgumentException with words that can follow the target's name
         */
        public static Request to(
                String method, String target, Map<String, String> headers, byte[] body, Sender sender) {
            if (BROKEN_ESCAPE.matcher(target.split("\\?", 2)[0]).find()) {
                throw new IllegalArgumentException("has a % that is not followed by two hex digits; write it as %25");
            }
            String local = "/" + target.replaceFirst("^(/fn/|/)", "");
            String[] pathAndQuery = local.split("\\?", 2);
            Map<String, String> params = new LinkedHashMap<>();
            Percent.pairs(pathAndQuery.length == 1 ? "" : pathAndQuery[1])
                    .forEach(pair -> params.put(pair.getFirst(), pair.getLast()));
            params.remove("");
            params.putAll(sender.params());
            return new Request(
                    method,
                    Percent.decode(pathAndQuery[0]),
                    headers,
                    body,
                    Sender.of("/fn" + local, params, sender.address(), sender.origin(), sender.userAgent()),
                    false);
        }

        @Override
        public int sizeInBytes() {
            int bytes = body.length + sender.uri().length();
            for (Map.Entry<String, String> header : headers.entrySet()) {
                bytes += header.getKey().length() + header.getValue().length();
            }
            return bytes;
        }
    }

    /**
     * A window that has closed, or one part of it. Times are Unix milliseconds.
     *
     * @param messages a JSON array, which may nest one level deeper than {@link Json} allows
     */
    @SuppressWarnings("ArrayRecordComponent") // They are handed over, never compared.
    record ClosedWindow(Json key, long start, long end, int part, boolean last, byte[] messages, int attempt)
            implements Event {
        @Override
        public int sizeInBytes() {
            return messages.length + key.bytes().length;
        }
    }

    /** It is time for an interval function to run. */
    record Tick() implements Event {}
}
