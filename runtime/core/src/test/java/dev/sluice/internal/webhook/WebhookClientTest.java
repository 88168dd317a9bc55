package dev.sluice.internal.webhook;

import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.api.port.OutboundHttp;
import dev.sluice.internal.connector.SendResult;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class WebhookClientTest {
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            429 | 120                           | 120
            503 | 3601                          | 3600
            503 | 99999999999999999999999       | 3600
            307 | 5                             | 5
            503 | Mon, 05 Jan 2026 10:01:30 GMT | 90
            503 | Mon, 05 Jan 2026 09:00:00 GMT | 0
            503 | -5                            | 0
            503 | soon                          | 0
            """)
    void retryAfterIsSecondsOrADateUpToAnHour(int status, String value, long seconds) {
        OutboundHttp.Response response = new OutboundHttp.Response(
                status, "", "", List.of(new OutboundHttp.Header("Retry-After", value)), new byte[0]);

        assertThat(WebhookClient.resultOf(response, Instant.parse("2026-01-05T10:00:00Z")))
                .isInstanceOfSatisfying(
                        SendResult.Retry.class,
                        retry -> assertThat(retry.notBefore()).hasSeconds(seconds));
    }
}
