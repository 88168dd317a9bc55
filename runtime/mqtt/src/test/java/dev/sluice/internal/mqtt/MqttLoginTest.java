package dev.sluice.internal.mqtt;

import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.internal.connector.SinkClient;
import dev.sluice.internal.mqtt.MqttBroker.Version;
import dev.sluice.testing.Certificate;
import dev.sluice.testing.Folders;
import dev.sluice.testing.TestServer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A broker that wants TLS, a client certificate and a password. */
class MqttLoginTest {
    private static final String PASSWORD = "pä ss@/%word";

    private static Mosquitto broker;
    private static String serverCertificate;
    private static String clientCertificate;
    private static String clientKey;

    private final Reports reports = new Reports();

    @BeforeAll
    static void startBroker(@TempDir Path folder) throws Exception {
        Certificate server = Certificate.forLoopback(Files.createDirectory(folder.resolve("server")));
        Certificate client = Certificate.forLoopback(Files.createDirectory(folder.resolve("client")));
        serverCertificate = Files.readString(server.file());
        clientCertificate = Files.readString(client.file());
        clientKey = Files.readString(client.key());
        Path passwords = Folders.write(folder.resolve("passwords"), "ann:" + PASSWORD + "\n");
        assertThat(new ProcessBuilder("mosquitto_passwd", "-U", passwords.toString())
                        .start()
                        .waitFor())
                .isZero();
        broker = new Mosquitto(
                folder,
                "allow_anonymous false",
                "password_file " + passwords,
                "certfile " + server.file(),
                "keyfile " + server.key(),
                "cafile " + client.file(),
                "require_certificate true");
    }

    @AfterAll
    static void stopBroker() {
        broker.close();
    }

    private SinkClient start(String host, boolean secure, String password, MqttTls tls, Version version) {
        MqttAddress address = new MqttAddress(secure, host, broker.port(), null, null);
        return MqttSink.start(
                new MqttBroker(address, "ann", password, tls, version, Duration.ofSeconds(30)), "a", false, reports);
    }

    @Test
    void certificatesComeFromFilesAndTheKeyAndPasswordFromSecrets(@TempDir Path folder) {
        String login =
                "url: 'mqtts://127.0.0.1:%d', username: ann, password: '${PASSWORD}', tls: { ca: ca.pem, cert: me.pem, key: '${CLIENT_KEY}' }"
                        .formatted(broker.port());
        Path project = Folders.project(
                folder.resolve("project"),
                """
                sources: { in: { %s, topic: secure, channel: arrived } }
                sinks: { out: { %1$s, channel: leaving, topic: secure, retain: true } }
                """.formatted(login),
                "ca.pem",
                serverCertificate,
                "me.pem",
                clientCertificate);
        try (TestServer server = new TestServer(TestServer.settings(project, folder.resolve("data"))
                .secret("PASSWORD", PASSWORD)
                .secret("CLIENT_KEY", clientKey))) {
            server.client.accepted("leaving", "\"there and back\"");
            assertThat(server.client.getUntil("/v1/channels/arrived/messages", "there and back"))
                    .contains("\"topic\":\"secure\"");
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            nothing        | V5 | connected
            nothing        | V3 | connected
            password       | V5 | .*: the broker refused the login: not authorized
            password       | V3 | .*: the broker refused the login: not authorized
            authority      | V5 | .*: TLS failed: .*
            no authority   | V5 | .*: TLS failed: unable to find valid certification path.*
            host           | V5 | .*: TLS failed: No name matching localhost found
            no certificate | V5 | .*certificate.*
            scheme         | V5 | .*: the login was not answered; check the scheme.*
            """)
    void whatIsWrongIsSaid(String wrong, Version version, String report) throws Exception {
        String authority = switch (wrong) {
            case "authority" -> clientCertificate;
            case "no authority" -> null;
            default -> serverCertificate;
        };
        try (SinkClient _ = start(
                wrong.equals("host") ? "localhost" : "127.0.0.1",
                !wrong.equals("scheme"),
                wrong.equals("password") ? "guess" : PASSWORD,
                wrong.equals("no certificate")
                        ? new MqttTls(authority, null, null)
                        : new MqttTls(authority, clientCertificate, clientKey),
                version)) {
            assertThat(reports.next()).matches(report);
        }
    }
}
