package dev.sluice.internal.webhook;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.api.port.OutboundHttp;
import dev.sluice.internal.connector.SendResult;
import dev.sluice.internal.connector.SinkClient;
import dev.sluice.internal.connector.SinkRecord;
import dev.sluice.internal.connector.WebContext;
import dev.sluice.internal.store.Window;
import java.math.BigInteger;
import java.net.URLEncoder;
import java.security.GeneralSecurityException;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeParseException;
import java.util.ArrayList;
import java.util.Base64;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;
import org.jspecify.annotations.Nullable;

/** Posts one request at a time, signed as Standard Webhooks specifies. */
final class WebhookClient implements SinkClient {
    /** These say nothing against the message: they are about the moment, or the sink's credentials. */
    private static final Set<Integer> PASSING_FAULTS = Set.of(401, 407, 408, 425, 429);

    private static final Duration MAX_RETRY_AFTER = Duration.ofHours(1);

    private final WebhookSettings settings;
    private final OutboundHttp http;
    private final InstantSource clock;
    private volatile @Nullable CompletableFuture<?> underWay;

    /** After a batch was refused, how many records to send next. It halves until the one to blame is alone. */
    private volatile int narrowed = Integer.MAX_VALUE;

    WebhookClient(WebhookSettings settings, WebContext context) {
        this.settings = settings;
        this.http = context.http();
        this.clock = context.clock();
    }

    @Override
    public int maxBatch() {
        return Math.max(1, settings.batch());
    }

    @Override
    public CompletableFuture<List<SendResult>> send(List<SinkRecord> batch) {
        List<SinkRecord> records = batch.subList(0, Math.min(batch.size(), narrowed));
        CompletableFuture<OutboundHttp.Response> reply = http.send(requestFor(records));
        underWay = reply;
        return reply.thenCompose(response -> {
            SendResult result = resultOf(response, clock.instant());
            if (result instanceof SendResult.Refused && records.size() > 1) {
                narrowed = records.size() / 2;
                return send(records);
            } else if (!(result instanceof SendResult.Retry)) {
                narrowed = (int) Math.min(Integer.MAX_VALUE, 2L * narrowed);
            }
            return CompletableFuture.completedFuture(Collections.nCopies(records.size(), result));
        });
    }

    private OutboundHttp.Request requestFor(List<SinkRecord> records) {
        String id = records.size() == 1
                ? records.getFirst().id()
                : "batch-"
                        + UUID.nameUUIDFromBytes(records.stream()
                                .map(SinkRecord::id)
                                .collect(Collectors.joining(" "))
                                .getBytes(UTF_8));
        byte[] body = settings.batch() == 0
                ? records.getFirst().payload()
                : Window.join(records.stream().map(SinkRecord::payload).toList())
                        .bytes();
        String timestamp = Long.toString(clock.instant().getEpochSecond());
        List<OutboundHttp.Header> headers = new ArrayList<>(settings.headers());
        headers.add(new OutboundHttp.Header("webhook-id", id));
        headers.add(new OutboundHttp.Header("webhook-timestamp", timestamp));
        if (!settings.keys().isEmpty()) {
            headers.add(new OutboundHttp.Header(
                    "webhook-signature",
                    settings.keys().stream()
                            .map(key -> sign(key, id, timestamp, body))
                            .collect(Collectors.joining(" "))));
        }
        if (records.stream().map(SinkRecord::channel).distinct().count() == 1) {
            headers.add(new OutboundHttp.Header(
                    "Sluice-Channel",
                    URLEncoder.encode(records.getFirst().channel(), UTF_8).replace("+", "%20")));
        }
        return new OutboundHttp.Request("POST", settings.url(), headers, body, settings.timeout(), false);
    }

    static String sign(SecretKeySpec key, String id, String timestamp, byte[] body) {
        try {
            Mac mac = Mac.getInstance(WebhookSettings.ALGORITHM);
            mac.init(key);
            mac.update((id + "." + timestamp + ".").getBytes(UTF_8));
            return "v1," + Base64.getEncoder().encodeToString(mac.doFinal(body));
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException(e);
        }
    }

    /** The reply's body is left out of errors, which are logged and shown: it may repeat the message or a credential. */
    static SendResult resultOf(OutboundHttp.Response response, Instant now) {
        int status = response.status();
        String answer = "the webhook answered " + status;
        return switch (status / 100) {
            case 2 -> SendResult.SENT;
            case 3 ->
                new SendResult.Retry(
                        answer + ", and redirects are not followed; change 'url'", retryAfter(response, now));
            default ->
                status / 100 == 4 && !PASSING_FAULTS.contains(status)
                        ? new SendResult.Refused(answer)
                        : new SendResult.Retry(answer, retryAfter(response, now));
        };
    }

    private static Duration retryAfter(OutboundHttp.Response response, Instant now) {
        String value = response.headers().stream()
                .filter(header -> header.name().equalsIgnoreCase("retry-after"))
                .map(header -> header.value().strip())
                .findFirst()
                .orElse("0");
        try {
            Duration wait = value.matches("\\d+")
                    ? Duration.ofSeconds(new BigInteger(value)
                            .min(BigInteger.valueOf(MAX_RETRY_AFTER.toSeconds()))
                            .longValue())
                    : now.until(DateTimeFormatter.RFC_1123_DATE_TIME.parse(value, Instant::from));
            return wait.isNegative() ? Duration.ZERO : wait.compareTo(MAX_RETRY_AFTER) > 0 ? MAX_RETRY_AFTER : wait;
        } catch (DateTimeParseException e) {
            return Duration.ZERO;
        }
    }

    @Override
    public void close() {
        CompletableFuture<?> reply = underWay;
        if (reply != null) {
            reply.cancel(false);
        }
    }
}
