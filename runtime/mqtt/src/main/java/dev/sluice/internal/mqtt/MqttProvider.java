package dev.sluice.internal.mqtt;

import dev.sluice.internal.connector.ConnectorContext;
import dev.sluice.internal.connector.ConnectorProvider;
import dev.sluice.internal.connector.ConnectorSettings;
import dev.sluice.internal.connector.Intake;
import dev.sluice.internal.connector.SinkClient;
import dev.sluice.internal.connector.SourceClient;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** MQTT 3.1.1 and 5, at QoS 1. */
public final class MqttProvider implements ConnectorProvider {
    @Override
    public List<String> prefixes() {
        return List.of("mqtt://", "mqtts://");
    }

    @Override
    public List<String> sourceKeys() {
        return withBrokerKeys("topic", "retained", "sessionExpiry");
    }

    @Override
    public List<String> sinkKeys() {
        return withBrokerKeys("topic", "retain");
    }

    private static List<String> withBrokerKeys(String... keys) {
        return Stream.concat(Stream.of(keys), MqttBroker.KEYS.stream()).toList();
    }

    @Override
    public void checkSource(ConnectorSettings settings) {
        MqttBroker.read(settings);
        MqttSubscription.read(settings);
    }

    @Override
    public void checkSink(ConnectorSettings settings) {
        MqttBroker.read(settings);
        settings.require("topic", "\"site1/{channel}\"");
        settings.text("topic").flatMap(MqttTopics::problemWithName).ifPresent(problem -> {
            throw settings.error("topic", "'topic' " + problem);
        });
        settings.flag("retain");
    }

    /** One session at a time keeps each topic's order, and leaves no share of the messages with a node that is down. */
    @Override
    public boolean runsOnEveryNode(ConnectorSettings source) {
        return MqttSubscription.read(source).isShared();
    }

    @Override
    public String channelInTopic(String channel) {
        return channel.replace('.', '/');
    }

    @Override
    public boolean receives(ConnectorSettings source, ConnectorSettings sink, String topic) {
        Optional<String> place = MqttAddress.read(source).map(MqttAddress::place);
        return place.isPresent()
                && place.equals(MqttAddress.read(sink).map(MqttAddress::place))
                && MqttSubscription.read(source).filters().stream()
                        .anyMatch(filter -> MqttTopics.overlap(filter, topic));
    }

    @Override
    public SourceClient openSource(ConnectorSettings settings, ConnectorContext context, Intake intake) {
        MqttBroker broker = MqttBroker.read(settings).orElseThrow();
        MqttSubscription subscription = MqttSubscription.read(settings);
        String clientId = clientId(settings, context, "in")
                + (subscription.isShared() && context.isShared() ? "-" + context.node() : "");
        return MqttSource.start(broker, clientId, subscription, context, intake);
    }

    @Override
    public SinkClient openSink(ConnectorSettings settings, ConnectorContext context) {
        return MqttSink.start(
                MqttBroker.read(settings).orElseThrow(),
                clientId(settings, context, "out"),
                settings.flag("retain").orElse(false),
                context);
    }

    private static String clientId(ConnectorSettings settings, ConnectorContext context, String direction) {
        return settings.text("clientId")
                .orElseGet(() -> String.join("-", "sluice", context.installation(), direction, settings.name()));
    }
}
