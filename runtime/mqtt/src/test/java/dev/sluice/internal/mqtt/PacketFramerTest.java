package dev.sluice.internal.mqtt;

import static org.assertj.core.api.Assertions.assertThat;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import io.netty.channel.embedded.EmbeddedChannel;
import io.netty.handler.codec.mqtt.MqttDecoder;
import io.netty.handler.codec.mqtt.MqttEncoder;
import io.netty.handler.codec.mqtt.MqttMessageBuilders;
import io.netty.handler.codec.mqtt.MqttProperties;
import io.netty.handler.codec.mqtt.MqttPublishMessage;
import io.netty.handler.codec.mqtt.MqttQoS;
import io.netty.handler.codec.mqtt.MqttVersion;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

class PacketFramerTest {
    private static final int MAX = PacketFramer.MAX_BODY;

    @Test
    void messagesOfAnySizeComeOutHoweverTheBytesAreDivided() {
        Random random = new Random(1);
        int[] sizes = {0, 1, 120, 16_380, MAX - 12, MAX, 2 * MAX};
        for (MqttVersion version : List.of(MqttVersion.MQTT_3_1_1, MqttVersion.MQTT_5)) {
            EmbeddedChannel channel = new EmbeddedChannel(
                    new PacketFramer(version == MqttVersion.MQTT_5),
                    MqttEncoder.INSTANCE,
                    new MqttDecoder(PacketFramer.MAX_HEAD + MAX));
            // This is how the codec learns the version.
            channel.writeOutbound(MqttMessageBuilders.connect()
                    .protocolVersion(version)
                    .clientId("a")
                    .build());
            channel.releaseOutbound();
            for (int id = 1; id <= 60; id++) {
                byte[] payload = new byte[sizes[random.nextInt(sizes.length)] + random.nextInt(12)];
                Arrays.fill(payload, (byte) id);
                int pairs = version == MqttVersion.MQTT_5 && id % 10 == 0 ? 50 : 0;
                MqttProperties properties = new MqttProperties();
                for (int i = 0; i < pairs; i++) {
                    properties.add(new MqttProperties.UserProperty("p" + i, "x".repeat(60_000)));
                }
                MqttQoS qos = MqttQoS.valueOf(random.nextInt(2));
                channel.writeOutbound(MqttMessageBuilders.publish()
                        .topicName("t/" + id)
                        .qos(qos)
                        .messageId(id)
                        .properties(properties)
                        .payload(Unpooled.wrappedBuffer(payload))
                        .build());
                for (ByteBuf bytes; (bytes = channel.readOutbound()) != null; bytes.release()) {
                    while (bytes.isReadable()) {
                        int most = bytes.readerIndex() < 10 ? 2 : 200_000;
                        channel.writeInbound(
                                bytes.readBytes(Math.min(bytes.readableBytes(), 1 + random.nextInt(most))));
                    }
                }

                MqttPublishMessage message = channel.readInbound();
                byte[] kept = ByteBufUtil.getBytes(message.payload());
                message.release();
                assertThat(message.variableHeader().topicName()).isEqualTo("t/" + id);
                assertThat(message.variableHeader().packetId()).isEqualTo(qos == MqttQoS.AT_MOST_ONCE ? -1 : id);
                assertThat(kept.length).isBetween(pairs > 0 ? MAX / 2 + 1 : Math.min(payload.length, MAX - 9), MAX);
                assertThat(pairs > 0 || Arrays.equals(kept, 0, kept.length, payload, 0, kept.length))
                        .isTrue();
            }
            assertThat(channel.finish()).isFalse();
        }
    }
}
