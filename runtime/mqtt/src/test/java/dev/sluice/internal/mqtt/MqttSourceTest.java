package dev.sluice.internal.mqtt;

import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.internal.connector.SourceClient;
import dev.sluice.internal.connector.SourceRecord;
import dev.sluice.internal.mqtt.MqttBroker.Version;
import dev.sluice.testing.Relay;
import dev.sluice.testing.Waiting;
import io.netty.handler.codec.mqtt.MqttProperties;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class MqttSourceTest {
    private final Reports reports = new Reports();
    private final HeldIntake intake = new HeldIntake();
    private Mosquitto broker;
    private Device device;

    @BeforeEach
    void startBroker(@TempDir Path folder) {
        broker = new Mosquitto(folder);
        device = new Device(broker);
    }

    @AfterEach
    void stopBroker() {
        broker.close();
    }

    private void restartBroker(String... settings) {
        broker.kill();
        broker.start(settings);
        device = new Device(broker);
    }

    private SourceClient start(MqttBroker to, boolean retained, String... filters) {
        return MqttSource.start(
                to, "plant", new MqttSubscription(List.of(filters), retained, Duration.ofHours(1)), reports, intake);
    }

    private SourceClient open(MqttBroker to, boolean retained, String... filters) throws InterruptedException {
        SourceClient source = start(to, retained, filters);
        assertThat(reports.next()).isEqualTo("connected");
        return source;
    }

    private SourceClient open(Version version, String... filters) throws InterruptedException {
        return open(Reports.broker(broker.port(), version, 30), true, filters);
    }

    @ParameterizedTest
    @EnumSource(names = {"V5", "V3"})
    void onlyWhatIsCommittedIsAcknowledged(Version version) throws Exception {
        try (SourceClient _ = open(version, "plant/+/heat", "other/#")) {
            device.publish("plant/a/heat", "1")
                    .publish("plant/a/cold", "no")
                    .publish("other", "2")
                    .publish("other/b/c", "3");
            HeldIntake.Offer first = intake.next();
            intake.next().done().cancel(false);
            intake.next();
            assertThat(first.commit().record().topic()).isEqualTo("plant/a/heat");
        }
        device.publish("other/a", "4");

        try (SourceClient _ = open(version, "plant/+/heat", "other/#")) {
            assertThat(intake.commit(3)).containsExactly("2", "3", "4");
        }
        assertThat(broker.log()).contains(version == Version.V5 ? "as plant (p5, c0" : "as plant (p2, c0");
    }

    @ParameterizedTest
    @EnumSource(names = {"V5", "V3"})
    void aFullIntakePausesTheSourceForLongerThanItsKeepAlive(Version version) throws Exception {
        List<String> sent = IntStream.range(0, 200).mapToObj(Integer::toString).toList();
        try (SourceClient _ = open(Reports.broker(broker.port(), version, 1), true, "plant/#")) {
            intake.fill();
            sent.forEach(text -> device.publish("plant/a", text));
            device.publishAtMostOnce("plant/b", "unacknowledged");
            long pings = broker.logged("PINGREQ from plant");
            Waiting.until(() -> broker.logged("PINGREQ from plant") >= pings + 4);
            assertThat(intake.waiting()).isOne();

            intake.makeRoom();
            List<String> taken = intake.commit(201);
            assertThat(taken.remove("unacknowledged")).isTrue();
            assertThat(taken).isEqualTo(sent);
            assertThat(reports.isEmpty()).isTrue();
        }
    }

    @ParameterizedTest
    @EnumSource(names = {"V5", "V3"})
    void aKilledBrokerRepeatsWhatWasUnderWayAndItIsTakenOnce(Version version) throws Exception {
        restartBroker(Mosquitto.DURABLE);
        try (SourceClient _ = open(version, "plant/#")) {
            device.publish("plant/a", "1").publish("plant/a", "2").awaitSaved();
            HeldIntake.Offer first = intake.next();
            HeldIntake.Offer second = intake.next();
            // Saved only with the next change: that they have been sent.
            device.retain("elsewhere", "x").awaitSaved();

            broker.kill();
            assertThat(reports.next()).startsWith("127.0.0.1:" + broker.port() + ": ");
            first.commit();
            restartBroker(Mosquitto.DURABLE);
            reports.awaitConnected();
            device.publish("plant/a", "3");
            second.commit();
            assertThat(intake.commit(1)).containsExactly("3");
            Waiting.until(() -> broker.logged("Received PUBACK from plant") == 3);
        }
    }

    @Test
    void aBrokerThatIsAwayAndThenForgetsTheSessionIsSubscribedToAgain() throws Exception {
        broker.kill();
        try (SourceClient _ = start(Reports.broker(broker.port(), Version.EITHER, 30), true, "plant/#")) {
            assertThat(reports.next()).contains("Connection refused");
            for (String text : List.of("1", "2")) {
                restartBroker();
                reports.awaitConnected();
                device.publish("plant/a", text);
                assertThat(intake.commit(1)).containsExactly(text);
            }
        }
    }

    @Test
    void aSilentNetworkIsNoticed() throws Exception {
        try (Relay relay = new Relay(broker.port());
                SourceClient _ = open(Reports.broker(relay.port(), Version.V5, 1), true, "plant/#")) {
            relay.fallSilent();
            device.publish("plant/a", "1");
            Waiting.until(() -> broker.logged("Sending PUBLISH to plant") == 1);
            assertThat(reports.next()).endsWith("the broker has stopped answering");
            relay.cut();
            relay.mend();
            assertThat(intake.commit(1)).containsExactly("1");
        }
    }

    @ParameterizedTest
    @EnumSource(names = {"V5", "V3"})
    void aRetainedMessageIsTakenOnceForEachNewTopicAndOldTopicsAreLeft(Version version) throws Exception {
        device.retain("a/1", "old a").retain("b/1", "old b").retain("c/1", "old c");
        try (SourceClient _ = open(version, "a/#", "c/1")) {
            assertThat(intake.next().commit().record().details()).containsExactly(Map.entry("retained", true));
            assertThat(intake.commit(1)).containsExactly("old c");
        }
        device.publish("c/1", "queued c");

        try (SourceClient _ = open(version, "a/#", "b/#")) {
            device.publish("c/1", "no").retain("a/1", "new a");
            assertThat(intake.commit(2)).containsExactly("queued c", "old b");
            HeldIntake.Offer live = intake.next().commit();
            assertThat(live.text()).isEqualTo("new a");
            assertThat(live.record().details()).isEmpty();
        }
    }

    @ParameterizedTest
    @EnumSource(names = {"V5", "V3"})
    void retainedMessagesCanBeLeftOut(Version version) throws Exception {
        device.retain("a", "old");
        try (SourceClient _ = open(Reports.broker(broker.port(), version, 30), false, "a")) {
            device.retain("a", "new");
            assertThat(intake.commit(1)).containsExactly("new");
        }
    }

    @ParameterizedTest
    @EnumSource(names = {"V5", "V3"})
    void aHugeMessageIsCutShortAndDoesNotBlockTheRest(Version version) throws Exception {
        String largest = "x".repeat(1 << 20);
        try (SourceClient _ = open(version, "a")) {
            device.publish("a", largest)
                    .publish("a", "y".repeat(20 << 20))
                    .publish("a", "")
                    .publish("a", "last");
            List<String> taken = intake.commit(4);
            assertThat(taken.get(0).equals(largest)).isTrue();
            assertThat(taken.get(1).length()).isBetween(largest.length() + 1, PacketFramer.MAX_BODY);
            assertThat(taken.subList(2, 4)).containsExactly("", "last");
            Waiting.until(() -> broker.logged("Received PUBACK from plant") == 4);
        }
    }

    @Test
    void propertiesBecomeHeadersAndDetails() throws Exception {
        MqttProperties properties = new MqttProperties();
        properties.add(new MqttProperties.UserProperty("unit", "°C"));
        properties.add(new MqttProperties.StringProperty(MqttProperties.CONTENT_TYPE, "text/plain"));
        properties.add(new MqttProperties.StringProperty(MqttProperties.RESPONSE_TOPIC, "replies/7"));
        properties.add(new MqttProperties.BinaryProperty(MqttProperties.CORRELATION_DATA, new byte[] {1, 2, 3}));
        try (SourceClient _ = open(Version.EITHER, "a")) {
            device.publish("a", "1", false, properties);
            SourceRecord record = intake.next().record();
            assertThat(record.headers()).isEqualTo(Map.of("unit", "°C"));
            assertThat(record.details())
                    .isEqualTo(Map.of(
                            "contentType", "text/plain", "responseTopic", "replies/7", "correlationData", "AQID"));
        }
    }

    @Test
    void aBrokerWithoutVersion5IsSpokenToIn311() throws Exception {
        try (ServerSocket old = new ServerSocket(0, 1, InetAddress.getLoopbackAddress());
                SourceClient _ = start(Reports.broker(old.getLocalPort(), Version.EITHER, 30), true, "a")) {
            try (Socket first = old.accept()) {
                assertThat(versionOfLogin(first)).isEqualTo(5);
                first.getOutputStream().write(new byte[] {0x20, 2, 0, 1});
            }
            try (Socket second = old.accept()) {
                assertThat(versionOfLogin(second)).isEqualTo(4);
                assertThat(reports.isEmpty()).isTrue();
            }
        }
    }

    private static int versionOfLogin(Socket client) throws IOException {
        return client.getInputStream().readNBytes(client.getInputStream().readNBytes(2)[1])[6];
    }

    @Test
    void aBrokerWithoutQos1IsReported() throws Exception {
        restartBroker("max_qos 0");
        try (SourceClient _ = start(Reports.broker(broker.port(), Version.V5, 30), true, "a")) {
            assertThat(reports.next()).endsWith("the broker refused the subscription to 'a' at QoS 1");
        }
    }
}
