package dev.sluice.internal.kafka;

import static dev.sluice.internal.kafka.TestTopic.BROKER;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.internal.connector.SendResult;
import dev.sluice.internal.connector.SinkClient;
import dev.sluice.testing.Futures;
import dev.sluice.testing.KafkaProcess;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

@Execution(ExecutionMode.CONCURRENT)
class KafkaConnectionTest {
    private final TestNode node = new TestNode();

    /** Fills in the broker's addresses and credentials. */
    private static String entries(String template) throws IOException {
        return template.replace("PLAIN_AT", BROKER.plain)
                .replace("MUTUAL_AT", BROKER.mutualTls)
                .replace("SASL_AT", BROKER.sasl)
                .replace("MISNAMED", BROKER.sasl.replace("127.0.0.1", "localhost"))
                .replace("NOBODY", KafkaProcess.freeAddress())
                .replace("SCRAM_PASSWORD", KafkaProcess.SCRAM_PASSWORD)
                .replace("PASSWORD", "'" + KafkaProcess.PASSWORD + "'")
                .replace("$CERT", quoted(BROKER.certificate.file()))
                .replace("$KEY", quoted(BROKER.certificate.key()));
    }

    private static String quoted(Path pem) throws IOException {
        return '"' + Files.readString(pem).replaceAll("\\R", "\\\\n") + '"';
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "url: 'kafka://NOBODY,PLAIN_AT'",
                "url: 'kafkas://MUTUAL_AT', tls: {ca: $CERT, cert: $CERT, key: $KEY}",
                "url: 'kafkas://SASL_AT', tls: {ca: $CERT}, username: sluice, password: PASSWORD",
                "url: 'kafkas://SASL_AT', tls: {ca: $CERT}, username: sluice, password: SCRAM_PASSWORD, mechanism: scram-sha-512"
            })
    void writesAndReads(String template) throws IOException {
        TestTopic topic = new TestTopic().create(1);
        String entries = entries(template) + ", topic: " + topic.name;
        try (SinkClient sink = node.sink(entries);
                var _ = node.source(entries + ", group: " + topic.name)) {
            assertThat(Futures.await(sink.send(List.of(KafkaSinkTest.record(topic.name, null, "hello")))))
                    .containsExactly(SendResult.SENT);
            assertThat(node.awaitValues(1)).containsExactly("hello");
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            url: 'kafka://NOBODY'                                                  | Connection refused
            url: 'kafka://MUTUAL_AT'                                               | expects TLS, so the url must begin with kafkas://
            url: 'kafkas://PLAIN_AT'                                               | does not take TLS
            url: 'kafkas://MUTUAL_AT'                                              | unable to find valid certification path
            url: 'kafkas://MUTUAL_AT', tls: {ca: $CERT}                            | certificate_required
            url: 'kafkas://MISNAMED', tls: {ca: $CERT}                             | matching localhost
            url: 'kafkas://SASL_AT', tls: {ca: $CERT}, username: a, password: b    | Invalid username or password
            url: 'kafkas://SASL_AT', tls: {ca: $CERT}                              | does not answer. It may need 'username' and 'password'
            """)
    void saysWhyItCannotConnect(String template, String error) throws IOException {
        try (var _ = node.source(entries(template) + ", topic: t, group: g")) {
            node.awaitState("error");
            assertThat(node.state).contains(error);
        }
    }

    @Test
    void doesNotTakeAWebServersReplyForALength() throws IOException {
        try (ServerSocket web = new ServerSocket(0, 1, InetAddress.getLoopbackAddress());
                var _ = node.sink("url: 'kafka://127.0.0.1:%d', topic: t".formatted(web.getLocalPort()));
                Socket client = web.accept()) {
            client.getOutputStream().write("HTTP/1.1 400 Bad Request\r\n\r\n".getBytes(UTF_8));
            node.awaitState("error");
            assertThat(node.state).endsWith("is not a Kafka broker");
        }
    }
}
